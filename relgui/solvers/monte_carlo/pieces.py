"""Units, Markov graphs and structures in many histories at once. The last axis of every array is the history."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from relgui.core.result import Floats
from relgui.laws.integrals import cumulative_hazard
from relgui.laws.life import Life
from relgui.logic.cases import CaseEvaluator
from relgui.markov.chain import Bools, Chain, Ints
from relgui.solvers.monte_carlo.tails import time_at_hazard

Draw = Callable[[Ints], Floats]
"""Gives an independent random time for each of these histories."""


class Orders(NamedTuple):
    """Where a piece is to run and not wait, and whether it keeps its age if that is a change."""

    running: Bools
    keeping_age: Bools
    now: Floats
    demanded: Bools | None = None
    """Where a switch has just turned to it, so that it may fail to start."""


class Step(IntEnum):
    """The events of one instant come in this order."""

    OUTAGE_ENDS = 0
    CHANCE = 1
    """Whatever no schedule brings about, such as a failure or the end of a repair."""
    OUTAGE_BEGINS = 2
    TEST = 3


class Piece(ABC):
    """All its arrays are attributes, so that `keep` finds them."""

    @abstractmethod
    def settle(self, orders: Orders) -> Bools:
        """Begin to run or to wait as told, and react to what has happened. Says where it is not open."""

    def shorted(self, count: int) -> Bools:
        return np.zeros(count, bool)

    def keep(self, histories: Ints) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, value.take(histories, axis=-1))


class Timed(Piece):
    """`due` holds the time of the next event in each of its rows."""

    due: Floats

    @abstractmethod
    def fire(self, hit: Bools, now: Floats) -> None:
        """Carry out the events that are due."""

    def steps(self) -> Ints:
        """The `Step` of each event in `due`."""
        return np.array(Step.CHANCE)


class CrewUser(ABC):
    """The copies of a block, as the crews see them."""

    @abstractmethod
    def wait_for_crews(self) -> None:
        """Let its repairs run only while `serve` allows."""

    @abstractmethod
    def waiting_since(self) -> Floats:
        """When each copy asked for a crew; infinite for those that need none."""

    @abstractmethod
    def serve(self, served: Bools, now: Floats) -> None: ...


@dataclass(frozen=True)
class UnitLaws:
    """`ageing` holds the dormant law and the life, for a unit that keeps its age. If they are one, it is `hot`.

    `first_life` stands in for the life that begins at time 0. With the chance `immune`, a unit never fails at all.
    """

    life: Draw
    dormant: Draw | None = None
    repair: Draw | None = None
    short_share: float = 0.0
    ageing: tuple[Life | None, Life] | None = None
    hot: bool = False
    first_life: Draw | None = None
    start_failure: float = 0.0
    immune: float = 0.0


class Units(Timed, CrewUser):
    """The copies of a block, a row each."""

    def __init__(self, laws: UnitLaws, copies: int, need: int, histories: Ints, random: np.random.Generator) -> None:
        self._histories, count = histories, len(histories)
        self._laws, self._need, self._random, self._started = laws, need, random, False
        self._crewed = False
        shape = (copies, count)
        self.due, self._left, self._failed_at = np.full(shape, np.inf), np.zeros(shape), np.zeros(shape)
        self._down, self._short, self._served = np.zeros(shape, bool), np.zeros(shape, bool), np.zeros(shape, bool)
        self._running = np.zeros(count, bool)
        self._immune = random.random(shape if laws.immune else (0, count)) < laws.immune
        ages = shape if laws.ageing else (0, count)
        self._born, self._exposure = np.zeros(ages), np.zeros(ages)

    def settle(self, orders: Orders) -> Bools:
        running, now = orders.running | self._laws.hot, orders.now
        changed = running != self._running if self._started else np.ones(len(now), bool)
        if changed.any():
            chosen = np.flatnonzero(changed & ~self._down)
            if self._laws.ageing and self._started:
                self._age(chosen, now)
                self._exposure.put(chosen[~orders.keeping_age[chosen % len(now)]], 0.0)
            self._running = running
            self._begin(chosen, now)
            self._started = True
        if self._laws.start_failure and orders.demanded is not None:
            asked = np.flatnonzero(orders.demanded & ~self._down)
            self._fail(asked[self._random.random(len(asked)) < self._laws.start_failure], now)
        return enough(~self._down | self._short if self._laws.short_share else ~self._down, self._need)

    def shorted(self, count: int) -> Bools:
        return enough(self._down & self._short, self._need)

    def failed(self) -> Bools:
        return self._down

    def fire(self, hit: Bools, now: Floats) -> None:
        failing, repaired = np.flatnonzero(hit & ~self._down), np.flatnonzero(hit & self._down)
        self._fail(failing, now)
        if len(repaired):
            self._down.put(repaired, False)
            self._served.put(repaired, False)
            if self._laws.ageing:
                self._exposure.put(repaired, 0.0)
            self._begin(repaired, now)

    def wait_for_crews(self) -> None:
        self._crewed = self._laws.repair is not None

    def waiting_since(self) -> Floats:
        return np.where(self._down & self._crewed, self._failed_at, np.inf)

    def serve(self, served: Bools, now: Floats) -> None:
        paused, resumed = np.flatnonzero(self._served & ~served), np.flatnonzero(served & ~self._served)
        self._left.put(paused, self.due.take(paused) - now[paused % len(now)])
        self.due.put(paused, np.inf)
        self.due.put(resumed, now[resumed % len(now)] + self._left.take(resumed))
        self._served = served

    def _fail(self, cells: Ints, now: Floats) -> None:
        """`cells` count through the rows, one after the other."""
        if not len(cells):
            return
        self._down.put(cells, True)
        if self._laws.short_share:
            self._short.put(cells, self._random.random(len(cells)) < self._laws.short_share)
        self._await_repair(cells, now)

    def _await_repair(self, cells: Ints, now: Floats) -> None:
        columns = cells % len(now)
        repair, times = self._laws.repair, now[columns]
        lengths = np.full(len(cells), np.inf) if repair is None else repair(self._histories[columns])
        self.due.put(cells, np.inf if self._crewed else times + lengths)
        if self._crewed:
            self._left.put(cells, lengths)
            self._failed_at.put(cells, times)

    def _begin(self, cells: Ints, now: Floats) -> None:
        laws, running = self._laws, self._running[cells % len(now)]
        life = laws.life if self._started else laws.first_life or laws.life
        for runs, chosen in enumerate((cells[~running], cells[running])):
            if not len(chosen):
                continue
            draw, law = life if runs else laws.dormant, laws.ageing[runs] if laws.ageing else None
            columns = chosen % len(now)
            times = now[columns]
            if law is not None and (self._started or not runs or laws.first_life is None):
                lengths = self._remaining(law, chosen, times)
            else:
                lengths = np.full(len(chosen), np.inf) if draw is None else draw(self._histories[columns])
            if laws.immune:
                lengths = np.where(self._immune.take(chosen), np.inf, lengths)
            self.due.put(chosen, times + lengths)
            self._fail(chosen[lengths <= 0], now)

    def _age(self, cells: Ints, now: Floats) -> None:
        """Note the cumulative hazard that these units have lived through."""
        running = self._running[cells % len(now)]
        for law, chosen in zip(self._laws.ageing or (), (cells[~running], cells[running]), strict=True):
            if law is not None and len(chosen):
                ages = (now[chosen % len(now)] - self._born.take(chosen)).clip(0, 1e300)
                reached = cumulative_hazard(*law.curves(ages)[:2])
                self._exposure.put(chosen, np.maximum(reached, self._exposure.take(chosen)))

    def _remaining(self, law: Life, cells: Ints, times: Floats) -> Floats:
        exposure = self._exposure.take(cells)
        levels = np.concatenate([exposure, exposure + self._random.exponential(size=len(cells))])
        ages, ends = np.split(time_at_hazard(law, levels), 2)
        ages = np.where(exposure > 0, ages, 0.0)
        self._born.put(cells, times - ages)
        return np.asarray(ends - ages.clip(max=1e300))


class MarkovPiece(Timed):
    """A Markov graph as a block. It starts when it first runs, and stands still while it waits in an up state."""

    def __init__(self, chain: Chain, count: int, random: np.random.Generator) -> None:
        self._chain, self._random = chain, random
        firsts = np.searchsorted(chain.sources, np.arange(chain.size + 1))
        # Each state's transitions share out the stretch from its number to the next.
        shares = np.cumsum(chain.weights / chain.exits[chain.sources])
        self._choices = (chain.sources + shares - np.append(0.0, shares)[firsts[chain.sources]], firsts[1:] - 1)
        self._state = random.choice(chain.size, count, p=chain.initial)
        self._started, self._moving = np.zeros(count, bool), np.zeros(count, bool)
        self.due = np.full((1, count), np.inf)

    def settle(self, orders: Orders) -> Bools:
        running, now = orders.running, orders.now
        self._started = self._started | running
        up = self._chain.up[self._state] | ~self._started
        moving = running | ~up
        waking = np.flatnonzero(moving & ~self._moving)
        with np.errstate(divide="ignore"):
            stays = self._random.exponential(size=len(waking)) / self._chain.exits[self._state[waking]]
        self.due[0, waking] = now[waking] + stays
        self.due[0, ~moving] = np.inf
        self._moving = moving
        return np.asarray(up)

    def fire(self, hit: Bools, now: Floats) -> None:
        (ends, lasts), states = self._choices, self._state[hit[0]]
        chosen = np.searchsorted(ends, states + self._random.random(len(states)), side="right")
        self._state[hit[0]] = self._chain.targets[np.minimum(chosen, lasts[states])]
        self._moving[hit[0]] = False


class Several(Piece):
    """`need` of some independent copies of a diagram."""

    def __init__(self, copies: Sequence[Piece], need: int) -> None:
        self._copies, self._need = copies, need

    def settle(self, orders: Orders) -> Bools:
        return np.asarray(np.sum([copy.settle(orders) for copy in self._copies], axis=0) >= self._need)

    def shorted(self, count: int) -> Bools:
        return np.asarray(np.sum([copy.shorted(count) for copy in self._copies], axis=0) >= self._need)


class Wiring(Piece):
    """Pieces in a structure. A whole diagram has `crews` for its `users`, who are in their order of service."""

    def __init__(
        self,
        evaluator: CaseEvaluator,
        parts: dict[str, Piece],
        crews: int | None,
        users: Sequence[CrewUser],
        first_come: bool = False,
    ) -> None:
        self._first_come = first_come and bool(users)
        self._evaluator, self._parts, self._crews, self._users = evaluator, parts, crews, users
        for user in users:
            user.wait_for_crews()

    def settle(self, orders: Orders) -> Bools:
        working, now = {key: part.settle(orders) for key, part in self._parts.items()}, orders.now
        free = np.full(len(now), self._crews or 0)
        if self._first_come:
            since = [user.waiting_since() for user in self._users]
            served = np.split(_earliest(np.vstack(since), free), np.cumsum([len(each) for each in since])[:-1])
            for user, rows in zip(self._users, served, strict=True):
                user.serve(rows, now)
        for user in () if self._first_come else self._users:
            user.serve(rows := _earliest(user.waiting_since(), free), now)
            free = free - rows.sum(axis=0)
        return self._evaluator.working(working, len(now))

    def shorted(self, count: int) -> Bools:
        return self._evaluator.working({key: part.shorted(count) for key, part in self._parts.items()}, count)


def enough(rows: Bools, need: int) -> Bools:
    return np.asarray(rows[0] if len(rows) == 1 else rows.sum(axis=0) >= need)


def _earliest(times: Floats, counts: Ints) -> Bools:
    """In each column, so many of the earliest finite times. Of equal ones, the upper comes first."""
    places = 0 if len(times) == 1 else times.argsort(axis=0, kind="stable").argsort(axis=0)
    return np.asarray(np.isfinite(times) & (places < counts))
