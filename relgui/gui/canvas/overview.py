"""A small map of a diagram that does not fit the canvas. A click or drag on it moves the view."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QTransform
from PySide6.QtWidgets import QWidget

from relgui.drawing.boxes import grown
from relgui.gui.canvas.surface import BAR_WIDTH, Camera
from relgui.gui.canvas.view import CanvasView
from relgui.gui.theme import colours, themes
from relgui.render.inks import blend, brush, pen
from relgui.render.lettering import rect_of

_WIDTH, _HEIGHT, _LEAST_SIDE, _MARGIN = 170, 110, 36, 6
_FEW_VERTICES = 12
_MOST_LINES = 1500


class Overview(QWidget):
    def __init__(self, view: CanvasView) -> None:
        super().__init__(view)
        self._view, self._wanted = view, True
        self._map, self._to_map = QPixmap(), QTransform()
        self._soon = QTimer(self, singleShot=True, interval=120)
        self.setAccessibleName("Overview map")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()
        self._soon.timeout.connect(self._redraw)
        for signal in (view.scene_changed, view.document.selection_changed, themes().changed):
            signal.connect(self._outdate)
        view.document.replaced.connect(self.hide)
        view.camera_moved.connect(self._follow_camera)

    def set_wanted(self, wanted: bool) -> None:
        self._wanted = wanted
        self._follow_camera()

    def _outdate(self) -> None:
        if self.isVisible():
            self._soon.start()
        self._follow_camera()

    def _follow_camera(self) -> None:
        view = self._view
        large = len(view.scene.router.vertices) > _FEW_VERTICES and not view.shows(grown(view.extent, -20))
        needed = self._wanted and large and view.height() > 2 * _HEIGHT
        if needed and self.isHidden():
            self._redraw()
        self.setVisible(needed)
        self.move(view.width() - self.width() - BAR_WIDTH - 2, 8)
        self.update()

    def _redraw(self) -> None:
        scene, whole, theme = self._view.scene, rect_of(self._view.extent), colours()
        scale = min(_WIDTH / whole.width(), _HEIGHT / whole.height())
        # A very long diagram is stretched, or it would be a hairline.
        width, height = (round(max(side * scale, _LEAST_SIDE)) for side in (whole.width(), whole.height()))
        self.resize(width + 2 * _MARGIN, height + 2 * _MARGIN)
        self._to_map = QTransform().translate(_MARGIN, _MARGIN).scale(width / whole.width(), height / whole.height())
        self._to_map.translate(-whole.left(), -whole.top())
        self._map = QPixmap(self.size() * self.devicePixelRatioF())
        self._map.setDevicePixelRatio(self.devicePixelRatioF())
        self._map.fill(QColor(theme.canvas))
        with QPainter(self._map) as painter:
            painter.setTransform(self._to_map)
            painter.setPen(pen(blend(theme.canvas, theme.line, 35), 0))
            if len(scene.strokes) <= _MOST_LINES:
                painter.drawLines([line for stroke in scene.strokes.values() for line in stroke.lines])
            everything = scene.router.vertices.keys()
            for keys, colour in (
                (everything, blend(theme.canvas, theme.line, 60)),
                (everything & self._view.selection, theme.accent),
            ):
                painter.setPen(pen(colour, 0))
                painter.setBrush(brush(colour))
                painter.drawRects(list(map(scene.rect, keys)))
        self.move(self._view.width() - self.width() - BAR_WIDTH - 2, 8)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, frame = colours(), QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._map)
            painter.setPen(pen(theme.border, 1))
            painter.drawRect(frame)
            painter.setPen(pen(theme.accent, 1.5))
            painter.setBrush(brush(theme.accent, 0.12))
            painter.drawRect(self._to_map.mapRect(rect_of(self._view.region())).adjusted(-1, -1, 1, 1) & frame)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        centre = self._to_map.inverted()[0].map(event.position())
        self._view.look(Camera((centre.x(), centre.y()), self._view.zoom))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            self.mousePressEvent(event)
