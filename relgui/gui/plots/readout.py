"""The values under the pointer. They are computed points, never interpolated ones."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from relgui.analysis.charts import LineChart, Series
from relgui.analysis.overview.findings import limit_text
from relgui.core.display import number_text, probability_text
from relgui.render.plots.figure import GAP, LEFT, RIGHT
from relgui.render.plots.lines import LineFigure

_WIDEST_NAME = 180.0


class Reading(NamedTuple):
    curve: int
    name: str
    text: str
    y_share: float


class Readout:
    """Where the curves are too many to list, it lists those nearest the pointer."""

    def __init__(self, figure: LineFigure, pointer: QPointF) -> None:
        self._figure, self._pointer, chart = figure, pointer, figure.chart
        places = np.concatenate([series.x for series in chart.series])
        distances = np.abs(figure.x_scale.shares(places) - figure.x_share(pointer.x()))
        x = float(places[np.nan_to_num(distances, nan=np.inf).argmin()])
        self._share = figure.x_scale.share(x)
        self.heading = f"{chart.x_title} {number_text(x)} {chart.x_unit}".strip()
        readings = [
            Reading(index, series.name, _text(chart, series, at), figure.y_scale.share(figure.heights[index][at]))
            for index, series in enumerate(chart.series)
            for at in np.flatnonzero(series.x == x)[:1].tolist()
        ]
        readings.sort(
            key=lambda reading: abs(figure.point(0, np.nan_to_num(reading.y_share).clip(0, 1)).y() - pointer.y())
        )
        self.readings = sorted(readings[: max(1, int((figure.size().height() - 2 * GAP) / figure.row) - 1)])

    def paint(self, painter: QPainter) -> None:
        figure, colours, row = self._figure, self._figure.colours, self._figure.row
        painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DotLine))
        painter.drawLine(figure.point(self._share, 0), figure.point(self._share, 1))
        for reading in self.readings:
            if -0.01 < reading.y_share < 1.01:
                self._paint_dot(painter, figure.point(self._share, reading.y_share), reading.curve)
        names = min(max(figure.width_of(reading.name) for reading in self.readings), _WIDEST_NAME)
        values = max(figure.width_of(reading.text) for reading in self.readings)
        width = max(names + values + 4 * GAP, figure.width_of(self.heading)) + 2 * GAP
        height = row * (len(self.readings) + 1) + GAP
        x = figure.point(self._share, 0).x()
        left = x + 2 * GAP if x + 2 * GAP + width < figure.size().width() else max(x - 2 * GAP - width, 0)
        top = max(min(self._pointer.y() - height / 2, figure.size().height() - height - 2), 2)
        painter.setPen(QPen(QColor(colours.muted), 1))
        painter.setBrush(QColor(colours.node))
        painter.drawRoundedRect(QRectF(left, top, width, height), 4, 4)
        line = QRectF(left + GAP, top + GAP / 2, width - 2 * GAP, row)
        figure.write(painter, line, self.heading, LEFT, colours.muted)
        for reading in self.readings:
            line.translate(0, row)
            self._paint_dot(painter, QPointF(line.left() + 4, line.center().y()), reading.curve)
            figure.write(painter, QRectF(line.left() + 2 * GAP, line.top(), names, row), reading.name, LEFT)
            figure.write(painter, line, reading.text, RIGHT)

    def _paint_dot(self, painter: QPainter, centre: QPointF, curve: int) -> None:
        painter.setPen(QPen(QColor(self._figure.colours.canvas), 1))
        painter.setBrush(self._figure.pen(curve).color())
        painter.drawEllipse(centre, 4, 4)


def _text(chart: LineChart, series: Series, index: int) -> str:
    value, complement = float(series.y[index]), None if series.complement is None else float(series.complement[index])
    digits = 4 if series.band else 6
    text = probability_text(value, complement, digits) if chart.probability else number_text(value, digits)
    if series.band:
        ends = [float(end[index]) for end in series.band]
        low, high = (probability_text(end, digits=4) if chart.probability else number_text(end, 4) for end in ends)
        text = limit_text(value, *ends) or f"{text} ({low} to {high})"
    return f"{text} {chart.y_unit}".strip()
