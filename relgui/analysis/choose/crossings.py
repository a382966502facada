"""The times at which one diagram's curve passes another's."""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from relgui.core.result import Floats, Method, Result, weakest
from relgui.laws.life import Life
from relgui.system.system import System, UpDown, without_repair

LEAST_RELIABILITY = 1e-12
LEAST_UNRELIABILITY = 1e-30
"""Curves that cross beyond these levels differ by nothing that matters."""
_ROUNDING = 1e-10
_POINTS_A_DECADE = 16
_LARGEST_STEP = 0.2
"""How far the log odds of a curve may move between two times that are looked at."""
_REFINEMENTS = 8
_MOST_TIMES = 4000

Curve: TypeAlias = Callable[[Floats], Result[UpDown]]


def reliability_crossings(first: System, second: System) -> Result[list[float]]:
    lives = [first.life(), second.life()]
    scales = [scale for life in lives for scale in (*life.scales(), *life.kinks()) if 0 < scale < math.inf]
    if not scales:
        return Result([], weakest(life.method() for life in lives))
    # Under negation, R may leave a value that it comes back to in the end.
    coherent = first.traits.coherent and second.traits.coherent
    times = _spread(min(scales), _end(lives, min(scales) if coherent else max(scales)))
    return _crossings(partial(without_repair, lives[0]), partial(without_repair, lives[1]), times, first.discrete)


def availability_crossings(first: System, second: System, stop: float) -> Result[list[float]]:
    """Only those up to `stop`, since availability may swing without end."""
    times = np.union1d(np.geomspace(stop * 1e-4, stop, 4 * _POINTS_A_DECADE), np.linspace(0, stop, 201)[1:])
    return _crossings(first.availability, second.availability, times, first.discrete)


def _end(lives: list[Life], time: float) -> float:
    """A time by which one curve has all but reached 0, or both their final values."""
    finals, time = [life.final_reliability() for life in lives], float(math.ceil(time)) if time > 1 else 1.0
    while time < 1e300:
        levels = [life.chances_at(time)[0] for life in lives]
        if min(levels) < LEAST_RELIABILITY or max(abs(np.subtract(levels, finals))) < LEAST_RELIABILITY:
            break
        time *= 3
    return time


def _spread(scale: float, end: float) -> Floats:
    """Long before anything happens, curves are powers of t and cross at most rarely."""
    start = min(scale, end) / 1000
    early = np.geomspace(max(start * 1e-24, 1e-300), start, 24, endpoint=False)
    count = math.ceil(_POINTS_A_DECADE * (math.log10(end) - math.log10(start)))
    return np.concatenate([early, np.geomspace(start, end, min(count, _MOST_TIMES))])


def _crossings(first: Curve, second: Curve, times: Floats, discrete: bool) -> Result[list[float]]:
    """A crossing lies between two times at which the curves are in opposite orders beyond all doubt."""
    for _ in range(_REFINEMENTS):
        times = np.unique(np.round(times)) if discrete else times
        looked_at, ours, theirs = times, first(times), second(times)
        steep = (_steps(ours.value) > _LARGEST_STEP) | (_steps(theirs.value) > _LARGEST_STEP)
        if not steep.any() or len(times) > _MOST_TIMES:
            break
        times = np.union1d(times, (times[:-1][steep] + times[1:][steep]) / 2)
    method, lead = weakest([ours.method, theirs.method]), _lead(ours.value, theirs.value)
    sure = np.abs(lead) > max(_ROUNDING, 10 * (method.tolerance or 0))
    sure &= np.maximum(ours.value.up, theirs.value.up) > LEAST_RELIABILITY
    sure &= np.maximum(ours.value.down, theirs.value.down) > LEAST_UNRELIABILITY
    if bands := [each.band for each in (ours, theirs) if each.band]:
        # One time in twenty lies outside its 95 % limits, and hundreds are looked at: so a whole band's width is asked.
        sure &= np.abs(ours.value.up - theirs.value.up) > 1.2 * sum(high.up - low.up for low, high in bands)
    places, signs = looked_at[sure], np.sign(lead[sure])

    def lead_at(time: float) -> float:
        if bands:
            return float(np.interp(time, looked_at, lead))
        return float(_lead(first(np.array([time])).value, second(np.array([time])).value)[0])

    found = [_root(lead_at, places[at], places[at + 1], discrete) for at in np.flatnonzero(np.diff(signs))]
    return Result(found, weakest([method, Method("numerical", "root finding", _ROUNDING)]))


def _steps(chances: UpDown) -> Floats:
    """Next to nothing below a millionth, so that the far tails ask for no further times."""
    return np.abs(np.diff(np.log((np.abs(chances.up) + 1e-6) / (np.abs(chances.down) + 1e-6))))


def _lead(ours: UpDown, theirs: UpDown) -> Floats:
    """How far the first is ahead, relative to whichever of up and down is small."""
    early = ours.up + theirs.up > 1
    ahead, behind = np.where(early, theirs.down, ours.up), np.where(early, ours.down, theirs.up)
    return np.asarray((ahead - behind) / np.maximum(np.maximum(ahead, behind), 1e-300))


def _root(lead_at: Callable[[float], float], low: float, high: float, discrete: bool) -> float:
    """In discrete time, the first step at which the leader is no longer ahead."""
    before = lead_at(low)
    if discrete:
        steps = range(int(low), int(high))
        return float(low + bisect_left(steps, True, key=lambda step: lead_at(float(step)) * before <= 0))
    from scipy.optimize import brentq

    if before * lead_at(high) > 0:  # A mesh that follows the times asked for can move a value within its tolerance.
        return float(low + high) / 2
    return float(brentq(lead_at, low, high, xtol=low * 1e-14, rtol=1e-14, maxiter=200, disp=False))
