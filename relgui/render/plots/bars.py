"""A bar chart, laid out and painted."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter, QPen

from relgui.analysis.charts import BarChart
from relgui.core.display import number_text, probability_text, with_unit
from relgui.render.colours import Colours
from relgui.render.plots.figure import GAP, LEFT, RIGHT, Figure
from relgui.render.plots.scales import enclosing

_WIDEST_PITCH = 30.0


class BarFigure(Figure):
    def __init__(self, chart: BarChart, size: QSizeF, colours: Colours) -> None:
        super().__init__(chart, size, colours)
        self.chart = chart
        self._axis_title = with_unit(chart.value_title, chart.value_unit)
        self.area.setLeft(self.room.left() + 0.4 * self.room.width())
        self.area.setBottom(max(self.room.bottom() - self.footer_height(self._axis_title), self.area.top() + self.row))
        self.count = min(len(chart.values), max(1, int(self.area.height() / (self.row - 2))))
        if self.count < len(chart.values):
            self._axis_title += f", first {self.count} of {len(chart.values):,}"
        self._pitch = min(self.area.height() / max(self.count, 1), _WIDEST_PITCH)
        self._values = np.array(chart.values[: self.count], dtype=np.float64)
        self._texts = [probability_text(v, digits=4) if 0.99 < v < 1 else number_text(v, 4) for v in self._values]
        names = max((self.width_of(label) for label in chart.labels[: self.count]), default=0.0)
        self.area.setLeft(min(self.room.left() + names + GAP, self.area.left()))
        texts = max(map(self.width_of, self._texts), default=0.0)
        self.area.setRight(max(self.room.right() - texts - GAP, self.area.left() + 10))
        most = max(2, min(10, int(self.area.width() / 70)))
        # On a log scale the shortest bar needs some length too.
        floor = self._values / 2 if chart.log else np.zeros(1)
        self._bands = np.array(chart.bands[: self.count], dtype=np.float64).reshape(-1, 2)
        self.scale = enclosing(np.concatenate([self._values, floor, self._bands.ravel()]), most, log=chart.log)
        self._ticks = self.scale.ticks(most)

    def bar_at(self, point: QPointF) -> int | None:
        index = math.floor((point.y() - self.area.top()) / self._pitch)
        return index if 0 <= index < self.count else None

    def paint_contents(self, painter: QPainter) -> None:
        area, colours = self.area, self.colours
        painter.setPen(QPen(QColor(colours.grid), 1))
        for share, _ in self._ticks:
            painter.drawLine(QPointF(self._x(share), area.top()), QPointF(self._x(share), area.bottom()))
        base = 0.0 if self.chart.log else self.scale.share(0.0)
        shares = np.where(self._values == np.inf, 1.0, np.nan_to_num(self.scale.shares(self._values), nan=base))
        for index, share in enumerate(shares.tolist()):
            top, (left, right) = area.top() + index * self._pitch, sorted((self._x(base), self._x(share)))
            bar = QRectF(left, top + 0.15 * self._pitch, right - left, 0.7 * self._pitch)
            painter.fillRect(bar, QColor(colours.series[0]))
            if len(self._bands):
                low, high = map(self._x, np.nan_to_num(self.scale.shares(self._bands[index]), nan=base).clip(0, 1))
                painter.setPen(QPen(QColor(colours.text), 1.5))
                painter.drawLine(QPointF(low, bar.center().y()), QPointF(high, bar.center().y()))
                right = max(right, high)
            name_box = QRectF(self.room.left(), top, area.left() - GAP - self.room.left(), self._pitch)
            self.write(painter, name_box, self.chart.labels[index], RIGHT)
            value_box = QRectF(right + GAP, bar.top(), self.width_of(self._texts[index]), bar.height())
            painter.fillRect(value_box, QColor(colours.canvas))
            self.write(painter, value_box, self._texts[index], LEFT, colours.muted)
        self.paint_footer(painter, self._ticks, self._axis_title)

    def paint_lines(self, painter: QPainter) -> None:
        """Bars are part of the frame."""

    def _x(self, share: float) -> float:
        return self.area.left() + share * self.area.width()
