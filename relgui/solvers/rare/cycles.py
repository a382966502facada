"""Simulates what follows a first failure until no repair is left, with the unlikely courses kept in view.

At each step every history branches into all its next moves, each weighted by its chance. Branches are then thinned out
or copied at random, by how much they promise to add to the result. The weights make up for that, so nothing is biased.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from relgui.core.progress import report
from relgui.core.result import Floats
from relgui.laws.families import Constant
from relgui.logic.cases import CaseEvaluator
from relgui.markov.chain import Bools, Ints, totals
from relgui.solvers.monte_carlo.tails import time_at_hazard
from relgui.solvers.rare.moves import NO_REPAIR, Moves
from relgui.solvers.solver import NotCoveredError

FAILURES, DOWN_TIME = -1, -2
Parts = tuple[int, ...]
"""The state of each part."""
_NODES = np.append(0.0, 2.0 ** np.arange(-24, 40, 1 / 16))
_TAIL_SHARE, _TAIL_DEPTH = 0.3, 8.0
"""This share of repair times is drawn with a cumulative hazard that is so many times the usual."""
_PLAIN_SHARE, _GUIDED_SHARE, _FATAL_SHARE = 0.25, 0.6, 0.9
_SOON = 0.3
"""A window is guessed to be longer by this share of a usual repair, as other repairs outlast the next to end."""
_MOST_STEPS = 600


@dataclass
class _Histories:
    """A column for each. `repairs` are those not yet done, oldest first; `left` is NaN until they begin."""

    runs: Ints
    weights: Floats
    now: Floats
    down: Bools
    states: Ints
    repairs: Ints
    left: Floats

    def chosen(self, columns: Ints) -> "_Histories":
        return _Histories(*(array.take(columns, axis=-1) for array in vars(self).values()))


class Cycles:
    """The cycles that begin in one state at rest, in independent runs of about `size` histories.

    `tallies` has a row for each run and a column for each of `ages`, the time since the cycle began. It tells, for each
    unit of time at rest, how many cycles end in each state at rest, how many FAILURES come, and how much DOWN_TIME.
    """

    def __init__(
        self,
        moves: Moves,
        origin: Parts,
        random: np.random.Generator,
        runs: int,
        size: int,
        until_down: bool,
        horizon: float,
    ) -> None:
        self._moves, self._origin, self._random, self._runs, self._size = moves, origin, random, runs, size
        self._until_down, self._horizon, self._usual = until_down, horizon, min(moves.usual_repair, horizon)
        self._evaluator = CaseEvaluator(moves.model.structure)
        rows = {key: row for row, key in enumerate(moves.model.parts)}
        self._planned = [rows[key] for key in moves.model.plan.parts]
        self._codes = random.integers(1 << 50, size=len(moves.down))
        # The last entry is that of NO_REPAIR.
        self._pools, self._crews, self._turns = np.array([*(each[1:] for each in moves.repairs), (-1, 0, 0)]).T
        self._limited = bool(np.isfinite(self._crews[:-1]).any())
        self.ages, self.work = _NODES * self._usual, 0
        self.tallies: dict[Parts | int, Floats] = defaultdict(lambda: np.zeros((runs, len(_NODES))))
        self._failed, self._ended = np.zeros(runs), np.zeros(runs)
        states = np.repeat(np.array(origin)[:, None], runs, axis=1)
        down, none = self._is_down(states), np.full((1, runs), NO_REPAIR)
        self.down = bool(down[0])
        histories = _Histories(np.arange(runs), np.ones(runs), np.zeros(runs), down, states, none, none * np.nan)
        for step in range(_MOST_STEPS):
            report("Simulating rare failures")
            histories = self._without_ended(self._next(histories, first=not step))
            if not len(histories.runs):
                return
        raise NotCoveredError("too many repairs follow each other for the method for rare failures")

    def _next(self, old: _Histories, *, first: bool) -> _Histories:
        """One move later. The first is made at time 0, and its weight is a rate."""
        moves, served = self._moves, self._served(old.repairs)
        self._begin_repairs(old, served)
        due = np.where(served, old.left, np.inf)
        slots, columns = due.argmin(axis=0), np.arange(len(old.runs))
        windows = np.zeros(len(slots)) if first else np.minimum(due[slots, columns], self._horizon - old.now)
        cut_off = (windows < due[slots, columns]) & (not first)
        exits = moves.exits[old.states].sum(axis=0).clip(1e-200)
        stays, lasting = -np.expm1(-exits * windows) / exits, old.weights * np.exp(-exits * windows)
        self._tally(self._origin, old.runs[cut_off], (old.now + windows)[cut_off], lasting[cut_off])
        if (down := np.flatnonzero(old.down)).size:
            ages = old.now[down] + self._waits(exits[down], windows[down])
            self._tally(DOWN_TIME, old.runs[down], ages, (old.weights * stays)[down])

        parents, numbers = moves.leaving(old.states, np.where(cut_off, NO_REPAIR, old.repairs[slots, columns]))
        at_rate, exposed = moves.at_rate[numbers], old.weights * (1.0 if first else stays)
        weights = np.where(at_rate, exposed[parents], lasting[parents]) * moves.weights[numbers]
        wanted = self._wanted(old, windows + (self._usual if first else 0.0), parents, numbers, weights)
        wanted = np.ceil(wanted) if first else wanted
        self.work += len(parents) + 10 * len(slots)
        # Each is rounded by itself: an even comb would fall in step with the pattern of the branches.
        kept = np.repeat(np.arange(len(wanted)), (wanted + self._random.random(len(wanted))).astype(np.intp))
        parents, numbers, at_rate = parents[kept], numbers[kept], at_rate[kept]

        new, columns = old.chosen(parents), np.arange(len(parents))
        new.weights = weights[kept] / wanted[kept]
        waits = np.where(at_rate, self._waits(exits[parents], windows[parents]), windows[parents])
        new.now += waits
        new.left -= served[:, parents] * waits
        new.states[moves.rows[numbers], columns] = moves.targets[numbers]
        new.repairs[slots[parents][~at_rate], columns[~at_rate]] = NO_REPAIR
        _queue(new, moves.begun[numbers].T)
        was_down, new.down = new.down, self._is_down(new.states)
        falls = new.down & ~was_down
        self._tally(FAILURES, new.runs[falls], new.now[falls], new.weights[falls])
        self._failed += totals(new.runs[falls], new.weights[falls], self._runs)
        return new.chosen(np.flatnonzero(~falls)) if self._until_down else new

    def _without_ended(self, histories: _Histories) -> _Histories:
        resting = histories.repairs[0] == NO_REPAIR
        pending = np.flatnonzero(resting)
        self._ended += totals(histories.runs[pending], histories.weights[pending], self._runs)
        while len(pending):
            state = histories.states[:, pending[0]]
            alike = (histories.states[:, pending] == state[:, None]).all(axis=0)
            found, pending = pending[alike], pending[~alike]
            self._tally(tuple(state.tolist()), histories.runs[found], histories.now[found], histories.weights[found])
        return histories.chosen(np.flatnonzero(~resting))

    def _wanted(self, old: _Histories, windows: Floats, parents: Ints, numbers: Ints, weights: Floats) -> Floats:
        """How many copies of each branch to keep. Several guesses share the effort, as any one may be far out."""
        runs, usual = old.runs[parents], self._usual

        def shares(scores: Floats, found: Floats) -> Floats:
            # Once little is left to add to what has been found, the histories die out.
            return np.asarray(scores / np.maximum(totals(runs, scores, self._runs), found).clip(1e-300)[runs])

        reach = windows + _SOON * usual
        guesses = [self._risk(old.states, reach.clip(max=usual), parents, numbers)]
        fatal = guesses[0] > 0.99
        # A long repair gives many chances, one after the other.
        longest = np.minimum(np.nan_to_num(old.left).max(axis=0), self._horizon - old.now) - windows
        guesses[0] *= np.where(self._moves.at_rate[numbers], 1.0, (longest / usual).clip(1)[parents])
        outage = 1.0 if self._until_down else (reach / usual).clip(1)[parents]
        if self._limited:
            # While it holds the last crew, failures pile up.
            queued = (self._pools[old.repairs] == self._pools[old.repairs][:, None]).sum(axis=0)
            blocked = ((queued >= self._crews[old.repairs]) & (old.repairs != NO_REPAIR)).any(axis=0)
            piling = self._risk(old.states, np.where(blocked, reach, reach.clip(max=usual)), parents, numbers)
            guesses.append(piling * np.where(blocked[parents], outage, 1.0))
        wanted = _PLAIN_SHARE * shares(weights, self._ended)
        wanted += _FATAL_SHARE * shares(weights * fatal * outage, self._failed)
        for guess in guesses:
            wanted += _GUIDED_SHARE / len(guesses) * shares(weights * guess * ~fatal, self._failed)
        return self._size * wanted

    def _risk(self, states: Ints, windows: Floats, parents: Ints, numbers: Ints) -> Floats:
        """After each move, a guess at the chance that the system goes down. It is linear in the part that moved."""
        moves, octaves = self._moves, self._moves.octaves(windows)
        # Histories in the same case are worked out once. A clash of codes would only spoil a guess.
        _, examples, cases = np.unique(
            self._codes[states].sum(axis=0) + octaves, return_index=True, return_inverse=True
        )
        risks = moves.risks[states[:, examples], octaves[examples]]
        down, slopes = risks[self._planned], np.zeros(risks.shape)
        slopes[self._planned] = moves.model.plan.birnbaum(1 - down, down)
        without = (moves.model.plan.chances(1 - down, down)[1] - slopes * risks).clip(0)
        cells = (moves.rows * len(examples)).take(numbers) + cases.take(parents)
        after = moves.risks.take((moves.targets * moves.risks.shape[1]).take(numbers) + octaves.take(parents))
        return np.asarray(without.take(cells) + slopes.take(cells) * after)

    def _served(self, repairs: Ints) -> Bools:
        if not self._limited:
            return np.asarray(repairs != NO_REPAIR)
        pools, places = self._pools[repairs], self._turns[repairs] * len(repairs) + np.arange(len(repairs))[:, None]
        ahead = sum((pool == pools) & (place < places) for pool, place in zip(pools, places, strict=True))
        return np.asarray(ahead < self._crews[repairs])

    def _begin_repairs(self, histories: _Histories, served: Bools) -> None:
        """Draw their lengths. Long ones are drawn too often, as the failures may come from the far tail."""
        cells = np.flatnonzero(served & np.isnan(histories.left))
        repairs = histories.repairs.take(cells)
        for number in np.flatnonzero(np.bincount(repairs)):
            own, law = cells[repairs == number], self._moves.repairs[number].law
            if isinstance(law, Constant):
                histories.left.put(own, law.duration)
                continue
            depths = np.where(self._random.random(len(own)) < _TAIL_SHARE, _TAIL_DEPTH, 1.0)
            hazards = self._random.exponential(depths)
            histories.left.put(own, time_at_hazard(law, hazards).clip(max=self.ages[-1]))
            excess = 1 - _TAIL_SHARE + _TAIL_SHARE / _TAIL_DEPTH * np.exp(hazards * (1 - 1 / _TAIL_DEPTH))
            np.divide.at(histories.weights, own % len(histories.runs), excess)

    def _waits(self, rates: Floats, windows: Floats) -> Floats:
        """Exponential times, given that they end within the windows."""
        return np.minimum(-np.log1p(self._random.random(len(rates)) * np.expm1(-rates * windows)) / rates, windows)

    def _is_down(self, states: Ints) -> Bools:
        working = dict(zip(self._moves.model.parts, ~self._moves.down[states], strict=True))
        return ~self._evaluator.working(working, states.shape[1])

    def _tally(self, what: Parts | int, runs: Ints, ages: Floats, weights: Floats) -> None:
        """Each weight is shared between the two nearest ages, which keeps the mean."""
        if weights.any():
            share, cells = np.modf(np.interp(ages, self.ages, np.arange(len(_NODES))).clip(max=len(_NODES) - 1.5))
            cells, tally = runs * len(_NODES) + cells.astype(np.intp), self.tallies[what].reshape(-1)
            tally += totals(cells, weights * (1 - share), len(tally)) + totals(cells + 1, weights * share, len(tally))


def _queue(histories: _Histories, begun: Ints) -> None:
    """Put these repairs last, and close the gaps."""
    repairs, left = np.vstack([histories.repairs, begun]), np.vstack([histories.left, np.full(begun.shape, math.nan)])
    there = repairs != NO_REPAIR
    places = np.cumsum(there, axis=0)
    shape = (int(places.max(initial=1)), repairs.shape[1])
    cells = ((places - 1) * shape[1] + np.arange(shape[1]))[there]
    histories.repairs, histories.left = np.full(shape, NO_REPAIR), np.full(shape, math.nan)
    histories.repairs.put(cells, repairs[there])
    histories.left.put(cells, left[there])
