"""How many histories are simulated: as many as a fixed amount of work allows, so that a result can be repeated."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

import numpy as np

from relgui.core.problems import InputError
from relgui.core.progress import report

SEED = 1
FEWEST_HISTORIES = 400
MOST_HISTORIES = 200_000
WORK = 4e8
"""Counted in array entries that are visited."""
HEAVY_WORK = 5.0
"""How many times as much is spent where heavy tails make histories long."""
_CALL = 2500
"""What a visit to an array costs before its first entry."""
_OVERRUN = 4
_LARGEST_BATCH = 20_000
_MOST_ENTRIES = 15_000_000
Outcome = TypeVar("Outcome")
MOST_UNITS = 10_000
_run: ContextVar[tuple[int, float]] = ContextVar("run", default=(0, 1.0))


@contextmanager
def short_run(number: int, share: float) -> Iterator[None]:
    """Simulations inside do this share of their usual work, with random numbers that no other `number` gets."""
    token = _run.set((1 + number, share))
    try:
        yield
    finally:
        _run.reset(token)


def random_numbers() -> np.random.Generator:
    return np.random.default_rng(SEED + _run.get()[0])


def work_share() -> float:
    return _run.get()[1]


class TooLongError(InputError):
    """Even the fewest histories take too much work."""


class NoOutageError(InputError):
    """The system was never down in any history."""


def affordable_events(calls: int, entries: int) -> float:
    """How long a history may be, if a fair number of them are to be followed."""
    return WORK / 4 / (calls * _CALL + entries * FEWEST_HISTORIES)


class Effort:
    """The random numbers of one simulation, and the work that it has taken."""

    def __init__(self, task: str, work: float = 1.0) -> None:
        self.random = random_numbers()
        self.calls = self.entries = 0.0
        self.widest = 1
        self._task, self._limit, self._expected = task, _OVERRUN * work * WORK, work_share() * work * WORK

    def spend(self, calls: float, entries: float) -> None:
        self.calls, self.entries = self.calls + calls, self.entries + entries
        report(self._task, min(self._work / self._expected, 0.99))
        if self._work > self._limit:
            raise TooLongError(f"{self._task} takes too many events.")

    def in_batches(self, run: Callable[[int], Outcome], *, bounded: bool = False) -> list[Outcome]:
        """`run` simulates a number of histories. The first batch shows how many more can be afforded.

        If it is `bounded`, a later batch that takes too long also ends the whole with a TooLongError.
        """
        outcomes = [run(FEWEST_HISTORIES)]
        # No later batch is left out: it would take the long histories with it.
        self._limit = 2 * self._limit if bounded else np.inf
        overhead, each = 1.5 * _CALL * self.calls, max(self.entries / FEWEST_HISTORIES, 1.0)
        largest = max(min(_LARGEST_BATCH, _MOST_ENTRIES // self.widest), FEWEST_HISTORIES)
        # Where histories are cheap, a short run can afford more than its share of them.
        most = min(4 * work_share(), 1) * MOST_HISTORIES
        left, wanted, counts = self._expected - self._work, most - FEWEST_HISTORIES, []
        while (count := int(min(largest, wanted, (left - overhead) / each))) >= FEWEST_HISTORIES:
            counts.append(count)
            left, wanted = left - overhead - count * each, wanted - count
        self._expected -= left
        return outcomes + [run(count) for count in counts]

    @property
    def _work(self) -> float:
        return self.calls * _CALL + self.entries


def check_copies(units: int) -> None:
    if units > MOST_UNITS:
        raise InputError(f"This needs simulation, which follows at most {MOST_UNITS:,} copies or units one by one.")
