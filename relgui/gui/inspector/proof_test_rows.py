"""The rows of a proof test, for the form of blocks or events."""

from functools import partial
from typing import Any

from relgui.core.expressions import Quantity
from relgui.core.quantities import RATE
from relgui.edits.proof_tests import has_sheet_rates, sheet_rates, with_sheet_rates, with_test_key
from relgui.gui.inspector.extras import Extras
from relgui.gui.inspector.form import Form
from relgui.gui.inspector.rows import Rows, shared
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.model.part import ProofTest

TEST_KEYS = {
    "interval": ("Test interval", "not tested", "The time between proof tests, which find its hidden failures."),
    "detected": ("Diagnostics", "none", "The share of all its failures that diagnostics find at once."),
    "coverage": ("Coverage", "100 %", "The share of its hidden failures that a proof test finds."),
    "overhaul": ("Overhaul", "never", "The time between full tests, which also find what a proof test misses."),
    "first": ("First test", "after one interval", "The time of the first test. Stagger tests sets it for a selection."),
    "duration": ("Test duration", "0", "How long it is out of service for each test or overhaul."),
}
"""Each key's title, what an empty field means, and its explanation."""
SHEET_RATES = {
    "undetected": ("Rate λDU", "as on the data sheet", "Dangerous undetected failures, such as 120 FIT."),
    "detected": ("Rate λDD", "0", "Dangerous failures that diagnostics detect. The failure rate is λDU + λDD."),
}
_MEANINGS = {
    "detected": "Share of failures that is found at once",
    "coverage": "Share of hidden failures that a test finds",
    "overhaul": "Time between tests that find everything",
    "duration": "Time out of service for each test",
}
_RATE_MEANINGS = {"undetected": "Dangerous, undetected", "detected": "Dangerous, detected"}


class ProofTestRows:
    """Adds a section at the present end of the form, and offers it under Add."""

    def __init__(self, form: Form, extras: Extras) -> None:
        self._form, section = form, form.add_section("Proof test")
        self._details, self._rates, self._hint = Rows(), Rows(), Caption()
        self._keys = {"interval": self._add_key(section, "interval")}
        section.add(self._hint)
        section.add(self._details)
        self._details.add(self._rates)
        self._sheet = {name: self._add_rate(name) for name in SHEET_RATES}
        self._keys |= {key: self._add_key(self._details, key) for key in TEST_KEYS if key != "interval"}
        # A field that appears only after Tab has left the one before it would be skipped.
        self._keys["interval"].entry.textEdited.connect(self._details.show)
        form.on_load(self._load)
        extras.offer("Proof test", section, partial(form.uses, "test"), lambda: self._keys["interval"])

    def _add_key(self, rows: Rows, key: str) -> QuantityField:
        title, blank, tip = TEST_KEYS[key]
        field = QuantityField(self._form.workbench, title, ProofTest.QUANTITIES[key], placeholder=blank)
        field.committed.connect(
            lambda value: self._form.change(f"Set {title.lower()}", partial(with_test_key, key=key, value=value))
        )
        rows.add_row(title, field, tip=tip, meaning=_MEANINGS.get(key, ""))
        return field

    def _add_rate(self, name: str) -> QuantityField:
        def changed(value: Quantity | None, part: Any) -> Any:
            if not has_sheet_rates(part):
                return part
            return with_sheet_rates(part, sheet_rates(part, form.document.project.scope())._replace(**{name: value}))

        form, (title, blank, tip) = self._form, SHEET_RATES[name]
        field = QuantityField(form.workbench, title, RATE, placeholder=blank)
        field.committed.connect(lambda value: form.change("Set failure rate", partial(changed, value)))
        self._rates.add_row(title, field, tip=tip, meaning=_RATE_MEANINGS[name])
        return field

    def _load(self) -> None:
        parts, scope = self._form.items, self._form.document.project.scope()
        tested = [part for part in parts if part.test is not None]
        self._details.setVisible(len(tested) == len(parts))
        if 0 < len(tested) < len(parts):
            self._hint.say("Only some are tested. An interval gives all a test.")
        else:
            at_once = any(part.repair is None for part in tested)
            self._hint.say("With no repair time, what is found is repaired at once." if at_once else "")
        for key, field in self._keys.items():
            value, mixed = shared(getattr(part.test, key, None) for part in parts)
            field.show_quantity(value, mixed=mixed)
        # Until it has a test, a part shows the rates that it would have with one.
        parts = [part if part.test else with_test_key(part, "interval", 1) for part in (tested or parts[:1])]
        self._rates.setVisible(exponential := all(map(has_sheet_rates, parts)))
        rates = [sheet_rates(part, scope) for part in parts if exponential]
        for name, field in self._sheet.items():
            value, mixed = shared(getattr(each, name) for each in rates)
            field.show_quantity(value, mixed=mixed)
