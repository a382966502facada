"""One line of plain text that gives way when room is short."""

from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

from relgui.gui.theme import colours

Ink = Literal["text", "muted", "warning", "error"]
_DIMMED = 0.35


class ElidedLabel(QLabel):
    def __init__(self, text: str = "", tone: Ink = "text") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self.tone = tone
        self.dimmed = False

    def set_stale(self, stale: bool) -> None:
        self.dimmed = stale
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() + 1)
        with QPainter(self) as painter:
            painter.setOpacity(_DIMMED if self.dimmed else 1.0)
            painter.setPen(QColor(getattr(colours(), self.tone)))
            painter.drawText(self.rect(), self.alignment() | Qt.TextFlag.TextSingleLine, shown)
