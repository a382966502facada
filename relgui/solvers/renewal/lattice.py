"""The sum over all cycles on evenly spaced times, for cycles that are nearly equal in length.

Their sum is a long row of narrow peaks, which no table can follow. But the density of such a cycle is smooth and dies
away on both sides, and there the trapezoidal rule converges faster than any power of its step.
"""

import numpy as np

from relgui.core.progress import report
from relgui.core.result import Floats
from relgui.markov.chain import Ints
from relgui.solvers.convolution.distributions import Distribution
from relgui.solvers.convolution.rule import TOLERANCE, InaccurateError, Moment

_AGREED = TOLERANCE / 10
_FAINT, _NEGLIGIBLE = 1e-18, 1e-140
_AREA_UNCHECKED = 1e-13
_FIRST_STEPS_PER_PEAK = 8
_MOST_HALVINGS = 7
_MOST_POINTS = 20_000_000
_MOST_PRODUCTS = 10_000_000_000
_MOST_VALUES = 30_000_000


def over_all_cycles(cycle: Distribution, once: Distribution, times: Floats) -> Floats:
    """once + cycle * once + cycle * cycle * once + ..., for a smooth `once`. Raises InaccurateError."""
    if len(cycle.outline.marks) < 2 or not once.outline.marks:
        raise InaccurateError
    values, agreed = np.zeros(len(times)), np.zeros(len(times), bool)
    # Long tails are costly, and matter only to small values. Each cycle loses at most what is cut off.
    for cut_off in (_FAINT, _NEGLIGIBLE):
        if not agreed.all():
            values[~agreed] = _converged(cycle, once, times[~agreed], cut_off)
            agreed = _AGREED * values >= 10 * cut_off * (times / cycle.outline.marks[0] + 2)
    return values


def _converged(cycle: Distribution, once: Distribution, times: Floats, cut_off: float) -> Floats:
    marks, before = cycle.outline.marks, None
    unseen, latest = max(1e-110, cut_off), float(times.max())
    longest = min(_end_of(cycle, cut_off), max(latest, _end_of(cycle, _AREA_UNCHECKED)))
    reach = min(latest, _end_of(once, cut_off * marks[0]))
    for halvings in range(_MOST_HALVINGS):
        step = (marks[-1] - marks[0]) / _FIRST_STEPS_PER_PEAK / 2**halvings
        values = _on_lattice(cycle, once, times, step, longest, reach)
        if values is not None and before is not None and np.all(np.abs(values - before) <= _AGREED * values + unseen):
            return values
        before = values
    raise InaccurateError


def _on_lattice(
    cycle: Distribution, once: Distribution, times: Floats, step: float, longest: float, reach: float
) -> Floats | None:
    """`cycle` counts up to `longest`, and `once` up to `reach`. None if the step misses some of the cycle's area."""
    lengths = step * cycle.density(Moment(_points(longest / step).astype(np.float64) * step))
    if not abs(lengths.sum() - 1) <= _AGREED:
        return None
    renewals = _renewals(lengths / lengths.sum(), times.max() / step + 1)
    window = _points(reach / step).astype(np.float64)
    # A narrow peak late in the cycle leaves most of the window empty.
    window = window[max(int(np.argmax(once.density(Moment(np.asarray(window * step))) > 0)) - 2, 0) :]
    if len(times) * len(window) > _MOST_VALUES:
        raise InaccurateError
    values = np.empty(len(times))
    for index, time in enumerate(times):
        report("Solving the renewal equation", index / len(times))
        last, rest = divmod(time, step)
        back = window[window <= last]
        places = np.minimum(last - back, len(renewals) - 1).astype(np.intp)
        values[index] = renewals[places] @ once.density(Moment(rest + step * back))
    return values


def _end_of(distribution: Distribution, area: float) -> float:
    """A time after which no more than about this area is left."""
    ends = distribution.outline.marks[-1] * np.geomspace(1, 1e12, 2000)
    alive = np.flatnonzero(ends * distribution.density(Moment(ends)) > area)
    return float(ends[min(alive[-1] + 1, len(ends) - 1) if len(alive) else 0])


def _points(last: float) -> Ints:
    if last > _MOST_POINTS:
        raise InaccurateError
    return np.arange(int(last) + 2)


def _renewals(lengths: Floats, count: float) -> Floats:
    """The chance that a cycle begins at each point, from that of each length. If it settles, it ends there."""
    size = int(min(len(lengths), count + 1))
    if size * size > _MOST_PRODUCTS:
        raise InaccurateError
    lengths, first = lengths[:size], np.zeros(size)
    first[0], backwards = 1.0, lengths[::-1].copy()
    for point in range(1, size):
        first[point] = first[:point] @ backwards[size - 1 - point : -1]
    runs = [first]
    # Each chance is a weighted mean of those in the run before, so a level run stays level.
    while len(runs) * size < count and np.ptp(runs[-1]) > _AGREED / 4 * runs[-1][-1]:
        if len(runs) * size > min(_MOST_POINTS, _MOST_PRODUCTS / size):
            raise InaccurateError
        report("Solving the renewal equation")
        carried_over = np.append(np.convolve(runs[-1], lengths)[size:], 0.0)
        run = np.convolve(carried_over, first)[:size]
        runs.append(np.where(run > _NEGLIGIBLE, run, 0.0))
    return np.concatenate(runs)
