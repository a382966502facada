"""The exact search for the best options: each independent module keeps only the choices that no other beats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relgui.core.progress import report
from relgui.core.result import Floats
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.plan import Plan

MOST_EFFORT = 300_000_000
"""In values worked out; a count, not a time, so that every machine gives the same answer."""
_MOST_HELD = 20_000_000
_VALUES_AT_ONCE = 1 << 21
_EFFORT_OF_A_CALL = 500
_EFFORT_OF_SORTING = 6
Picks = NDArray[np.intp]


class TooManyChoicesError(Exception):
    """The search would take too long."""


class Options(NamedTuple):
    """Ways to build one thing, each dearer and better than the one before. `cost` is counted from the cheapest."""

    cost: Floats
    up: Floats
    down: Floats


def odds_of_failure(up: Floats, down: Floats) -> Floats:
    """It ranks designs without loss of digits, whether they nearly always work or nearly always fail."""
    with np.errstate(divide="ignore", over="ignore"):
        return down / up


class _Module:
    """A term through which alone everything below it is used. Its `inputs` are parts and smaller modules."""

    def __init__(self, plan: Plan, top: int, modules: set[int]) -> None:
        first, self.top = FIRST_PART + len(plan.parts), top
        steps, inputs, pending = {}, set(), [top]
        while pending:
            term = pending.pop()
            if term != top and term in modules:
                inputs.add(term)
            elif term >= first and term not in steps:
                steps[term] = tuple(int(column[term - first]) for column in plan.decisions[:3])
                pending += steps[term]
        self.steps, self.inputs = sorted(steps.items()), sorted(inputs)

    def chances(self, ups: Sequence[Floats], downs: Sequence[Floats]) -> tuple[Floats, Floats]:
        zero = np.zeros(1)
        up = {FAILS: zero, WORKS: zero + 1, **dict(zip(self.inputs, ups, strict=True))}
        down = {FAILS: zero + 1, WORKS: zero, **dict(zip(self.inputs, downs, strict=True))}
        for term, (condition, high, low) in self.steps:
            up[term] = up[condition] * up[high] + down[condition] * up[low]
            down[term] = up[condition] * down[high] + down[condition] * down[low]
        return up[self.top], down[self.top]


class Search:
    """Finds every unbeaten design that costs at most `ceiling` and fails with a chance of at most `threshold`."""

    def __init__(self, plan: Plan, parts: Sequence[Options], ceiling: float, threshold: float) -> None:
        self._plan, self._ceiling, self._effort = plan, ceiling, 0
        self._spend(_EFFORT_OF_A_CALL * plan.size)
        affordable = (Options(*(column[options.cost <= ceiling] for column in options)) for options in parts)
        self._options = dict(enumerate(affordable, FIRST_PART))
        self._picks: dict[int, Picks] = {}
        terms = _module_terms(plan)
        self._modules = [_Module(plan, term, terms) for term in sorted(terms) if term not in self._options]
        thresholds = self._thresholds(threshold)
        for module in self._modules:
            self._combine(module, thresholds[module.top])
        self.front = self._options[plan.top]

    def choices(self, index: int) -> Picks:
        """Each part's option in that design of the front."""
        chosen = {self._plan.top: index}
        for module in reversed(self._modules):
            chosen.update(zip(module.inputs, self._picks[module.top][chosen[module.top]].tolist(), strict=True))
        return np.array([chosen.get(FIRST_PART + row, 0) for row in range(len(self._plan.parts))], np.intp)

    def _thresholds(self, threshold: float) -> dict[int, float]:
        """How often each module may fail: even with all else at its best, the whole fails a share of those times."""
        best = {term: (options.up[-1:], options.down[-1:]) for term, options in self._options.items()}
        for module in self._modules:
            self._spend(len(module.steps) * (_EFFORT_OF_A_CALL + len(module.inputs)))
            best[module.top] = module.chances(*zip(*(best[term] for term in module.inputs), strict=True))
        thresholds = {self._plan.top: threshold}
        for module in reversed(self._modules):
            failed = np.eye(len(module.inputs), dtype=bool)
            ups = [np.where(row, 0.0, best[term][0]) for row, term in zip(failed, module.inputs, strict=True)]
            downs = [np.where(row, 1.0, best[term][1]) for row, term in zip(failed, module.inputs, strict=True)]
            for term, share in zip(module.inputs, module.chances(ups, downs)[1].tolist(), strict=True):
                thresholds[term] = min(1.0, thresholds[module.top] / share) * (1 + 1e-13) if share else 2.0
        return thresholds

    def _combine(self, module: _Module, threshold: float) -> None:
        """Branch and bound, an input at a time. The bound gives each open input the best that it could still afford."""
        inputs = [self._options[term] for term in module.inputs]
        picks, spent = np.zeros((1, 0), np.intp), np.zeros(1)
        rows = max(_VALUES_AT_ONCE // (len(module.steps) + len(inputs)), 1)
        for level, options in enumerate(inputs, 1):
            kept, held, step = [], 0, max(rows // len(options.cost), 1)
            for start in range(0, len(picks), step):
                totals = spent[start : start + step, None] + options.cost
                parents, own = np.nonzero(totals <= self._ceiling)
                some, cost = np.column_stack([picks[start + parents], own]), totals[parents, own]
                self._spend((len(module.steps) + len(inputs)) * (len(cost) + _EFFORT_OF_A_CALL) + totals.size)
                afforded = (np.searchsorted(each.cost, self._ceiling - cost, "right") - 1 for each in inputs[level:])
                chosen = list(zip(inputs, (*some.T, *(np.maximum(each, 0) for each in afforded)), strict=True))
                up, down = module.chances(
                    [each.up[index] for each, index in chosen], [each.down[index] for each, index in chosen]
                )
                good = np.flatnonzero(down <= threshold)
                if level == len(inputs):
                    self._spend(_EFFORT_OF_SORTING * len(good))
                    good = good[_unbeaten(cost[good], up[good], down[good])]
                kept.append((some[good], cost[good], up[good], down[good]))
                if (held := held + len(good) * level) > _MOST_HELD:
                    raise TooManyChoicesError
            picks, spent, up, down = map(np.concatenate, zip(*kept, strict=True))
            if not len(picks):
                raise TooManyChoicesError  # Only rounding can rule out the design that the limits came from.
        good = _unbeaten(spent, up, down)
        self._picks[module.top], self._options[module.top] = picks[good], Options(spent[good], up[good], down[good])

    def _spend(self, effort: int) -> None:
        self._effort += effort
        report("Searching for a better design", self._effort / MOST_EFFORT)
        if self._effort > MOST_EFFORT:
            raise TooManyChoicesError


def _unbeaten(cost: Floats, up: Floats, down: Floats) -> Picks:
    odds = odds_of_failure(up, down)
    order = np.lexsort((odds, cost))
    better = np.ones(len(order), bool)
    better[1:] = odds[order][1:] < np.minimum.accumulate(odds[order])[:-1]
    return order[better]


def _module_terms(plan: Plan) -> set[int]:
    """The terms that dominate everything below them. A term's users all have higher numbers than it has."""
    first = FIRST_PART + len(plan.parts)
    used = list(zip(*(column.tolist() for column in plan.decisions[:3]), strict=True))
    dominator = {plan.top: plan.top}
    for term in range(plan.top, first - 1, -1):
        for below in used[term - first] if term in dominator else ():
            if below >= FIRST_PART:
                ours, theirs = term, dominator.get(below, term)
                while ours != theirs:
                    ours, theirs = (dominator[ours], theirs) if ours < theirs else (ours, dominator[theirs])
                dominator[below] = ours
    highest: dict[int, int] = {}
    """The highest dominator of anything below each term."""
    for term in sorted(dominator):
        belows = [below for below in (used[term - first] if term >= first else ()) if below >= FIRST_PART]
        highest[term] = max((max(highest[below], dominator[below]) for below in belows), default=0)
    return {term for term, above in highest.items() if above <= term}
