"""Where a chain spends its time: in the long run, and before it leaves a set of states."""

import math

import numpy as np

from relgui.core.problems import InputError
from relgui.core.result import Floats, Method, Result, weakest
from relgui.markov.chain import Bools, Chain, totals
from relgui.markov.classes import TRANSIENT, closed_classes
from relgui.markov.elimination import eliminated
from relgui.markov.settling import NEGLIGIBLE

ELIMINATION = Method("exact", "state elimination")
MOST_ELIMINATED_FIRST = 2000
_FEW_SWEEPS = 200
_MOST_SWEPT = 3e9
"""Sweeps times transitions."""


def steady_state(chain: Chain) -> Result[Floats]:
    """The long-run shares of an irreducible chain. Those below NEGLIGIBLE are given as 0."""
    result = (
        (chain.size > MOST_ELIMINATED_FIRST and _by_iteration(chain, _FEW_SWEEPS))
        or _by_elimination(chain)
        or _by_iteration(chain, int(_MOST_SWEPT / (len(chain.weights) + 10 * chain.size)))
    )
    if not result:
        raise InputError(
            f"The long run of this chain of {chain.size:,} states cannot be found reliably: it is too stiff for "
            "iteration to converge, and too large for state elimination."
        )
    return Result(np.where(result.value < NEGLIGIBLE, 0.0, result.value), result.method)


def long_run_shares(chain: Chain) -> Result[Floats]:
    """Each state's share of time in the long run, from the initial distribution. Every state must be reachable."""
    classes = closed_classes(chain)
    closed, count = classes != TRANSIENT, int(classes.max()) + 1
    ends = Result(np.ones(1), ELIMINATION) if count == 1 else endings(chain, closed)
    chances = ends.value if count == 1 else totals(classes[closed], ends.value[closed], count)
    shares, methods = np.where(closed, chances[classes], 0.0), [ends.method]
    for number in np.flatnonzero(np.bincount(classes[closed]) > 1):
        within = steady_state(chain.restricted_to(classes == number))
        shares[classes == number] *= within.value
        methods.append(within.method)
    return Result(shares / shares.sum(), weakest(methods))


def stay(chain: Chain, states: Bools, start: Floats) -> Result[tuple[float, Floats]]:
    """The mean time before a set of states is left, and each one's share of that time.

    `start` is a distribution over the set. From it, each of its states must be reachable, and leaving must be certain.
    The stay is one round of a chain that starts again on leaving, so it is a steady state like any other.
    """
    number, inside = np.cumsum(states) * states, states[chain.sources]
    rate = float(chain.exits[states].max())
    sources = np.append(number[chain.sources[inside]], np.zeros(len(start), np.intp))
    targets = np.append(number[chain.targets[inside]], number[states])
    blank = np.zeros(len(start) + 1)
    result = steady_state(Chain.of(sources, targets, np.append(chain.weights[inside], rate * start), blank, blank))
    waiting, total = float(result.value[0]), float(result.value[1:].sum())
    return Result((total / waiting / rate if waiting else math.inf, result.value[1:] / total), result.method)


def endings(chain: Chain, closed: Bools) -> Result[Floats]:
    """The chance that each state is the first one met of the closed classes."""
    passing = float(chain.initial[~closed].sum())
    if not passing:
        return Result(chain.initial, ELIMINATION)
    result, shares = stay(chain, ~closed, chain.initial[~closed] / passing), np.zeros(chain.size)
    shares[~closed] = result.value[1]
    arrivals = totals(chain.targets, shares[chain.sources] * chain.weights, chain.size) * closed
    if math.isinf(result.value[0]) or not arrivals.any():
        raise InputError("This chain takes too long to reach its closed classes to compute which one it ends in.")
    return Result(chain.initial * closed + arrivals * (passing / arrivals.sum()), result.method)


def _by_elimination(chain: Chain) -> Result[Floats] | None:
    shares = eliminated(chain)
    return None if shares is None else Result(shares, ELIMINATION)


def _by_iteration(chain: Chain, most_sweeps: int) -> Result[Floats] | None:
    from relgui.markov.iteration import TOLERANCE, iterated

    shares = iterated(chain, most_sweeps)
    return None if shares is None else Result(shares, Method("numerical", "Gauss-Seidel iteration", TOLERANCE))
