"""Units whose lives and repairs take only certain fixed times.

Such a unit never forgets when it was new: its long run is periodic. Several of them keep step, so the system is
averaged over their common period, not built from their separate averages.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from relgui.core.result import Floats, Method, Result, weakest
from relgui.laws.life import Life
from relgui.markov.chain import Ints
from relgui.solvers.modes import Modes
from relgui.solvers.solver import NotCoveredError

_ROUNDING = 1e-12
_AT_ONCE = 50_000
_MOST_CHANGES = 20_000_000
"""Failures and restorations in one common period."""
MOST_JUMPS = 100_000
"""Of one unit, that are followed one by one from time 0."""
Atoms = list[tuple[Fraction, float]]
"""The values that a time can take, each with its chance."""


class Cycle(NamedTuple):
    """One life and one repair. Every cycle's length is a multiple of `period`."""

    lives: tuple[tuple[Fraction, float], ...]
    repairs: tuple[tuple[Fraction, float], ...]
    period: Fraction

    @classmethod
    def of(cls, life: Life, repair: Life) -> "Cycle | None":
        """None unless both take only fixed times, and the unit is sometimes up."""
        if not (life.kinks() and (lives := _atoms(life)) and (repairs := _atoms(repair))):
            return None
        if not max(lives)[0]:
            return None
        lengths = [up + down for up, _ in lives for down, _ in repairs]
        scale = math.lcm(*(length.denominator for length in lengths))
        return cls(tuple(lives), tuple(repairs), Fraction(math.gcd(*(int(each * scale) for each in lengths)), scale))

    def down_at(self, times: Floats) -> Floats:
        """From time 0 on. At the instant of a change, the state is that after it."""
        return (times * (1 + 1e-15) % float(self.period) >= self._life).astype(np.float64)

    def failures_by(self, times: Floats) -> Floats:
        """How often it has failed."""
        return np.floor((times - self._life) / float(self.period)) + 1

    def jumps(self, stop: float) -> Floats:
        """The times at which it fails or comes back, up to `stop` and a little further."""
        if 2 * stop > MOST_JUMPS * self.period:
            raise NotCoveredError("a block with a fixed life and repair fails too often to be followed")
        starts = np.arange(stop // float(self.period) + 2) * float(self.period)
        return np.append(starts, starts + self._life)

    @property
    def _life(self) -> float:
        if len(self.lives) * len(self.repairs) > 1:
            raise NotCoveredError("a life or repair takes one of several fixed times")
        return float(self.lives[0][0])

    def long_run_at(self, instants: Ints, scale: int) -> tuple[Floats, Floats]:
        """The chances of being down just after each instant, and of failing at it. Instants count in 1/`scale`."""
        period = int(self.period * scale)
        phases, down, failing, mean = instants % period, np.zeros(len(instants)), np.zeros(len(instants)), 0.0
        for life, life_chance in self.lives:
            for repair, repair_chance in self.repairs:
                chance, start, end = life_chance * repair_chance, int(life * scale), int((life + repair) * scale)
                down += chance * ((phases - start) // period - (phases - end) // period)
                failing += chance * (start > 0) * ((phases - start) % period == 0)
                mean += chance * (end // period)
        return (down / mean).clip(0, 1), failing / mean


def in_step(cycles: Sequence[Cycle], system: Callable[[Mapping[Cycle, Floats]], Result[Modes]]) -> Result[Modes]:
    """The long run of a system, which `system` gives for any chances that the periodic units are down."""
    if any(not repair for cycle in cycles for repair, _ in cycle.repairs):
        raise NotCoveredError("a repair may take no time", "blocks keep step with each other")
    scale = _scale(cycles)
    instants, whole = _changes(cycles, scale)
    total, outages, doubt = np.zeros(5), 0.0, 0.0
    for start in range(1, len(instants) - 1, _AT_ONCE):
        # The first of each run only gives the state before the second, and the last only the length of a stretch.
        run = instants[start - 1 : start + _AT_ONCE + 1]
        after, only_failures, only_repairs = {}, {}, {}
        for cycle in cycles:
            after[cycle], failing = cycle.long_run_at(run[:-1], scale)
            only_failures[cycle] = np.minimum(after[cycle][:-1] + failing[1:], 1.0)
            only_repairs[cycle] = np.maximum(after[cycle] - failing, 0.0)[1:]
        result = system(after)
        down, worst, best = result.value.down, system(only_failures).value.down, system(only_repairs).value.down
        # Where one block fails as another comes back, the chance that an outage begins lies between these two.
        least, most = np.diff(down).clip(0).sum(), np.minimum(worst - down[:-1], down[1:] - best).clip(0).sum()
        total += np.array(result.value)[:, 1:] @ (np.diff(run[1:]) / whole)
        outages, doubt = outages + least, doubt + most - least
    if doubt > 1e-9 * outages:
        raise NotCoveredError("a block fails in the very instant in which another is restored")
    mean, method = Modes(*total[:, None]), Method("exact", "averaged over the blocks' common period")
    return Result(mean._replace(opening=mean.opening + outages * (scale / whole)), weakest([method, result.method]))


def stretches(cycles: Sequence[Cycle], most: int) -> tuple[Floats, dict[Cycle, Floats]]:
    """The times between the changes of one common period, and each unit's chance of being down during them."""
    scale = _scale(cycles)
    instants = _changes(cycles, scale)[0][1:]
    if len(instants) > most:
        raise NotCoveredError("blocks with fixed lives and repairs have no short common period")
    return np.diff(instants) / scale, {cycle: cycle.long_run_at(instants[:-1], scale)[0] for cycle in cycles}


def _scale(cycles: Sequence[Cycle]) -> int:
    return math.lcm(*(time.denominator for cycle in cycles for time, _ in cycle.lives + cycle.repairs))


def _changes(cycles: Sequence[Cycle], scale: int) -> tuple[Ints, int]:
    """The instants in one common period at which a unit may change, with one more at each end; and that period."""
    periods = [int(cycle.period * scale) for cycle in cycles]
    whole = math.lcm(*periods)
    rows = {
        (int(life * scale) % step, step) for cycle, step in zip(cycles, periods, strict=True) for life, _ in cycle.lives
    }
    rows |= {(0, step) for step in periods}
    longest = max(life + repair for cycle in cycles for life, _ in cycle.lives for repair, _ in cycle.repairs)
    if whole + longest * scale > 2**62 or sum(whole // step for _, step in rows) > _MOST_CHANGES:
        raise NotCoveredError("blocks with fixed lives and repairs have no short common period")
    instants = np.sort(np.concatenate([np.arange(phase, whole, step) for phase, step in rows]))
    return np.concatenate([instants[-1:] - whole, instants[np.diff(instants, prepend=-1) > 0], [whole]]), whole


def _atoms(life: Life) -> Atoms:
    """Empty unless they make up the whole law."""
    times = np.unique([0.0, *life.kinks()])
    chances = life.curves(times).unreliability - np.append(0.0, life.curves(np.nextafter(times[1:], 0)).unreliability)
    if abs(chances.sum() - 1) > _ROUNDING:
        return []
    return [
        (as_typed(time), chance) for time, chance in zip(times.tolist(), chances.tolist(), strict=True) if chance > 0
    ]


def as_typed(time: float) -> Fraction:
    """As it was probably typed: 20 minutes in hours is 1/3."""
    simple = Fraction(time).limit_denominator(10**6)
    return simple if abs(simple - Fraction(time)) <= 1e-15 * time else Fraction(repr(time))


def common_period(periods: Iterable[Fraction]) -> Fraction:
    """Their least common multiple."""
    distinct = set(periods)
    return Fraction(
        math.lcm(*(each.numerator for each in distinct)), math.gcd(*(each.denominator for each in distinct))
    )
