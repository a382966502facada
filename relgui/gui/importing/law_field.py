"""The one law that every imported block gets."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QWidget

from relgui.core.quantities import PROBABILITY, RATE
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.gui.workbench import Workbench

_DOMAINS = {"reliability": PROBABILITY, "rate": RATE}
_EXAMPLES = {"reliability": "such as 0.9", "rate": "such as 120 FIT"}


class LawField(QWidget):
    changed = Signal()

    def __init__(self, workbench: Workbench, direction: QBoxLayout.Direction) -> None:
        super().__init__()
        self.kind = Choice("Kind of law", {"reliability": "Reliability", "rate": "Failure rate"})
        self.kind.setMinimumContentsLength(10)
        self.value = QuantityField(workbench, "Value", PROBABILITY, placeholder=_EXAMPLES["reliability"])
        layout = QBoxLayout(direction, self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.kind, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self.value, 1)
        self.setFocusProxy(self.value)
        self.kind.chosen.connect(self._change_kind)
        self.value.entry.textChanged.connect(self.changed)

    def options(self) -> dict[str, Any]:
        """As fields of ImportOptions."""
        return {self.kind.value: self.value.quantity()}

    def show_time_unit(self, time_unit: str) -> None:
        self.value.unit = f"/{time_unit}" if self.kind.value == "rate" else None
        self.value.entry.show_unit(self.value.unit or "" if self.value.entry.unit else "")

    def _change_kind(self, kind: str) -> None:
        # A reliability of 0.9 must not turn into a rate of 0.9.
        self.value.entry.flush()
        self.value.domain, self.value.placeholder, self.value.unit = _DOMAINS[kind], _EXAMPLES[kind], None
        self.value.show_quantity(None)
        self.changed.emit()
