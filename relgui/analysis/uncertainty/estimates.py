"""The mean and the percentiles of many draws, with their error."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from relgui.analysis.uncertainty.columns import Columns
from relgui.analysis.uncertainty.draws import REPLICATES
from relgui.analysis.uncertainty.spread import LEVELS
from relgui.core.progress import report
from relgui.core.result import Floats

Indices: TypeAlias = NDArray[np.intp]
Evaluate: TypeAlias = Callable[[Indices, int], Floats]
"""For these columns, a row each with the values in so many draws."""
TASK = "Drawing the uncertain inputs"
FEWEST_DRAWS = 1 << 12
_VALUES_AT_ONCE = 1 << 22
_STANDARD_ERRORS = 3
"""With eight replicates, the bound holds 98 times in 100."""


@dataclass
class Estimate:
    """`statistics` is by measure, then mean and percentiles, then column. `errors` are relative, by column."""

    statistics: Floats
    errors: Floats
    draws: Indices
    samples: Floats | None
    """By column, the first draws, if they are wanted; NaN for any that were not made."""

    @classmethod
    def blank(cls, columns: Columns, count: int, with_samples: bool) -> "Estimate":
        samples = np.full((count, FEWEST_DRAWS), np.nan) if with_samples else None
        statistics = np.full((len(columns.measures), 1 + len(LEVELS), count), np.nan)
        return cls(statistics, np.full(count, np.inf), np.zeros(count, dtype=np.intp), samples)

    def take(self, places: Indices, other: "Estimate") -> None:
        """Its columns at these places become the other's, where that is no worse."""
        better = other.errors <= self.errors[places]
        places = places[better]
        self.statistics[..., places] = other.statistics[..., better]
        self.errors[places], self.draws[places] = other.errors[better], other.draws[better]
        if self.samples is not None and other.samples is not None:
            self.samples[places] = other.samples[better]

    def relative(self, errors: Floats, columns: Columns) -> Floats:
        """By column, the worst of these errors of the statistics. A chance near 1 is judged by its complement."""
        sizes, errors = np.abs(self.statistics)[columns.judged_sides], errors[columns.judged_sides]
        side = sizes.argmin(axis=0)[None]
        size, error = (np.take_along_axis(each, side, axis=0)[0] for each in (sizes, errors))
        with np.errstate(all="ignore"):
            shares: Floats = np.where(error == 0, 0.0, error / np.maximum(size, columns.floor))[columns.judged].max(
                axis=0
            )
        return np.nan_to_num(shares, nan=np.inf, posinf=np.inf)


@np.errstate(invalid="ignore", over="ignore")
def summarised(columns: Columns, values: Floats, with_samples: bool) -> Estimate:
    """Of a row of draws for each column. A column that lacks a value in any draw has no statistics."""
    count, sides = values.shape[1], columns.sides(values)
    estimate = Estimate.blank(columns, len(values), with_samples)
    by_replicate = np.ascontiguousarray(values.reshape(len(values), -1, REPLICATES).transpose(2, 0, 1))
    means = sides.reshape(*sides.shape[:2], -1, REPLICATES).mean(axis=2).transpose(0, 2, 1)
    each = np.concatenate([means[:, None], columns.sides(_percentiles(by_replicate))], axis=1)
    estimate.statistics = np.concatenate([means.mean(axis=1)[:, None], columns.sides(_percentiles(values))], axis=1)
    errors = _STANDARD_ERRORS * each.std(axis=2, ddof=1) / np.sqrt(REPLICATES)
    # Replicates agree too well on the mean of a long tail that none of them has reached.
    errors[:, 0] = np.maximum(errors[:, 0], np.ptp(sides, axis=2) / count)
    errors[(each == each[:, :, :1]).all(axis=2)] = 0.0
    lacking = np.isnan(values).any(axis=1)
    estimate.statistics[..., lacking] = np.nan
    estimate.errors, estimate.draws[:] = np.where(lacking, 0.0, estimate.relative(errors, columns)), count
    if estimate.samples is not None:
        estimate.samples[:, :count] = values[:, :FEWEST_DRAWS]
    return estimate


def _percentiles(values: Floats) -> Floats:
    """Along the last axis, with the levels first. Infinite values are allowed."""
    ordered, places = np.sort(values), np.clip(np.array(LEVELS) * values.shape[-1] - 0.5, 0, values.shape[-1] - 1)
    low, high = ordered[..., np.floor(places).astype(int)], ordered[..., np.ceil(places).astype(int)]
    return np.moveaxis(np.where(np.isfinite(high - low), low + (high - low) * (places % 1), low), -1, 0)


def sampled(
    columns: Columns, evaluate: Evaluate, count: int, aim: float, most_draws: int, most_values: int, with_samples: bool
) -> Estimate:
    """Of `count` columns, from ever more draws, until each has reached the aim or one of the limits would be passed."""
    estimate, pending, draws = Estimate.blank(columns, count, with_samples), np.arange(count), FEWEST_DRAWS
    while True:
        runs = np.array_split(pending, min(len(pending), -(-len(pending) * draws // _VALUES_AT_ONCE)))
        for index, run in enumerate(runs):
            report(TASK, index / len(runs) if len(runs) > 1 else None)
            # More draws are better, even where their scatter happens to say otherwise.
            estimate.errors[run] = np.inf
            estimate.take(run, summarised(columns, evaluate(run, draws), with_samples))
        pending = np.flatnonzero(estimate.errors > aim)
        if not len(pending) or 2 * draws > min(most_draws, most_values // len(pending)):
            return estimate
        is_far = np.median(estimate.errors[pending]) > 1.5 * aim
        draws *= 4 if is_far and 4 * draws <= min(most_draws, most_values // len(pending)) else 2
