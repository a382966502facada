"""Text that stays text: small print, headings, tooltips and menu entries."""

from html import escape
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from relgui.gui.theme import colours, themes

Tone = Literal["muted", "warning", "error"]


def plain_tip(text: str) -> str:
    """A tooltip that wraps, and that Qt cannot mistake for markup."""
    return f"<qt>{escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


class Caption(QLabel):
    """Wrapped plain text that takes no room while it is empty."""

    def __init__(self, text: str = "", tone: Tone = "muted") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setMinimumWidth(1)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        scaled_font(self, 0.92)
        self.tone = tone
        self._recolour()
        themes().changed.connect(self._recolour)
        if not text:
            self.hide()

    def say(self, text: str, tone: Tone = "muted") -> None:
        self.setText(text)
        self.setVisible(bool(text))
        if tone != self.tone:
            self.tone = tone
            self._recolour()

    def _recolour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(getattr(colours(), self.tone)))
        self.setPalette(palette)


def heading(text: str, scale: float = 1, margin: int = 0) -> QLabel:
    label = QLabel(text, margin=margin, textFormat=Qt.TextFormat.PlainText)
    scaled_font(label, scale, QFont.Weight.Bold)
    return label


def paragraph(text: str = "") -> QLabel:
    """Wrapped plain text that can be selected."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(1)
    return label


def literal(text: str) -> str:
    """The user's text for a menu, tab or button, where Qt would take & for a mnemonic and a tab for a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def scaled_font(widget: QWidget, factor: float, weight: QFont.Weight = QFont.Weight.Normal) -> None:
    font = widget.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setWeight(weight)
    widget.setFont(font)
