"""One figure of the headline."""

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QWidget

from relgui.analysis.measures.table import MEASURES
from relgui.analysis.overview.figures import LEFT_OUT
from relgui.analysis.overview.findings import Finding
from relgui.core.problems import shortened
from relgui.gui.widgets.caption import plain_tip, scaled_font
from relgui.gui.widgets.elided import ElidedLabel
from relgui.gui.widgets.layouts import vbox

_LEAST_WIDTH = 72


class Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.caption, self.number = ElidedLabel(tone="muted"), ElidedLabel()
        scaled_font(self.caption, 0.92)
        scaled_font(self.number, 1.3, QFont.Weight.DemiBold)
        self.finding: Finding | None = None
        self.band = ElidedLabel(tone="muted")
        scaled_font(self.band, 0.92)
        vbox(self.caption, self.number, self.band, on=self, spacing=0)
        self.band.hide()

    def show_band(self, text: str, tip: str = "", *, rough: bool = False) -> None:
        """A third line, for the uncertainty band. Without text it takes no room."""
        self.band.setText(text)
        self.band.setToolTip(plain_tip(tip))
        self.band.set_stale(rough)
        self.band.setVisible(bool(text))
        self._fit_width()

    def show_finding(self, finding: Finding, *, current: bool) -> None:
        self.finding, method = finding, finding.result.method
        interval = f"95 % interval: {finding.interval}" if finding.interval else ""
        lines = [f"{finding.title}: {finding.text_with_unit}", finding.explanation, interval, f"Method: {method}"]
        tip = "\n".join(filter(None, lines)) if current else "This value is from before the last change."
        number = f"≈ {finding.text_with_unit}" if method.kind == "simulated" else finding.text_with_unit
        self._show(_caption(finding), number, tip, dimmed=not current)

    def show_blank(self, caption: str, sign: str, tip: str) -> None:
        self.finding = None
        self._show(caption, sign, tip, dimmed=True)

    def _show(self, caption: str, number: str, tip: str, *, dimmed: bool) -> None:
        self.caption.setText(shortened(caption, 36))
        self.number.setText(number)
        self.number.set_stale(dimmed)
        self._fit_width()
        self.setToolTip(plain_tip(tip))
        self.setAccessibleName(f"{caption}: {number}" + (" (out of date)" if dimmed and self.finding else ""))

    def _fit_width(self) -> None:
        """A number is never cut short: a caption gives way first."""
        self.setMinimumWidth(max(self.number.sizeHint().width() + 2, self.band.sizeHint().width() + 2, _LEAST_WIDTH))


def _caption(finding: Finding) -> str:
    unrepaired = ", no repair" if finding.repair == LEFT_OUT else ""
    if finding.key == "reliability":
        return finding.symbol + unrepaired if unrepaired else f"{finding.title} {finding.symbol}"
    if finding.key in ("availability", "rewards"):
        return finding.name
    return finding.symbol + unrepaired if finding.title == MEASURES["mttf"].title else finding.title
