"""Failures at a constant rate, with no repair time, an exponential one or a constant one: closed forms."""

import math
from collections import deque
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.core.result import Floats, Result
from relgui.laws.breakpoints import Breakpoints
from relgui.laws.families import Constant, Exponential
from relgui.solvers.modes import Modes
from relgui.solvers.process import Process
from relgui.solvers.schedules import JUST_AFTER, JUST_BEFORE, MOST_IN_A_PERIOD, MOST_INSTANTS, Schedule
from relgui.solvers.solver import NotCoveredError

SHORT_REPAIR = 0.1
"""The failure rate times a constant repair time, up to which all has settled after `_SETTLED_REPAIRS` of them."""
_SETTLED_REPAIRS = 12
_SETTLED = 1e-12


class ShortRepair(Process):
    """A unit whose failures are found at once, and whose repair takes a constant time that is short, or none."""

    def __init__(self, rate: float, duration: float) -> None:
        self._rate, self._duration, self._down = rate, duration, rate * duration / (1 + rate * duration)

    def at(self, times: Floats) -> Result[Modes]:
        down, early = np.full(len(times), self._down), times < _SETTLED_REPAIRS * self._duration
        if early.any():
            # It is up after k repairs if it has failed k times while it ran for the rest of the time.
            counts = np.arange(1, _SETTLED_REPAIRS)[:, None]
            exposures = self._rate * (times[early] - counts * self._duration).clip(0)
            again = exposures**counts * np.exp(-exposures) / np.cumprod(counts, axis=0)
            down[early] = -np.expm1(-self._rate * times[early]) - again.sum(axis=0)
        return Result(Modes.of(1 - down, down, self._rate * (1 - down)))

    with_flows = at

    def breakpoints(self, stop: float) -> Breakpoints:
        return Breakpoints(np.empty(0), self._duration * np.arange(1.0, 5.0))

    def long_run(self) -> Result[Modes]:
        return self.at(np.array([math.inf]))

    def settling_time(self) -> float | None:
        return _SETTLED_REPAIRS * self._duration or None


class _History(NamedTuple):
    """`states` has the chances of being up, failed unseen and in repair, just after each of `times`.

    Those are time 0, the `tests`, and the `returns` from repairs of constant duration.
    """

    stop: float
    tests: Floats
    returns: Floats
    times: Floats
    states: Floats


class HiddenAtConstantRate:
    """Failures that only the instants of a schedule find."""

    def __init__(self, rate: float, repair: Exponential | Constant, schedule: Schedule) -> None:
        self._rate, self._schedule = rate, schedule
        self._repair_rate = repair.rate if isinstance(repair, Exponential) else 0.0
        self._duration = repair.duration if isinstance(repair, Constant) else 0.0
        self._history = _History(-1.0, *np.zeros((4, 0)))

    def with_flows(self, times: Floats) -> Result[Modes]:
        stop = float(times.max(initial=0.0))
        if self._schedule.count(stop) > MOST_IN_A_PERIOD and self._settled is not None:
            period = float(self._schedule.period)
            return self._at(times, period * np.ceil((times - self._settled) / period - 1).clip(0))
        if stop > self._history.stop:
            further = max(stop, 4 * self._history.stop)
            self._history = self._followed(further if self._schedule.count(further) < MOST_IN_A_PERIOD else stop)
        return self._at(times)

    def in_long_run(self, times: Floats) -> Result[Modes]:
        if self._settled is None:
            raise NotCoveredError("a tested part does not settle into a short period")
        return self._at(self._settled + times % float(self._schedule.period))

    @cached_property
    def _settled(self) -> float | None:
        """The start of a period that is like all later ones. The history goes on beyond its end."""
        schedule = self._schedule
        try:
            phases, period = schedule.phases(), float(schedule.period)
        except NotCoveredError:
            return None
        probes = phases + np.diff(phases, append=phases[0] + period) / math.e
        periods = 2 + math.ceil((schedule.start + self._duration) / period)
        while schedule.count(stop := (2 * periods + 2) * period) <= MOST_INSTANTS:
            if stop > self._history.stop:
                self._history = self._followed(stop)
            half, whole = (np.array(self._at(probes + count * period).value[:2]) for count in (periods, 2 * periods))
            if np.all(np.abs(whole - half) <= _SETTLED * whole):
                return 2 * periods * period
            periods *= 2
        return None

    def _at(self, times: Floats, skipped: Floats | float = 0.0) -> Result[Modes]:
        """`skipped` is a whole number of periods for each time."""
        history = self._history
        last = np.searchsorted(history.tests, times * JUST_BEFORE - skipped)
        if len(history.returns):
            last += np.searchsorted(history.returns, times * JUST_AFTER - skipped)
        up, hidden, repairing = history.states.take(last, axis=1)
        lasting, failing, back = self._chances(np.maximum(times - skipped - history.times[last], 0.0))
        working = up * lasting + repairing * back
        return Result(Modes.of(working, hidden + up * failing + repairing * (1 - back), self._rate * working))

    def _chances(self, lengths: Floats) -> tuple[Floats, Floats, Floats]:
        """Over these times: that it stays up, that it fails, and that it is up after being in an exponential repair."""
        rate, repair_rate = self._rate, self._repair_rate
        lasting, failing = np.exp(-rate * lengths), -np.expm1(-rate * lengths)
        if not repair_rate:
            return lasting, failing, np.zeros(len(lengths))
        gap = abs(repair_rate - rate)
        window = np.expm1(-gap * lengths) / -gap if gap else lengths
        return (
            lasting,
            failing,
            repair_rate * window * (lasting if rate < repair_rate else np.exp(-repair_rate * lengths)),
        )

    def _followed(self, stop: float) -> _History:
        tests = self._schedule.instants(stop)
        returns = tests + self._duration if self._duration else tests[:0]
        order = np.argsort(np.append(tests * JUST_AFTER, returns * JUST_BEFORE), kind="stable")
        times = np.append(0.0, np.append(tests, returns)[order])
        lengths = np.diff(times).clip(0)
        steps = (order < len(tests), *self._chances(lengths), np.exp(-self._repair_rate * lengths))
        states, found = [(1.0, 0.0, 0.0)], deque[float]()
        for is_test, lasting, failing, back, unfinished in zip(*(each.tolist() for each in steps), strict=True):
            up, hidden, repairing = states[-1]
            hidden += up * failing + repairing * max(1 - unfinished - back, 0.0)
            up, repairing = up * lasting + repairing * back, repairing * unfinished
            if not is_test:
                done = found.popleft()
                up, repairing = up + done, max(repairing - done, 0.0) if found else 0.0
            elif self._duration or self._repair_rate:
                found.append(hidden)
                hidden, repairing = 0.0, repairing + hidden
            else:
                up, hidden = up + hidden, 0.0
            total = up + hidden + repairing
            states.append((up / total, hidden / total, repairing / total))
        return _History(stop, tests, returns, times, np.array(states).T.copy())
