"""Puts a plan together from gates and decisions on independent terms."""

from array import array
from collections.abc import Sequence

import numpy as np

from relgui.core.problems import TooDenseError
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS, Decisions, Terms, layer_order
from relgui.logic.plan import Plan
from relgui.logic.structure import NEGATION

MOST_DECISIONS = 8_000_000
"""With the arrays that evaluate them, about 1 GB."""


def too_dense(cause: str) -> TooDenseError:
    return TooDenseError(f"The diagram is too dense to solve exactly: {cause}. It can be simulated instead.")


class PlanBuilder:
    """Equal requests give the same term, so that equal sub-problems are recognised and solved once."""

    def __init__(self, parts: Sequence[str]) -> None:
        self.parts = tuple(parts)
        self.leaves = FIRST_PART + len(parts)
        self._condition, self._high, self._low, self._layer = (array("i", [0]) * self.leaves for _ in range(4))
        self._known: dict[tuple[int, int, int], int] = {}
        self._votes: dict[tuple[int, ...], int] = {}
        self.has_diagrams = False

    @classmethod
    def after(cls, plan: Plan) -> "PlanBuilder":
        """One that holds the plan's terms already."""
        builder = cls(plan.parts)
        columns = (builder._condition, builder._high, builder._low, builder._layer)
        for column, made in zip(columns, plan.decisions, strict=True):
            column.extend(made.tolist())
        return builder

    @property
    def room(self) -> int:
        return MOST_DECISIONS - len(self._layer)

    def decide(self, condition: int, high: int, low: int) -> int:
        if condition == WORKS or high == low:
            return high
        if condition == FAILS:
            return low
        if high == WORKS and low == FAILS:
            return condition
        term = self._known.get((condition, high, low))
        if term is None:
            layer = self._layer
            term = self._known[condition, high, low] = len(layer)
            self._condition.append(condition)
            self._high.append(high)
            self._low.append(low)
            layer.append(1 + max(layer[condition], layer[high], layer[low]))
        return term

    def decide_all(self, condition: int, high: Terms, low: Terms) -> Terms:
        """New decisions on one condition, in one layer."""
        if len(high) > self.room:
            raise too_dense(f"it needs more than {MOST_DECISIONS:,} decisions")
        layers = np.frombuffer(self._layer, dtype=np.int32)
        layer = 1 + int(max(layers[condition], layers[high].max(initial=0), layers[low].max(initial=0)))
        first = len(layers)
        del layers  # An array cannot grow while it is viewed.
        self._condition += array("i", [condition]) * len(high)
        self._layer += array("i", [layer]) * len(high)
        self._high.frombytes(high.astype(np.int32, copy=False).tobytes())
        self._low.frombytes(low.astype(np.int32, copy=False).tobytes())
        return np.arange(first, first + len(high), dtype=np.int32)

    def at_least(self, need: int, terms: Sequence[int]) -> int:
        """A series needs all its terms, a parallel group one."""
        if need == NEGATION:
            return self.decide(terms[0], FAILS, WORKS)
        terms = sorted(terms)
        while terms and terms[0] < FIRST_PART:
            need -= terms.pop(0) == WORKS
        if not 0 < need <= len(terms):
            return WORKS if need <= 0 else FAILS
        if 1 < need < len(terms):
            key = (need, *terms)
            if key not in self._votes:
                self._votes[key] = self._vote(need, terms)
            return self._votes[key]
        # Pair by pair, so that a long chain makes few layers.
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            merged = [self.decide(a, WORKS, b) if need == 1 else self.decide(a, b, FAILS) for a, b in pairs]
            terms = merged + terms[2 * len(merged) :]
        return terms[0]

    def _vote(self, need: int, terms: list[int]) -> int:
        if need * (len(terms) - need + 1) > self.room:
            raise too_dense(f"a vote of {need:,} out of {len(terms):,} unlike branches is too large")
        # Entry j: at least j of the terms taken so far work.
        enough = np.full(need + 1, FAILS, dtype=np.int32)
        enough[0] = WORKS
        for taken, term in enumerate(terms, 1):
            first, last = max(need - (len(terms) - taken), 1), min(taken, need)
            enough[first : last + 1] = self.decide_all(term, enough[first - 1 : last], enough[first : last + 1])
        return int(enough[need])

    def decisions(self) -> Decisions:
        """All that were made, needed or not."""
        columns = (self._condition, self._high, self._low, self._layer)
        return Decisions(*(np.array(column, dtype=np.int32)[self.leaves :] for column in columns))

    def plan(self, top: int, techniques: tuple[str, ...] = ()) -> Plan:
        """Keeps only the decisions that `top` uses."""
        decisions = self.decisions()
        used = np.zeros(len(self._layer), dtype=bool)
        used[top] = used[: self.leaves] = True
        kept, referred = used[self.leaves :], used.copy()
        for column in decisions[:3]:
            referred[column] = True
        if not referred.all():
            order, runs = layer_order(decisions)
            for run in reversed(runs):
                members = order[run][kept[order[run]]]
                for column in decisions[:3]:
                    used[column[members]] = True
            renamed = np.cumsum(used, dtype=np.int32) - 1
            condition, high, low = (renamed[column[kept]] for column in decisions[:3])
            decisions, top = Decisions(condition, high, low, decisions.layer[kept]), int(renamed[top])
        return Plan(self.parts, decisions, top, techniques)
