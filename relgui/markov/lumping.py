"""Merges the states of a large chain that are alike, such as mirror images. Up and down keep their chances exactly.

Two states are alike if both are up or both down, and their transitions have the same weights and lead to like states.
Each state's hash takes in those of its successors, round after round, until no further states are told apart.
"""

import numpy as np
from numpy.typing import NDArray

from relgui.markov.chain import MOST_SMALL, Chain, totals

_MOST_ROUNDS = 200
_WORTHWHILE = 0.8
"""The share of the states that may be left."""


def lumped(chain: Chain) -> Chain:
    """The same chain if it is small, or has little to merge."""
    if chain.size <= MOST_SMALL or (hashes := _hashes(chain)) is None:
        return chain
    _, first, kind = np.unique(hashes, return_index=True, return_inverse=True)
    kept = np.zeros(chain.size, np.bool_)
    kept[first] = True
    # In the order of their first members, which iteration tends to favour.
    number, own = (np.cumsum(kept) - 1)[first[kind]], kept[chain.sources]
    sources, targets, weights = number[chain.sources[own]], number[chain.targets[own]], chain.weights[own]
    stay = (
        None if chain.stay is None else chain.stay[kept] + totals(sources, weights * (sources == targets), len(first))
    )
    return Chain.of(sources, targets, weights, totals(number, chain.initial, len(first)), chain.up[kept], stay)


def _hashes(chain: Chain) -> NDArray[np.uint64] | None:
    from scipy.sparse import csr_array

    factors = _mixed(chain.weights.view(np.uint64)) | np.uint64(1)
    successors = csr_array((factors, (chain.sources, chain.targets)), shape=(chain.size, chain.size))
    hashes, kinds = _mixed(chain.up.astype(np.uint64)), 0
    for _ in range(_MOST_ROUNDS):
        hashes = _mixed(_mixed(hashes) + successors @ hashes)
        before, kinds = kinds, 1 + int(np.count_nonzero(np.diff(np.sort(hashes))))
        if kinds > _WORTHWHILE * chain.size:
            break
        if kinds == before:
            return hashes
    return None


def _mixed(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The SplitMix64 step: every bit of a number bears on every bit of its hash."""
    numbers = numbers + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        numbers = (numbers ^ (numbers >> np.uint64(shift))) * np.uint64(factor)
    return numbers ^ (numbers >> np.uint64(31))
