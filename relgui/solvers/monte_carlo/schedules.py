"""What happens by the calendar, in many histories at once: tests that find hidden failures, and planned outages."""

from collections.abc import Sequence

import numpy as np

from relgui.core.result import Floats
from relgui.markov.chain import Bools, Ints
from relgui.solvers.monte_carlo.estimates import ROUNDING
from relgui.solvers.monte_carlo.pieces import CrewUser, Orders, Piece, Step, Timed, UnitLaws, Units, enough
from relgui.solvers.schedules import Schedule


def next_time(schedule: Schedule, times: Floats, past: Floats, ahead: Floats) -> Floats:
    """The schedule's first instant from each of `times` on that is later than `past`.

    Each history's calendar is `ahead` of its own time by that much.
    """
    firsts, intervals = np.array(schedule.rows).T[:, :, None]
    firsts = np.where(ahead > 0, (firsts - np.fmod(ahead, intervals)) % intervals, firsts)
    with np.errstate(over="ignore"):
        due = np.ceil((times / ROUNDING - firsts) / intervals)
        unused = np.floor((past * ROUNDING - firsts) / intervals) + 1
        return np.asarray(np.maximum((firsts + np.maximum(due, unused).clip(0) * intervals).min(axis=0), times))


class HiddenUnits(Units):
    """Units whose repair begins only when the next time of a schedule finds them failed."""

    def __init__(
        self,
        laws: UnitLaws,
        copies: int,
        histories: Ints,
        random: np.random.Generator,
        schedule: Schedule,
        ahead: Floats,
    ) -> None:
        super().__init__(laws, copies, 1, histories, random)
        self._schedule, self._ahead = schedule, ahead
        self._hidden, self._found_at = np.zeros(self.due.shape, bool), np.full(self.due.shape, -np.inf)

    def steps(self) -> Ints:
        return np.where(self._hidden, Step.TEST, Step.CHANCE)

    def fire(self, hit: Bools, now: Floats) -> None:
        found = np.flatnonzero(hit & self._hidden)
        super().fire(hit & ~self._hidden, now)
        if len(found):
            self._hidden.put(found, False)
            self._found_at.put(found, now[found % len(now)])
            super()._await_repair(found, now)

    def waiting_since(self) -> Floats:
        return np.where(self._hidden, np.inf, super().waiting_since())

    def _await_repair(self, cells: Ints, now: Floats) -> None:
        columns = cells % len(now)
        self._hidden.put(cells, True)
        self.due.put(cells, next_time(self._schedule, now[columns], self._found_at.take(cells), self._ahead[columns]))


class PlannedOutage(Timed):
    """Down for `duration` from each time of a schedule. Outages that meet are one."""

    def __init__(self, schedule: Schedule, duration: float, ahead: Floats) -> None:
        self._schedule, self._duration, self._ahead = schedule, duration, ahead
        count = len(ahead)
        self._out, self._ending = np.zeros(count, bool), np.zeros((1, count), bool)
        self.due = next_time(schedule, np.zeros(count), np.full(count, -np.inf), ahead)[None]

    def settle(self, orders: Orders) -> Bools:
        return ~self._out

    def steps(self) -> Ints:
        return np.where(self._ending, Step.OUTAGE_ENDS, Step.OUTAGE_BEGINS)

    def fire(self, hit: Bools, now: Floats) -> None:
        chosen = np.flatnonzero(hit)
        times, begins = now[chosen], ~self._ending[0, chosen]
        following, ends = next_time(self._schedule, times, times, self._ahead[chosen]), times + self._duration
        self._out[chosen], self._ending[0, chosen] = begins, begins & (ends * ROUNDING < following)
        self.due[0, chosen] = np.where(self._ending[0, chosen], ends, following)


class TestedUnits(Piece, CrewUser):
    """The copies of a tested block. Each is down while any of its `kinds` of failure lasts, and in a planned outage.

    A crew that works on a copy repairs all that has been found in it, side by side.
    """

    def __init__(
        self,
        kinds: Sequence[Units],
        outage: PlannedOutage | None,
        need: int,
        short_share: float,
        random: np.random.Generator,
    ) -> None:
        self._kinds, self._outage, self._need = kinds, outage, need
        self._short_share, self._random = short_share, random
        shape = kinds[0].due.shape
        self._down, self._short, self._since = np.zeros(shape, bool), np.zeros(shape, bool), np.full(shape, np.inf)
        self._in_service = np.ones(shape[1], bool)

    def settle(self, orders: Orders) -> Bools:
        for kind in self._kinds:
            kind.settle(orders)
        was_down, self._down = self._down, np.any([kind.failed() for kind in self._kinds], axis=0)
        if self._short_share:
            fresh = np.flatnonzero(self._down & ~was_down)
            self._short.put(fresh, self._random.random(len(fresh)) < self._short_share)
        if self._outage is not None:
            self._in_service = self._outage.settle(orders)
        return enough(~self._down | self._short, self._need) & self._in_service

    def shorted(self, count: int) -> Bools:
        return enough(self._down & self._short, self._need) & self._in_service

    def wait_for_crews(self) -> None:
        for kind in self._kinds:
            kind.wait_for_crews()

    def waiting_since(self) -> Floats:
        since = np.min([kind.waiting_since() for kind in self._kinds], axis=0)
        self._since = np.where(np.isfinite(since), np.minimum(since, self._since), np.inf)
        return self._since

    def serve(self, served: Bools, now: Floats) -> None:
        for kind in self._kinds:
            kind.serve(served & np.isfinite(kind.waiting_since()), now)
