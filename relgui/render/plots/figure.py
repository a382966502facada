"""What every picture of a chart has: its type, its title and its note."""

from abc import ABC, abstractmethod

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from relgui.analysis.charts import Chart
from relgui.render.colours import Colours

MARGIN = 8.0
GAP = 6.0
LEFT = Qt.AlignmentFlag.AlignLeft
CENTRE = Qt.AlignmentFlag.AlignHCenter
RIGHT = Qt.AlignmentFlag.AlignRight


def chart_font(pixels: int = 12, *, bold: bool = False) -> QFont:
    """Sized in pixels and unhinted, so that a layout holds on any device and at any scale."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


class Figure(ABC):
    """A chart laid out at one size, in pixels of a screen. `area` is the part between the axes."""

    def __init__(self, chart: Chart, size: QSizeF, colours: Colours) -> None:
        self.colours = colours
        self.font = chart_font()
        self.metrics = QFontMetricsF(self.font)
        self.row = self.metrics.height() + 2
        self._size, self._title, self._note = QSizeF(size), chart.title, chart.note
        self.room = QRectF(QPointF(), size).adjusted(MARGIN, MARGIN / 2, -MARGIN, -MARGIN / 2)
        if chart.title:
            self.room.setTop(self.room.top() + self.row + GAP)
        self.area = QRectF(self.room)

    def size(self) -> QSizeF:
        return self._size

    def paint(self, painter: QPainter, target: QRectF) -> None:
        """Paint it as large as fits, in the middle of `target`, without a background."""
        scale = min(target.width() / self._size.width(), target.height() / self._size.height())
        painter.save()
        painter.translate(target.center())
        painter.scale(scale, scale)
        painter.translate(-self._size.width() / 2, -self._size.height() / 2)
        self.paint_frame(painter)
        self.paint_lines(painter)
        painter.restore()

    def paint_frame(self, painter: QPainter) -> None:
        """All but the lines, which pyqtgraph draws on a screen."""
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        if self._title:
            painter.setFont(chart_font(13, bold=True))
            self.write(painter, QRectF(MARGIN, MARGIN / 2, self.room.width(), self.row), self._title, CENTRE)
        painter.setFont(self.font)
        self.paint_contents(painter)

    @abstractmethod
    def paint_contents(self, painter: QPainter) -> None: ...

    @abstractmethod
    def paint_lines(self, painter: QPainter) -> None: ...

    def width_of(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text[:200]) + 2

    def write(self, painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag, colour: str = "") -> None:
        """One line of plain text, which loses its middle to fit its box: similar names differ at their ends."""
        line = " ".join(text[:400].split("\n"))
        painter.setPen(QColor(colour or self.colours.text))
        shown = QFontMetricsF(painter.font()).elidedText(line, Qt.TextElideMode.ElideMiddle, box.width() + 1)
        painter.drawText(box, align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, shown)

    def footer_height(self, axis_title: str) -> float:
        """The tick labels, the axis title, and the note: beside that title where it fits, or else below it."""
        return GAP / 2 + self.row * (2 if self._note_fits_beside(axis_title) else 3)

    def paint_footer(self, painter: QPainter, ticks: list[tuple[float, str]], axis_title: str) -> None:
        area, top = self.area, self.area.bottom() + GAP / 2
        free_from = 0.0
        for share, label in ticks:
            width = self.width_of(label)
            left = min(area.left() + share * area.width() - width / 2, self._size.width() - width - GAP / 2)
            if left >= free_from:
                self.write(painter, QRectF(left, top, width, self.row), label, CENTRE, self.colours.muted)
                free_from = left + width + GAP
        under = area if self.width_of(axis_title) <= area.width() else self.room
        self.write(painter, QRectF(under.left(), top + self.row, under.width(), self.row), axis_title, CENTRE)
        last_row = QRectF(self.room.left(), self.room.bottom() - self.row, self.room.width(), self.row)
        self.write(painter, last_row, self._note, RIGHT, self.colours.muted)

    def _note_fits_beside(self, axis_title: str) -> bool:
        return not self._note or self.width_of(self._note) + self.width_of(axis_title) / 2 < self.area.width() / 2 - 50
