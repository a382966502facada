"""Tested blocks, and an oracle for them: the whole Markov chain by enumeration, with matrix exponentials."""

import itertools
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from relgui.model.part import ProofTest
from tests.spared import exponential, gamma, unit


def proved(life, interval, repair=None, dormant=None, **test):
    return unit(life, repair, dormant, test=ProofTest(interval, **test))


def saw_average(exposure):
    return 1 + math.expm1(-exposure) / exposure


class Block(NamedTuple):
    """Its laws are gamma laws with `phases`. Times are multiples of 1/4, so that they are exact."""

    rate: float
    repair: float | None = None
    interval: float = 1
    first: float = 1
    detected: float = 0
    coverage: float = 1
    overhaul: float | None = None
    duration: float = 0
    phases: tuple[int, int] = (1, 1)

    def fields(self):
        laws = [
            rate and (exponential(rate) if count == 1 else gamma(count, 1 / rate))
            for rate, count in zip(self[:2], self.phases, strict=True)
        ]
        return unit(*laws, test=ProofTest(*self[2:8]))

    def shares(self):
        hidden = 1 - self.detected
        return self.detected, hidden * self.coverage, hidden * (1 - self.coverage)

    def finds(self, time):
        """For each kind of failure, whether a test at this time finds it."""
        overhaul = bool(self.overhaul and time > 0 and time % self.overhaul == 0)
        return False, overhaul or (time >= self.first and (time - self.first) % self.interval == 0), overhaul

    def is_out(self, time, since=0):
        return any(self.finds(time - back)[1] for back in np.arange(since, self.duration, 0.25))


def followed(blocks, works, stop, crews=math.inf, until_failure=False):
    """A row for each quarter up to `stop`: the chance of being down just before it, and the integrals of that chance,
    of the failure flow and of the flow of undetected failures. With `until_failure`, the integrals are of R and
    of the density."""
    kinds = [(b, kind, share) for b, block in enumerate(blocks) for kind, share in enumerate(block.shares()) if share]
    # Each kind is up in a phase from 0, hidden at -1, or in a phase of repair from -2 down.
    ranges = [range(-1 - blocks[b].phases[1] * bool(blocks[b].repair), blocks[b].phases[0]) for b, _, _ in kinds]
    states = list(itertools.product(*ranges))
    number, size = {state: index for index, state in enumerate(states)}, len(states)

    def is_up(state, out):
        failed = {b for (b, _, _), own in zip(kinds, state, strict=True) if own < 0}
        return works([not (b in failed or out[b]) for b in range(len(blocks))])

    @cache
    def quarter(out):
        rates = np.zeros((size + 3, size + 3))
        for source, state in enumerate(states):
            rates[source, size] = until_failure or not is_up(state, out)
            waiting = sorted({b for (b, _, _), own in zip(kinds, state, strict=True) if own < -1})
            for place, ((b, kind, share), own) in enumerate(zip(kinds, state, strict=True)):
                block, moved = blocks[b], lambda phase, s=state, p=place: (*s[:p], phase, *s[p + 1 :])
                if own == block.phases[0] - 1:
                    rate, after = block.rate * share, moved(-1 if kind else -2 if block.repair else 0)
                    if is_up(state, out) and not is_up(moved(-1), out):
                        rates[source, size + 1 :] += rate, rate * bool(kind)
                        after = None if until_failure else after
                elif own >= 0:
                    rate, after = block.rate, moved(own + 1)
                elif own < -1 and waiting.index(b) < crews:
                    rate, after = block.repair, moved(0 if own == -1 - block.phases[1] else own - 1)
                else:
                    continue
                rates[source, source] -= rate
                if after:
                    rates[source, number[after]] += rate
        return expm(rates / 4), np.array([not is_up(state, out) for state in states])

    @cache
    def found(due):
        return [number[tuple(d[0] if d and own == -1 else own for d, own in zip(due, s, strict=True))] for s in states]

    chances, rows = np.zeros(size + 3), []
    chances[number[(0,) * len(kinds)]] = 1
    for time in np.arange(0, stop, 0.25):
        due = tuple(blocks[b].finds(time)[kind] and (-2 if blocks[b].repair else 0,) for b, kind, _ in kinds)
        chances[:size] = np.bincount(found(due), chances[:size], size)
        chances = chances @ quarter(tuple(block.is_out(time) for block in blocks))[0]
        down = quarter(tuple(block.is_out(time + 0.25, 0.25) for block in blocks))[1]
        rows.append([chances[:size] @ down, *chances[size:]])
    return np.array(rows)
