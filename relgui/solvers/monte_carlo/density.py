"""The density of a sample of lives, with its 95 % limits."""

import numpy as np

from relgui.core.result import Floats
from relgui.solvers.monte_carlo.estimates import SCORE, UNSEEN

_LEAST_REACH = 10
_AGREEMENT = 2.5


def density_of(sample: Floats, times: Floats) -> tuple[Floats, Floats, Floats]:
    """The slope of Q across the failures nearest to each time, and its lower and upper limits. `sample` is sorted.

    The window grows while its slope agrees with those of all smaller windows, so it stops short of a step.
    """
    # Lives that end at the very same time are a jump of Q, which is no part of the density.
    distinct = np.concatenate([[True], sample[1:] != sample[:-1], [True]])
    ends = sample[distinct[:-1] & distinct[1:] & (sample > 0) & (sample < np.inf)]
    if len(ends) < 2:
        return np.zeros(len(times)), np.zeros(len(times)), np.zeros(len(times))
    places, columns = np.searchsorted(ends, times), np.arange(len(times))
    widest = np.clip(np.minimum(places, len(ends) - places) // 2, _LEAST_REACH, max(len(ends) ** 0.7 // 2, 10))
    reaches = np.maximum(widest // 2.0 ** np.arange(9, -1, -1)[:, None], _LEAST_REACH).astype(np.intp)
    first, last = (places - reaches).clip(0, len(ends) - 2), (places + reaches - 1).clip(1, len(ends) - 1)
    widths = np.maximum(ends[last], times) - np.minimum(ends[first], times)
    slopes, errors = (last - first) / len(sample) / widths, 1 / np.sqrt(last - first)
    floors = np.maximum.accumulate(slopes * np.exp(-_AGREEMENT * errors))
    agreeing = (floors <= np.minimum.accumulate(slopes * np.exp(_AGREEMENT * errors))).sum(axis=0)
    # By the time that windows disagree, the last few of them are biased.
    chosen = np.where(agreeing == len(reaches), agreeing - 1, (agreeing - 4).clip(0))
    density, factor = slopes[chosen, columns], np.exp(SCORE * errors[chosen, columns])

    before, after = np.append(0.0, ends)[places], np.append(ends, np.inf)[places]
    outside = (places == 0) | (places == len(ends))
    window = np.maximum(ends[last[0]], times) - np.where(places == 0, 0.0, ends[first[0]])
    empty = np.where(places == len(ends), times, after) - before > window / 2
    with np.errstate(divide="ignore"):
        unseen = UNSEEN / len(sample) / np.minimum(np.where(places == 0, np.inf, times - before), after - times)
    low = np.where(empty | outside, 0.0, density / factor)
    return np.where(empty, 0.0, density), low, np.where(empty, unseen, density * factor)
