"""Where the curves of a life, or of a unit that is repaired again and again, can jump or have a narrow peak."""

import math
from typing import NamedTuple

import numpy as np

from relgui.core.result import Floats
from relgui.laws.life import Life

_MOST_CYCLES = 150
_MOST_MARKS = 100


class Breakpoints(NamedTuple):
    """Times in any order, and perhaps beyond those asked for. `peaks` lie in what even steps could step over."""

    jumps: Floats
    peaks: Floats


def life_breakpoints(life: Life, stop: float, step: float) -> Breakpoints:
    marks = np.unique([0.0, *(time for time in life.scales() if time < stop)])
    close = np.diff(marks) < 2 * step
    peaks = marks[1:][close | np.append(close[1:], False)]
    # An infinite density is no peak, and closing in on it would only flatten the rest of the plot.
    if len(peaks) and peaks[0] < step and math.isinf(life.curves(np.zeros(1)).density[0]):
        peaks = peaks[peaks > step]
    return Breakpoints(np.array(life.kinks()), peaks[:: 1 + len(peaks) // _MOST_MARKS])


def cycle_breakpoints(life: Life, repair: Life, stop: float, step: float) -> Breakpoints:
    """A life that ends at or close to a certain age gives a peak of unavailability in every cycle."""
    ages, waits, wait = np.array(life.kinks()), np.array(repair.kinks()), repair.mean().value
    if not math.isfinite(wait):
        wait = 0.0
    jumps = [ages, waits, np.add.outer(ages, waits).ravel()]
    for age in ages[:4].tolist():
        for fixed in waits[:4].tolist():
            ends = np.arange(1, min(stop / (age + fixed) + 2, _MOST_CYCLES)) * (age + fixed)
            jumps += [ends - fixed, ends]
    marks = np.unique(life.scales())
    narrow = marks[1:][np.diff(marks) < 4 * step]
    peaks = [wait * np.array([1.0, 3.0])] if 3 * wait < step else []
    for age in [*ages[:4].tolist(), *narrow[:1].tolist()] if wait < 4 * step else ():
        cycles = np.arange(min(stop / (age + wait), _MOST_CYCLES))
        # The repairs so far have spread the peak.
        spread = np.outer(wait * np.sqrt(cycles + 1), [-1.0, 0.0, 0.5, 1.5, 4.0])
        peaks.append(((age + cycles * (age + wait))[:, None] + spread).ravel())
    return Breakpoints(np.concatenate(jumps), np.concatenate([[], *peaks]))
