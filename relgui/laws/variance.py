"""The variance of any life, from its curves."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from relgui.core.result import Floats, Method, Result, weakest
from relgui.laws.running_integrals import integrals_up_to, rounded_up

if TYPE_CHECKING:
    from relgui.laws.life import Life

_LEFT_OUT = 1e-28
_LATEST = 1e150


def life_variance(life: "Life") -> Result[float]:
    """Twice the integral of |t - mean| times Q before the mean and R after it, so nothing is subtracted."""
    mean = life.mean()
    if mean.value in (0, math.inf):
        return mean
    if (end := _end_of(life, mean.value)) is None:
        return Result(math.inf, weakest([mean.method, Method("numerical", "beyond the range of numbers")]))

    def spread(times: Floats) -> Result[Floats]:
        reliability, unreliability, _ = life.curves(times)
        weights = np.where(times < mean.value, unreliability, reliability)
        # The weights alone show a step just beside the mean, where the product is too small to.
        return Result(np.array([2 * np.abs(times - mean.value) * weights, weights]), life.method())

    result = integrals_up_to(spread, np.array([end]), np.array([mean.value, min(life.scales()), *life.kinks()]))
    # An error in the mean adds its square.
    variance, excess = float(result.value[0, 0]), (max(mean.method.tolerance or 0.0, 1e-14) * mean.value) ** 2
    if variance <= excess:
        return Result(0.0, result.method)
    tolerance = rounded_up(max(result.method.tolerance or 0.0, excess / variance))
    return Result(variance, replace(result.method, tolerance=tolerance))


def _end_of(life: "Life", mean: float) -> float | None:
    """A time after which t² R stays negligible; None if the square of that time is too large for a float."""
    start, largest = mean, 0.0
    while start < _LATEST:
        times = np.geomspace(start, min(start * 1e6, _LATEST), 21)
        weights = times**2 * life.survival(times)
        largest, start = max(largest, float(weights.max())), float(times[-1])
        if weights[-1] <= _LEFT_OUT * largest and (start > max(life.scales()) or not weights[-1]):
            return float(times[np.max(np.flatnonzero(weights > _LEFT_OUT * largest), initial=0) + 1])
    return None
