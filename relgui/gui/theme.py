"""The light and dark colours, and icons that follow them."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

Scheme = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Colours:
    """Hex strings. The hues are told apart with any kind of colour blindness, and never carry a meaning alone."""

    dark: bool
    window: str
    border: str
    canvas: str
    grid: str
    node: str
    line: str
    text: str
    muted: str
    accent: str
    lit: str
    heat: str
    error: str
    warning: str
    good: str
    down: str
    note: str
    series: tuple[str, ...]


LIGHT = Colours(
    dark=False, window="#f3f4f6", border="#d3d7de", canvas="#ffffff", grid="#d9dde3", node="#f7f9fc", line="#46505e",
    text="#1b2230", muted="#616b7a", accent="#0a68b4", lit="#f0b400", heat="#ec7a2c", error="#c23616",
    warning="#a36500", good="#007a5a", down="#fbe6df", note="#fff9e3",
    series=("#0072b2", "#d55e00", "#009e73", "#b8559a", "#c98a00", "#3fa3dc", "#5a4fb0", "#555555"),
)  # fmt: skip
DARK = Colours(
    dark=True, window="#272b32", border="#41474f", canvas="#1b1e24", grid="#373c45", node="#2b313b", line="#aab3c0",
    text="#e7eaf0", muted="#9fa8b6", accent="#5fb0f0", lit="#d9a514", heat="#d2691e", error="#ff8468",
    warning="#f0b64a", good="#3fcfa0", down="#47302d", note="#37342a",
    series=("#56b4e9", "#ff8c42", "#2fcf9f", "#e693c4", "#f0d442", "#8d9eff", "#c9a27e", "#bbbbbb"),
)  # fmt: skip


class Themes(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT

    def choose(self, choice: Scheme) -> None:
        """Asking Qt for a colour scheme does nothing on plain X11, so the palette is set in full."""
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.colours = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
        if QApplication.style().name() != "fusion":
            QApplication.setStyle("fusion")
        QApplication.setPalette(palette := _palette(self.colours))
        if self.colours.dark:
            # Fusion outlines a tick box in a shade of the window's colour, which cannot be seen on a dark one.
            palette.setColor(QPalette.ColorRole.Window, QColor(self.colours.muted))
        QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]
        self.changed.emit()


@cache
def themes() -> Themes:
    return Themes()


def colours() -> Colours:
    return themes().colours


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon, in the present theme's colours."""
    import qtawesome

    now = colours()
    faded = QColor(now.muted)
    faded.setAlpha(110)
    return QIcon(
        qtawesome.icon(f"mdi6.{name}", color=colour or now.line, color_disabled=faded, color_selected=now.canvas)
    )


def _palette(shades: Colours) -> QPalette:
    role, palette = QPalette.ColorRole, QPalette(QColor(shades.window))
    by_role = {
        role.Window: shades.window, role.Button: shades.window, role.Base: shades.canvas,
        role.AlternateBase: "#21252c" if shades.dark else shades.node, role.Mid: shades.border,
        role.WindowText: shades.text, role.Text: shades.text, role.ButtonText: shades.text,
        role.PlaceholderText: shades.muted, role.ToolTipBase: shades.node, role.ToolTipText: shades.text,
        role.Highlight: shades.accent, role.Accent: shades.accent, role.HighlightedText: shades.canvas,
        role.Link: shades.accent, role.LinkVisited: shades.accent,
    }  # fmt: skip
    for each, shade in by_role.items():
        palette.setColor(each, QColor(shade))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#6d7480" if shades.dark else "#9aa1ad"))
    return palette
