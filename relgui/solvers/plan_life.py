"""The life of a structure of independent parts."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from relgui.core.result import Floats, Method, Result, weakest
from relgui.laws.bundle import Bundle
from relgui.laws.copies import Copies
from relgui.laws.interpolation import TOLERANCE, interpolated
from relgui.laws.life import Curves, Life
from relgui.laws.limits import with_limits
from relgui.logic.evaluation import FIRST_PART, WORKS
from relgui.logic.plan import Plan
from relgui.solvers.exponential_sums import TERM_BY_TERM, summed_mean

_MOST_VALUES = 1 << 19
_FEWEST_TIMES = 256
_WORK_WORTH_INTERPOLATING = 3_000_000
"""Decisions times time points, leaving out the one or two decisions that any part takes."""


class PlanLife(Life):
    def __init__(self, plan: Plan, lives: Mapping[str, Life]) -> None:
        self._plan = plan
        self._lives = [lives[part] for part in plan.parts]
        self._bundle = Bundle(self._lives)

    def structure(self) -> tuple[Plan, list[Life]]:
        return self._plan, self._lives

    def curves(self, times: Floats) -> Curves:
        if not self.scales():
            return Curves(*(np.repeat(curve, len(times)) for curve in self._constant))
        return with_limits(self._curves, times)

    def survival(self, times: Floats) -> Floats:
        if not (self.scales() and self._plan.coherent):
            return self.curves(times).reliability
        return np.concatenate([self._plan.reliability(self._bundle.reliability(run)) for run in self._runs(times)])

    @np.errstate(over="ignore")
    def hazard(self, times: Floats) -> Floats:
        """Hazards add up along a series, which still tells the whole's where its R is too small for a float."""
        hazard = super().hazard(times)
        lost, factors = np.flatnonzero(np.isnan(hazard)), np.array(self._plan.series_factors())
        is_part = (factors >= FIRST_PART) & (factors < FIRST_PART + len(self._lives))
        if not len(lost) or (len(factors) == 1 and not is_part[0]):
            return hazard
        hazard[lost] = sum(self._lives[factor - FIRST_PART].hazard(times[lost]) for factor in factors[is_part])
        for run in np.array_split(lost, min(len(lost), 1 + len(lost) * self._plan.size // _MOST_VALUES)):
            up, _, density = self._plan.term_chances(*self._bundle.curves(times[run]))[:, factors[~is_part]]
            hazard[run] += (density / np.where(up > 1e-300, up, np.nan)).sum(axis=0)
        return np.where(self.survival(np.zeros(1)) > 0, hazard, np.nan)

    def tabulated(self, times: Floats) -> Result[Curves]:
        found = self._interpolated(lambda samples: np.array(self.curves(samples)), times)
        if found is None:
            return super().tabulated(times)
        up, down, density = found.value
        return Result(Curves(np.minimum(up, 1.0), np.minimum(down, 1.0), density), found.method)

    def tabulated_survival(self, times: Floats) -> Result[Floats]:
        found = self._interpolated(lambda samples: self.survival(samples)[None], times)
        if found is None:
            return Result(self.survival(times), self.method())
        return Result(np.minimum(found.value[0], 1.0), found.method)

    def _interpolated(self, evaluate: Callable[[Floats], Floats], times: Floats) -> Result[Floats] | None:
        if (self._plan.size - 2 * len(self._lives)) * len(times) < _WORK_WORTH_INTERPOLATING or not self.scales():
            return None
        values, method = interpolated(evaluate, times, self.kinks()), self.method()
        own = Method("numerical", f"interpolated between exact values by {method.description}", TOLERANCE)
        return None if values is None else Result(values, weakest([method, own]))

    def scales(self) -> tuple[float, ...]:
        return self._scales

    def kinks(self) -> tuple[float, ...]:
        return tuple({time for life in self._bundle.distinct for time in life.kinks()})

    def final_reliability(self) -> float:
        return self._final_reliability

    def method(self) -> Method:
        return self._method

    @cached_property
    def _method(self) -> Method:
        methods = [life.method() for life in self._bundle.distinct]
        if (worst := weakest(methods)).kind != "exact":
            return worst
        *first, last = self._plan.techniques or ("reduction",)
        own = f"{', '.join(first)} and {last}" if first else last
        # A sub-diagram's own reduction is no news, but the chain of a standby group is.
        inner = next(filter(None, (method.of_parts for method in methods)), "")
        return Method("exact", f"{own}; {inner}" if inner else own, parts=inner)

    def mean(self) -> Result[float]:
        return self._mean

    @cached_property
    def _mean(self) -> Result[float]:
        only = self._plan.only_part
        if only is not None and not isinstance(self._lives[only], Copies):
            return self._lives[only].mean()
        if self.scales() and (mean := summed_mean(self._plan, self._lives)) is not None:
            return Result(mean, TERM_BY_TERM)
        return super().mean() if only is None else self._lives[only].mean()

    @cached_property
    def _scales(self) -> tuple[float, ...]:
        return tuple({time for life in self._bundle.distinct for time in life.scales()})

    @cached_property
    def _final_reliability(self) -> float:
        finals = np.array([life.final_reliability() for life in self._lives]).reshape(-1, 1)
        if not finals.any() and self._plan.coherent:
            return float(self._plan.top == WORKS)
        return float(self._plan.reliability(finals)[0])

    @cached_property
    def _constant(self) -> Curves:
        return self._curves(np.zeros(1))

    def _curves(self, times: Floats) -> Curves:
        runs = [self._plan.curves(*self._bundle.curves(run)) for run in self._runs(times)]
        reliability, unreliability, density = np.concatenate(runs, axis=1)
        return Curves(reliability, unreliability, np.maximum(density, 0.0))

    def _runs(self, times: Floats) -> list[Floats]:
        """Few enough times at once that the table of the parts' curves stays small."""
        length = max(_MOST_VALUES // (len(self._lives) + 1), _FEWEST_TIMES)
        return np.array_split(times, max(-(-len(times) // length), 1))
