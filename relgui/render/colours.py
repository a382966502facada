"""The light and the dark colours."""

from dataclasses import dataclass

from relgui.model.diagram import Colour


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
    series=("#0072b2", "#d55e00", "#02a579", "#892a6b", "#bfac0e", "#25b5fb", "#222222", "#f17fbd"),
)  # fmt: skip
DARK = Colours(
    dark=True, window="#272b32", border="#41474f", canvas="#1b1e24", grid="#373c45", node="#2b313b", line="#aab3c0",
    text="#e7eaf0", muted="#9fa8b6", accent="#5fb0f0", lit="#d9a514", heat="#d2691e", error="#ff8468",
    warning="#f0b64a", good="#3fcfa0", down="#47302d", note="#37342a",
    series=("#56b4e9", "#ff8c42", "#1c9e89", "#c320b3", "#f3e135", "#8263ed", "#e7f7f7", "#c8bab0"),
)  # fmt: skip
HUES: dict[Colour, str] = {
    "blue": "#56b4e9", "green": "#009e73", "yellow": "#dcc814", "orange": "#d55e00", "purple": "#cc79a7",
}  # fmt: skip
"""The colours that the user gives to items, in both themes. They differ in lightness too, for colour blindness."""
