"""State probabilities from dense matrices: one short step, squared again and again.

Only non-negative numbers are added and multiplied, so the smallest probability is as accurate as the largest, and
doubling the time costs one more product.
"""

import math
from collections.abc import Iterator

import numpy as np

from relgui.core.progress import report
from relgui.core.result import Floats
from relgui.markov.chain import MOST_SMALL, Chain

MOST_BYTES = 800_000_000
MOST_JUMPS = 171
"""More jumps than this in one step have a chance below the smallest float."""
# Among 2^10 slices of a step, even MOST_JUMPS jumps all but never put more than 12 into one.
_HALVINGS, _TERMS = 10, 12


class Squaring:
    """Keeps the transition matrices over 1, 2, 4, ... steps; a time is put together from its binary digits."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        jump = np.zeros((chain.size, chain.size))
        jump[chain.sources, chain.targets] = chain.weights
        if chain.stay is not None:
            self._step = 1.0
            np.fill_diagonal(jump, chain.stay)
            self._powers = [(_stochastic(jump), False)]
            return
        # A power of two, so that times divide by it without rounding.
        self._step = math.ldexp(1.0, -math.frexp(chain.exits.max())[1])
        jump *= self._step
        np.fill_diagonal(jump, 1 - chain.exits * self._step)
        after_jumps = [chain.initial]
        for _ in range(min(MOST_JUMPS, chain.size + 20)):
            after_jumps.append(after_jumps[-1] @ jump)
        self._after_jumps = np.array(after_jumps)
        self._powers = [(_over_one_step(jump), False)]

    def states(self, times: Floats) -> Floats:
        """A row of state probabilities for each time."""
        with np.errstate(over="ignore"):
            fractions, steps = np.modf(np.minimum(times / self._step, np.finfo(np.float64).max))
        rows = self._within_step(fractions)
        for _, (power, settled) in zip(range(math.frexp(steps.max(initial=0.0))[1]), self._squares(), strict=False):
            if settled:
                rows[steps > 0] = rows[steps > 0] @ power
                break
            odd, steps = np.modf(steps / 2)
            chosen = odd.nonzero()[0]
            rows[chosen] = rows[chosen] @ power
        return _stochastic(rows)

    def sums(self, values: Floats, steps: Floats) -> Floats:
        """In discrete time: the expected sum of each column of `values` over the steps before each of these."""
        rows, sums = np.tile(self._chain.initial, (len(steps), 1)), np.zeros((len(steps), values.shape[1]))
        for _, (power, settled) in zip(range(math.frexp(steps.max(initial=0.0))[1]), self._squares(), strict=False):
            # `values` hold the sums over as many steps as this power takes.
            if settled:
                first, later = rows @ values, rows @ power @ values
                return np.asarray(sums + (steps > 0)[:, None] * first + (steps - 1).clip(0)[:, None] * later)
            odd, steps = np.modf(steps / 2)
            chosen = odd.nonzero()[0]
            sums[chosen] += rows[chosen] @ values
            rows[chosen] = rows[chosen] @ power
            values = values + power @ values
        return sums

    def _within_step(self, fractions: Floats) -> Floats:
        if self._chain.discrete:
            return np.tile(self._chain.initial, (len(fractions), 1))
        poisson = np.ones((len(fractions), len(self._after_jumps)))
        poisson[:, 1:] = fractions[:, None] / np.arange(1, len(self._after_jumps))
        return _stochastic(np.cumprod(poisson, axis=1) @ self._after_jumps)

    def _squares(self) -> Iterator[tuple[Floats, bool]]:
        """Each power, and whether squaring has ceased to change it. As many are kept as memory allows."""
        yield from self._powers
        last = self._powers[-1][0]
        while True:
            power = _squared(last)
            entry = power, bool(np.all(np.abs(power - last) <= 1e-14 * last))
            if len(self._powers) * power.nbytes < MOST_BYTES:
                self._powers.append(entry)
            yield entry
            last = power


def _over_one_step(jump: Floats) -> Floats:
    matrix = identity = np.eye(len(jump))
    for term in range(_TERMS, 0, -1):
        matrix = identity + matrix @ jump * (0.5**_HALVINGS / term)
    for _ in range(_HALVINGS):
        matrix = _squared(matrix)
    return matrix


def _squared(matrix: Floats) -> Floats:
    if len(matrix) > MOST_SMALL:
        report("Squaring the transition matrix")
    return _stochastic(matrix @ matrix)


def _stochastic(rows: Floats) -> Floats:
    """Rows scaled to sum to 1. Without it, each squaring would double the rounding error."""
    rows /= rows.sum(axis=1, keepdims=True)
    return rows
