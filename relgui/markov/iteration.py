"""The steady state of a large sparse chain by Gauss-Seidel sweeps, forwards and backwards in turn."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from relgui.core.progress import report
from relgui.core.result import Floats
from relgui.markov.chain import Bools, Chain
from relgui.markov.settling import relative_gap, shaken

TOLERANCE = 1e-10
_SWEEPS_PER_CHECK = 4
_SCALE = 2.0**400
"""Keeps tiny shares clear of the slow subnormal numbers."""


def iterated(chain: Chain, most_sweeps: int) -> Floats | None:
    """The steady state of an irreducible chain; None unless two runs from different starts agree on every share."""
    sweep = _evaluator(chain)
    first = _converged(sweep, np.full(chain.size, 1 / chain.size), most_sweeps)
    if first is None:
        return None
    second = _converged(sweep, shaken(first), most_sweeps)
    return second if second is not None and relative_gap(first, second) < TOLERANCE / 10 else None


def _evaluator(chain: Chain) -> Callable[[Floats], Floats]:
    def inflows(chosen: Bools) -> Any:
        ends = chain.targets[chosen].astype(np.int32), chain.sources[chosen].astype(np.int32)
        return csr_array((chain.weights[chosen], ends), shape=(chain.size, chain.size))

    def solver(lower: Any) -> Any:
        # A triangle is its own factor; this is the quickest way to SuperLU's substitution.
        triangle = csc_array(diags_array(chain.exits) - lower)
        return splu(triangle, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)

    from_earlier, from_later = inflows(chain.sources < chain.targets), inflows(chain.sources > chain.targets)
    forwards, backwards = solver(from_earlier), solver(from_later.T)

    def sweep(shares: Floats) -> Floats:
        shares = backwards.solve(from_earlier @ forwards.solve(from_later @ shares), "T")
        return np.asarray(shares / shares.sum() * _SCALE)

    return sweep


def _converged(sweep: Callable[[Floats], Floats], shares: Floats, most_sweeps: int) -> Floats | None:
    last_gap = math.inf
    for _ in range(most_sweeps // _SWEEPS_PER_CHECK):
        report("Iterating towards the steady state")
        current = shares * _SCALE
        for _ in range(_SWEEPS_PER_CHECK):
            before, current = current, sweep(current)
        # The mean of two sweeps cannot go round in a cycle, as the sweeps themselves can.
        shares = (before + current) / (2 * _SCALE)
        gap = relative_gap(before / _SCALE, current / _SCALE)
        if not gap > 2e-15 or last_gap <= gap < 1e-13:
            return shares if gap >= 0 else None
        last_gap = gap
    return None
