"""A window onto the endless plane: zooming, panning and the scroll bars."""

import math
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QNativeGestureEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from relgui.drawing.boxes import Box, around, centre_of, grown
from relgui.model.diagram import Point
from relgui.render.lettering import rect_of

LEAST_ZOOM, MOST_ZOOM = 0.0002, 4.0
ZOOM_STEP = 1.25
BAR_WIDTH = 10
_LONGEST_RANGE = 2**30
_BAR_STYLE = """
    QScrollBar, QScrollBar::add-page, QScrollBar::sub-page { background: transparent; border: none }
    QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0 }
    QScrollBar::handle { background: rgba(128, 128, 128, 110); border-radius: 3px; margin: 2px }
    QScrollBar::handle:horizontal { min-width: 30px }
    QScrollBar::handle:vertical { min-height: 30px }
    QScrollBar::handle:hover { background: rgba(128, 128, 128, 200) }
"""


class Camera(NamedTuple):
    centre: Point
    zoom: float
    fitted: bool = False
    """The user has not moved it since it was made to show everything, so it goes on doing that."""


class Surface(QWidget):
    camera_moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.camera = Camera((0.0, 0.0), 1.0)
        self.extent: Box = (0.0, 0.0, 0.0, 0.0)
        """What there is to see."""
        self._bars = [QScrollBar(way, self) for way in (Qt.Orientation.Horizontal, Qt.Orientation.Vertical)]
        for axis, bar in enumerate(self._bars):
            bar.setStyleSheet(_BAR_STYLE)
            bar.setSingleStep(40)
            bar.setCursor(Qt.CursorShape.ArrowCursor)
            bar.setAccessibleName(("Scroll across", "Scroll up and down")[axis])
            bar.valueChanged.connect(self._follow_bars)
            bar.sliderReleased.connect(self._place_bars)
        self._bar_origin: Point = (0.0, 0.0)

    @property
    def zoom(self) -> float:
        return self.camera.zoom

    def transform(self) -> QTransform:
        """From the plane to the widget. The shift is in whole pixels, so that lines stay sharp while panning."""
        (x, y), zoom = self.camera.centre, self.zoom
        return QTransform(zoom, 0, 0, zoom, round(self.width() / 2 - x * zoom), round(self.height() / 2 - y * zoom))

    def to_plane(self, position: QPointF) -> Point:
        shift = self.transform()
        return ((position.x() - shift.dx()) / self.zoom, (position.y() - shift.dy()) / self.zoom)

    def to_widget(self, point: Point) -> QPointF:
        return self.transform().map(QPointF(*point))

    def widget_rect(self, box: Box) -> QRectF:
        return self.transform().mapRect(rect_of(box))

    def region(self) -> Box:
        return (*self.to_plane(QPointF()), *self.to_plane(QPointF(self.width(), self.height())))

    def shows(self, box: Box) -> bool:
        """Whether all of the box is in view, give or take a pixel."""
        region = grown(self.region(), 1.5 / self.zoom)
        return around([region, box]) == region

    def look(self, camera: Camera) -> None:
        self.camera = camera._replace(zoom=min(max(camera.zoom, LEAST_ZOOM), MOST_ZOOM))
        self._place_bars()
        self.update()
        self.camera_moved.emit()

    def pan(self, across: float, down: float) -> None:
        """Move the view by so many pixels."""
        x, y = self.camera.centre
        self.look(Camera((x + across / self.zoom, y + down / self.zoom), self.zoom))

    def zoom_by(self, factor: float, around_position: QPointF | None = None) -> None:
        """The point under `around_position` stays where it is."""
        least = min(0.1, self.zoom, self.fitting_zoom(self.extent) / 2)
        zoom = min(max(self.zoom * factor, least, LEAST_ZOOM), MOST_ZOOM)
        (x, y), share = self.camera.centre, self.zoom / zoom
        pivot = (x, y) if around_position is None else self.to_plane(around_position)
        self.look(Camera((pivot[0] + (x - pivot[0]) * share, pivot[1] + (y - pivot[1]) * share), zoom))

    def fitting_zoom(self, box: Box) -> float:
        return min(self.width() / max(box[2] - box[0], 1), self.height() / max(box[3] - box[1], 1))

    def reveal(self, box: Box) -> None:
        """Move no further than it takes to bring the box into view."""
        if self.shows(box):
            return
        box = grown(box, 24 / self.zoom)
        if self.fitting_zoom(box) < self.zoom:
            self.look(Camera(centre_of(box), self.fitting_zoom(box)))
            return
        region = self.region()
        across, down = (min(box[axis] - region[axis], 0) + max(box[axis + 2] - region[axis + 2], 0) for axis in (0, 1))
        if abs(across) * self.zoom > self.width() / 2 or abs(down) * self.zoom > self.height() / 2:
            self.look(Camera(centre_of(box), self.zoom))
        else:
            self.pan(across * self.zoom, down * self.zoom)

    def set_extent(self, extent: Box) -> None:
        self.extent = extent
        self._place_bars()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom_by(1 + event.value(), event.position())
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
            return
        step = QPointF(event.pixelDelta()) if not event.pixelDelta().isNull() else QPointF(event.angleDelta()) * 0.6
        # A long, flat diagram has nowhere to go but sideways.
        only_across = self._bars[0].isVisibleTo(self) and not self._bars[1].isVisibleTo(self)
        if not step.x() and (only_across or event.modifiers() & Qt.KeyboardModifier.ShiftModifier):
            step = QPointF(step.y(), 0)
        self.pan(-step.x(), -step.y())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._bars[0].setGeometry(0, self.height() - BAR_WIDTH, self.width() - BAR_WIDTH, BAR_WIDTH)
        self._bars[1].setGeometry(self.width() - BAR_WIDTH, 0, BAR_WIDTH, self.height() - BAR_WIDTH)
        self.look(self.camera)

    def _place_bars(self) -> None:
        if any(bar.isSliderDown() for bar in self._bars):
            return
        region = self.region()
        whole = around([region, self.extent])
        self._bar_origin = (self.camera.centre[0] - region[0] + whole[0], self.camera.centre[1] - region[1] + whole[1])
        for axis, bar in enumerate(self._bars):
            before, after = (region[axis] - whole[axis], whole[axis + 2] - region[axis + 2])
            bar.blockSignals(True)
            bar.setRange(0, min(math.floor((before + after) * self.zoom), _LONGEST_RANGE))
            bar.setPageStep((self.width(), self.height())[axis])
            bar.setValue(min(round(before * self.zoom), _LONGEST_RANGE))
            bar.blockSignals(False)
            bar.setVisible(bar.maximum() > 2)

    def _follow_bars(self) -> None:
        x, y = (start + bar.value() / self.zoom for start, bar in zip(self._bar_origin, self._bars, strict=True))
        self.look(Camera((x, y), self.zoom))
