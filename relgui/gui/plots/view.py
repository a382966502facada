"""A chart on the screen, drawn with pyqtgraph: its curves, a line to drag, and a read-out under the pointer."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterStateGuard, QPen, QResizeEvent, QWheelEvent

from relgui.analysis.charts import Chart
from relgui.gui.plots.readout import Readout
from relgui.gui.theme import colours, themes
from relgui.render.plots.bars import BarFigure
from relgui.render.plots.lines import LineFigure
from relgui.render.plots.picture import figure_of

STALE_VEIL = 0.62
_GRIP = 7
"""Pixels on either side of the line within which a press takes hold of it."""
_KEY_STEPS = {Qt.Key.Key_Left: -0.01, Qt.Key.Key_Right: 0.01, Qt.Key.Key_PageDown: -0.1, Qt.Key.Key_PageUp: 0.1}


class ChartView(pg.GraphicsView):  # type: ignore[misc]
    """The scene is in pixels; the curves lie in a view box whose two axes run from 0 to 1."""

    line_moved = Signal(float)
    """The upright line is being dragged, and has reached this x."""
    line_dropped = Signal(float)
    line_released = Signal()
    """Escape has cancelled the drag."""
    bar_clicked = Signal(int)
    zoomed = Signal(int)
    """The wheel has turned so many notches inwards."""

    def __init__(self) -> None:
        super().__init__(background=None)
        self.chart: Chart | None = None
        self.figure: LineFigure | BarFigure | None = None
        self.readout: Readout | None = None
        self.empty_text = ""
        self.stale = False
        self.line: tuple[float, str] | None = None
        self.dragging = self._moved = False
        self._pointer: QPointF | None = None
        self._wheel = 0
        self._curves: list[pg.PlotCurveItem] = []
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0.0)
        self._box.setFlag(self._box.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        self._box.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)
        self.addItem(self._box)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        themes().changed.connect(self.lay_out)

    def lay_out(self) -> None:
        size = QSizeF(self.viewport().size())
        self.figure = None if self.chart is None else figure_of(self.chart, size, colours())
        traces = self.figure.traces if isinstance(self.figure, LineFigure) else []
        while len(self._curves) < len(traces):
            self._curves.append(pg.PlotCurveItem(antialias=True))
            self._box.addItem(self._curves[-1], ignoreBounds=True)
        for index, curve in enumerate(self._curves):
            curve.setVisible(index < len(traces))
        for curve, trace in zip(self._curves, traces, strict=False):
            pen = QPen(trace.pen)
            # A cosmetic pen counts the screen's own pixels.
            pen.setCosmetic(True)
            pen.setWidthF(pen.widthF() * self.devicePixelRatioF())
            curve.setData(trace.x, trace.y, pen=pen, connect="finite")
        if self.figure is not None:
            self._box.setGeometry(self.figure.area)
        self._read(self._pointer)

    def line_pixel(self) -> float | None:
        if self.line is None or not isinstance(self.figure, LineFigure):
            return None
        share = self.figure.x_scale.share(self.line[0])
        return self.figure.point(share, 0).x() if -1e-9 <= share <= 1 + 1e-9 else None

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, QColor(colours().canvas))
        if self.figure is not None:
            with QPainterStateGuard(painter):
                self.figure.paint_frame(painter)
            return
        painter.setPen(QColor(colours().muted))
        box = QRectF(self.viewport().rect()).adjusted(24, 4, -24, -4)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        if self.stale and self.figure is not None:
            veil = QColor(colours().canvas)
            veil.setAlphaF(STALE_VEIL)
            painter.fillRect(rect, veil)
        with QPainterStateGuard(painter):
            self._paint_pointers(painter)

    def _paint_pointers(self, painter: QPainter) -> None:
        if not isinstance(figure := self.figure, LineFigure):
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(figure.font)
        if self.line is not None and (x := self.line_pixel()) is not None:
            ink, area = figure.colours.text, figure.area
            figure.paint_flag(painter, figure.x_share(x), self.line[1], ink)
            painter.setPen(QPen(QColor(ink), 2 if self.dragging or self._on_line(self._pointer) else 1))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            painter.setBrush(QColor(figure.colours.node))
            painter.drawRoundedRect(QRectF(x - 3.5, area.center().y() - 9, 7, 18), 3, 3)
        elif self.line is not None:
            later = self.line[0] > figure.x_scale.value(1)
            label = f"{self.line[1]} →" if later else f"← {self.line[1]}"
            figure.paint_flag(painter, float(later), label, figure.colours.muted)
        if self.readout is not None and not self.stale:
            self.readout.paint(painter)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:
            self.lay_out()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if isinstance(self.figure, BarFigure) and (index := self.figure.bar_at(event.position())) is not None:
            self.bar_clicked.emit(index)
        self.dragging = self._on_line(event.position())
        self._moved = False
        self._read(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.line and isinstance(self.figure, LineFigure) and event.button() == Qt.MouseButton.LeftButton:
            self.line_dropped.emit(self._value_at(self.figure, self.figure.x_share(event.position().x())))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.dragging and self.line and isinstance(self.figure, LineFigure):
            self._moved = True
            self.line = (self._value_at(self.figure, self.figure.x_share(event.position().x())), self.line[1])
            self.line_moved.emit(self.line[0])
        self._read(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.dragging and event.button() == Qt.MouseButton.LeftButton:
            self.dragging = False
            if self.line and self._moved:
                self.line_dropped.emit(self.line[0])
            self._read(event.position())

    def leaveEvent(self, event: QEvent) -> None:
        self._read(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._wheel += event.angleDelta().y()
        if notches := int(self._wheel / 120):
            self._wheel -= 120 * notches
            self.zoomed.emit(notches)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._answers(event):
            event.accept()
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (self._answers(event) and self.line and isinstance(figure := self.figure, LineFigure)):
            event.ignore()
        elif self.dragging:
            self.dragging = False
            self.line_released.emit()
        else:
            step, start = _KEY_STEPS[Qt.Key(event.key())], figure.x_share(self.line_pixel() or 0.0)
            value = self._value_at(figure, min(max(start + step, 0.0), 1.0))
            if figure.chart.steps and value == self.line[0]:
                value = max(value + (1 if step > 0 else -1), 0)
            self.line_dropped.emit(value)

    def _answers(self, event: QKeyEvent) -> bool:
        return self.line is not None and event.key() in ({Qt.Key.Key_Escape} if self.dragging else _KEY_STEPS)

    def _value_at(self, figure: LineFigure, share: float) -> float:
        value = figure.x_scale.round_value(share, figure.area.width())
        return float(round(value)) if figure.chart.steps else value

    def _on_line(self, point: QPointF | None) -> bool:
        x = self.line_pixel()
        return x is not None and point is not None and abs(point.x() - x) <= _GRIP

    def _read(self, pointer: QPointF | None) -> None:
        self._pointer, self.readout, figure = pointer, None, self.figure
        on_line = self.dragging or self._on_line(pointer)
        if isinstance(figure, LineFigure) and pointer is not None and not on_line:
            inside = figure.area.adjusted(-_GRIP, -_GRIP, _GRIP, _GRIP).contains(pointer)
            if inside and any(len(series.x) for series in figure.chart.series):
                self.readout = Readout(figure, pointer)
        self.viewport().setCursor(Qt.CursorShape.SplitHCursor if on_line else Qt.CursorShape.ArrowCursor)
        self.viewport().update()
