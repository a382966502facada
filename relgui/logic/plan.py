"""The compiled form of a structure: made once, and evaluated over arrays, symbols or sets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from relgui.core.result import Floats
from relgui.laws.life import Curves
from relgui.logic.evaluation import FAILS, FIRST_PART, Decisions, Schedule

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Plan:
    """A directed acyclic graph of decisions: if `condition` works then `high`, else `low`.

    Terms are numbered: FAILS, WORKS, the parts, then the decisions, each after the terms it uses. A condition shares no
    part with its `high` or `low`, and in a `coherent` plan `low` never works unless `high` does. Arrays have a row for
    each of `parts`, and a column for each time.
    """

    parts: tuple[str, ...]
    decisions: Decisions
    top: int
    techniques: tuple[str, ...] = ()
    coherent: bool = True

    @property
    def size(self) -> int:
        return len(self.decisions.condition)

    @property
    def only_part(self) -> int | None:
        """The row of the part that is the whole system, if one is."""
        return self.top - FIRST_PART if FIRST_PART <= self.top < FIRST_PART + len(self.parts) else None

    @cached_property
    def _schedule(self) -> Schedule:
        return Schedule(FIRST_PART + len(self.parts), self.decisions, self.top, self.coherent)

    def used_parts(self) -> list[str]:
        used = np.zeros(FIRST_PART + len(self.parts) + self.size, dtype=bool)
        for terms in (*self.decisions[:3], self.top):
            used[terms] = True
        return [part for part, is_used in zip(self.parts, used[FIRST_PART:].tolist(), strict=False) if is_used]

    def series_factors(self) -> list[int]:
        """Independent terms that must all work for the whole to work."""
        factors, pending, leaves = [], [self.top], FIRST_PART + len(self.parts)
        for term in pending:
            if term >= leaves and self.decisions.low[term - leaves] == FAILS:
                pending += [int(column[term - leaves]) for column in self.decisions[:2]]
            else:
                factors.append(term)
        return factors

    def term_chances(self, *curves: Floats) -> Floats:
        """From the parts' R and Q, and perhaps density, those of every term, along the first axis."""
        return self._schedule.all_values(*curves)

    def reliability(self, up: Floats) -> Floats:
        """From R alone. Where the plan is not coherent, only `chances` keeps the digits of a tiny result."""
        return self._schedule.forward(up)[0, :] if self.coherent else self.chances(up, 1 - up)[0]

    def chances(self, up: Floats, down: Floats) -> tuple[Floats, Floats]:
        reliability, unreliability = self._schedule.forward(up, down)
        return reliability, unreliability

    def curves(self, up: Floats, down: Floats, flows: Floats) -> Curves:
        """With each part's rate of failing, also that of the whole: NaN where an infinite one meets a weight of 0.

        Where the plan is not coherent, that is only the slope of Q.
        """
        return Curves(*self._schedule.forward(up, down, flows))

    def birnbaum(self, up: Floats, down: Floats) -> Floats:
        """How fast R grows with each part's reliability. Arrays of exact numbers, such as Decimals, work too."""
        return self._schedule.backward(up, down)

    def fold(
        self, leaves: Sequence[Value], works: Value, fails: Value, decide: Callable[[Value, Value, Value], Value]
    ) -> Value:
        """The plan in any algebra. For R as a formula, `decide` is c·high + (1 − c)·low."""
        return self.fold_all(leaves, works, fails, decide)[self.top]

    def fold_all(
        self, leaves: Sequence[Value], works: Value, fails: Value, decide: Callable[[Value, Value, Value], Value]
    ) -> list[Value]:
        """The value of every term."""
        values = [fails, works, *leaves]
        for condition, high, low in zip(*(column.tolist() for column in self.decisions[:3]), strict=True):
            values.append(decide(values[condition], values[high], values[low]))
        return values
