"""Curves at many times from a few samples, for a life that is costly to evaluate."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from relgui.core.result import Floats

TOLERANCE = 1e-11
_DEGREES = (48, 96)
_SMALLEST = 1e-290


def interpolated(evaluate: Callable[[Floats], Floats], times: Floats, kinks: tuple[float, ...]) -> Floats | None:
    """What `evaluate` gives, a row for each curve, with every value right to a relative `TOLERANCE`.

    The curves' logarithms are fitted between the kinks by Chebyshev series in √t, so that a tiny Q keeps its digits.
    Where a series does not converge, those times are evaluated one by one. None if that is all of them.
    """
    distinct, position = np.unique(times, return_inverse=True)
    breaks = [0.0, *kinks]
    stretch = np.where(np.isin(distinct, breaks), -1, np.searchsorted(np.sort(breaks), distinct))
    result, direct = None, np.ones(len(distinct), dtype=bool)
    for number in np.unique(stretch[stretch >= 0]):
        members = stretch == number
        if (values := _fitted(evaluate, distinct[members])) is not None:
            result = np.empty((len(values), len(distinct))) if result is None else result
            result[:, members], direct[members] = values, False
    if result is not None and direct.any():
        result[:, direct] = evaluate(distinct[direct])
    return None if result is None else result[:, position]


def _fitted(evaluate: Callable[[Floats], Floats], times: Floats) -> Floats | None:
    """Each degree doubles the last, and so keeps its samples."""
    samples = None
    for degree in _DEGREES:
        if len(times) < 1.5 * degree:
            return None
        start, stop = np.sqrt(times[[0, -1]])
        points = chebyshev.chebpts2(degree + 1)
        fresh = evaluate((start + (stop - start) * ((points if samples is None else points[1::2]) + 1) / 2) ** 2)
        samples = fresh if samples is None else np.insert(samples, range(1, samples.shape[1]), fresh, axis=1)
        if not np.all((samples > _SMALLEST) & np.isfinite(samples)):
            return None
        series = np.linalg.solve(chebyshev.chebvander(points, degree), np.log(samples).T)
        if np.abs(series[-4:]).max() < TOLERANCE / 10:
            values: Floats = np.exp(chebyshev.chebval(2 * (np.sqrt(times) - start) / (stop - start) - 1, series))
            return values
    return None
