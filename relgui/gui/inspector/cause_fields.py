"""The fields of a common-cause group, for the inspector and for the dialog that makes one."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from relgui.core.display import SUBSCRIPTS
from relgui.core.expressions import Quantity
from relgui.core.quantities import PROBABILITY
from relgui.edits.cause_factors import (
    MODEL_TITLES,
    CauseModel,
    factor_count,
    factors_of,
    in_model,
    model_of,
    with_factors,
)
from relgui.edits.causes import size_of
from relgui.edits.items import parts_among
from relgui.gui.inspector.rows import Rows, TextField
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.gui.workbench import Workbench
from relgui.model.diagram import Diagram
from relgui.model.part import MOST_MEMBERS, CommonCause

SPLITS = {"hazard": "By failure rate", "probability": "By probability"}
_SPLIT_TIP = "What the factors divide: the failure rate, which is usual, or the probability, as Open-PSA does."
_EXPLANATIONS = {
    "beta": "The share β of a member's failures takes all members down at once.",
    "mgl": "Of a member's failures that take k − 1 or more members down, the share ρₖ takes k or more.",
    "alpha": "Of all failure events in the group, the share αₖ takes exactly k members down. They sum to 1.",
}
_GREEK = {2: " (β)", 3: " (γ)", 4: " (δ)"}


class CauseFields(Rows):
    """`accept` is given the group after each edit, and may refuse a name with an InputError."""

    def __init__(self, workbench: Workbench, accept: Callable[[CommonCause], None]) -> None:
        super().__init__()
        self._workbench, self._accept = workbench, accept
        self.cause = CommonCause("-", ())
        self._size = 2
        self._factors: dict[str, tuple[QWidget, QuantityField]] = {}
        self.name = TextField(workbench, "Group name", lambda name: accept(replace(self.cause, name=name)))
        self.model, self.split = Choice("Model of the cause"), Choice("Split", SPLITS)
        self.detected = QuantityField(workbench, "β detected", PROBABILITY, placeholder="as β")
        self._list, self._explanation = Rows(), Caption()
        self.add_row("Group", self.name)
        self.add_row("Model", self.model)
        self.add(self._explanation)
        self.add(self._list)
        self._detected_row = self.add_row(
            "β detected", self.detected, meaning="β of the failures that diagnostics find"
        )
        self._split_row = self.add_row("Split", self.split, tip=_SPLIT_TIP)
        self.model.chosen.connect(self._choose_model)
        self.split.chosen.connect(lambda split: accept(replace(self.cause, split=split)))
        self.detected.committed.connect(lambda value: accept(replace(self.cause, beta_detected=value)))

    @property
    def factors(self) -> list[QuantityField]:
        return [field for _, field in self._factors.values()]

    def show_cause(self, diagram: Diagram, cause: CommonCause) -> None:
        model, factors, parts = model_of(cause), factors_of(cause), parts_among(diagram, cause.members)
        size = size_of(diagram, cause.members, self._workbench.document.project.scope())
        self.cause, self._size = cause, max(size or len(factors) + (model != "alpha"), 2)
        self.name.show_value(cause.name)
        offered = (each for each in MODEL_TITLES if each in ("beta", model) or self._size <= MOST_MEMBERS)
        self.model.set_options({each: MODEL_TITLES[each] for each in offered})
        self.model.show_choice(model)
        self._explanation.say(_EXPLANATIONS[model])
        self._build(_titles(model, min(factor_count(model, self._size), MOST_MEMBERS)))
        for place, field in enumerate(self.factors):
            field.show_quantity(factors[place] if place < len(factors) else None)
        diagnosed = any(part.test and part.test.detected is not None for part in parts)
        self._detected_row.setVisible(cause.beta_detected is not None or (model == "beta" and diagnosed))
        self.detected.show_quantity(cause.beta_detected)
        has_choice = not any(part.test or (part.life and part.life.kind == "fixed") for part in parts)
        self._split_row.setVisible(has_choice or cause.split != "hazard")
        self.split.show_choice(cause.split)

    def _build(self, titles: list[str]) -> None:
        if titles == list(self._factors):
            return
        for row, _ in self._factors.values():
            self._list.remove(row)
        self._factors.clear()
        for place, title in enumerate(titles):
            field = QuantityField(self._workbench, title, PROBABILITY, placeholder="such as 5 %")
            field.committed.connect(partial(self._set_factor, place))
            self._factors[title] = self._list.add_row(title, field), field

    def _choose_model(self, model: CauseModel) -> None:
        self._accept(in_model(self.cause, model, self._size, self._workbench.document.project.scope()))

    def _set_factor(self, place: int, value: Quantity | None) -> None:
        factors = [*factors_of(self.cause), *[""] * len(self._factors)][: len(self._factors)]
        factors[place] = "" if value is None else value
        self._accept(with_factors(self.cause, model_of(self.cause), factors))


def _titles(model: CauseModel, count: int) -> list[str]:
    if model == "mgl":
        return [f"ρ{str(k).translate(SUBSCRIPTS)}{_GREEK.get(k, '')}" for k in range(2, count + 2)]
    return ["Beta β"] if model == "beta" else [f"α{str(k).translate(SUBSCRIPTS)}" for k in range(1, count + 1)]
