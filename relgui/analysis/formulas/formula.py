"""A closed form as plain text in its three notations, and the table of those that there are."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from relgui.analysis.measures import gains, life, repair, safety, states
from relgui.analysis.measures.measure import Measure
from relgui.model.blocks import GATES
from relgui.system.model import Component

MOST_CHARACTERS_READ = 1500
_ENDLESS_NUMBER = re.compile("[0-9]{40}")


class FormulaKind(NamedTuple):
    """`latex` and `text` stand before the equals sign. `measure` gives the same in numbers; a polynomial has none."""

    title: str
    latex: str
    text: str
    measure: Measure | None = None

    @property
    def by_state(self) -> bool:
        return self.measure is not None and self.measure.shape in ("curves", "numbers")

    @property
    def needs_baseline(self) -> bool:
        return self.measure in gains.MEASURES

    @property
    def gain_in(self) -> str | None:
        return self.measure.base.name if self.measure and self.measure.base else None


def _of(name: str, title: str, latex: str, text: str, key: str = "") -> tuple[str, FormulaKind]:
    families = (life, repair, safety, states, gains)
    measure = next(each for family in families for each in family.MEASURES if each.name == name)
    return key or name, FormulaKind(title, latex, text, measure)


FORMULAS = dict(
    [
        ("polynomial", FormulaKind("In the blocks' reliabilities", r"R_{\text{sys}}", "R_sys")),
        ("like_polynomial", FormulaKind("If all blocks were alike", r"R_{\text{sys}}", "R_sys")),
        ("structure", FormulaKind("Structure function", r"x_{\text{top}}", "x_top")),
        ("top_polynomial", FormulaKind("In the events' probabilities", r"Q_{\text{top}}", "Q_top")),
        _of("pfd_avg", "Average PFD", r"\text{PFD}_{\text{avg}}", "PFDavg"),
        _of("pfd_avg", "Average PFD to first order", r"\text{PFD}_{\text{approx}}", "PFDapprox", "first_order_pfd"),
        _of("reliability", "Reliability", "R(t)", "R(t)"),
        _of("unreliability", "Unreliability", "Q(t)", "Q(t)"),
        _of("density", "Failure density", "f(t)", "f(t)"),
        _of("hazard", "Hazard", "h(t)", "h(t)"),
        _of("mttf", "Mean time to failure", r"\text{MTTF}", "MTTF"),
        _of("reliability", "Reliability for any number of units", "R(t)", "R(t)", "general_reliability"),
        _of("mttf", "MTTF for any number of units", r"\text{MTTF}", "MTTF", "general_mttf"),
        _of("availability", "Availability", "A(t)", "A(t)"),
        _of("steady_availability", "Long-run availability", r"A_{\infty}", "A∞"),
        _of("unavailability", "Unavailability", "U(t)", "U(t)"),
        _of("steady_unavailability", "Long-run unavailability", r"U_{\infty}", "U∞"),
        _of("mttff", "Mean time to first failure, with repair", r"\text{MTTFF}", "MTTFF"),
        _of("states", "State probability", "P", "P"),
        _of("steady_states", "Long-run probability", r"\pi", "π"),
        _of("steady_rewards", "Long-run reward", "E", "E"),
        _of("reliability_gain", "Reliability gain", "G_{R}(t)", "G_R(t)"),
        _of("mttf_gain", "MTTF gain", r"G_{\text{MTTF}}", "G_MTTF"),
        _of("availability_gain", "Availability gain", "G_{A}(t)", "G_A(t)"),
        _of("steady_availability_gain", "Long-run availability gain", r"G_{A\infty}", "G_A∞"),
        _of("crossings", "First crossing", r"t_{\text{cross}}", "t_cross"),
    ]
)


COMPLEMENTS = {
    "unreliability": "reliability", "unavailability": "availability", "steady_unavailability": "steady_availability",
}  # fmt: skip


@dataclass(frozen=True)
class Formula:
    """Either the three notations or a `reason`.

    `latex` and `text` are whole equations, with any second form and definitions, and may round long numbers.
    `python` is one expression that stands alone, with all its digits.
    """

    title: str
    latex: str = ""
    text: str = ""
    python: str = ""
    condition: str = ""
    """Where it holds, if not everywhere: for λ₂ = λ₁."""
    value: str = ""
    """At the parameters' present values: 0.974 556 at 100 h (exact)."""
    reason: str = ""
    state: str | None = None
    """The id of its state, or the name of its reward."""
    exact: bool = True
    """False if even `python` holds a root that was found in numbers."""

    @property
    def remark(self) -> str:
        """What to show in place of the formula, if it is not to be typeset."""
        if len(self.text) > MOST_CHARACTERS_READ or _ENDLESS_NUMBER.search(self.text):
            return f"The closed form is too long to read ({len(self.text):,} characters)."
        return self.reason


def is_block(part: Component) -> bool:
    """Whether it counts among the like blocks of a polynomial, as a voter or a standby group does not."""
    return part.origin.vertex.word not in GATES


def symbol_names(parts: Collection[Component]) -> dict[str, str]:
    """By id. A member of a common-cause group is marked as its own failures, and a group's only set as its CCF."""
    sets = Counter(
        part.cause.group for part in {part.id: part for part in parts}.values() if part.cause and part.is_set
    )

    def name(part: Component) -> str:
        if part.cause is None or not sets[part.cause.group]:
            return part.name
        if not part.is_set:
            return f"{part.name} (own)"
        return f"CCF {part.cause.group}" if sets[part.cause.group] == 1 else part.name

    return {part.id: name(part) for part in parts}
