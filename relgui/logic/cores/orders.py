"""Orders of a circuit's terms, for the variables of a decision diagram. Each is the only good one for some circuits."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from itertools import accumulate, islice
from typing import TypeAlias

import numpy as np

from relgui.logic.cores.circuit import CircuitGate

Gates: TypeAlias = Mapping[int, CircuitGate]
"""Each after its inputs, so that the top is last."""
Order: TypeAlias = Callable[[], list[int]]
"""Worked out only when its turn comes."""
_MOST_COMPARISONS = 100_000
_MOST_FOR_SPECTRAL = 2000
"""Gates and terms."""


def orders(gates: Gates, place: Mapping[int, int]) -> list[Order]:
    """The most promising first. `place` may rank the terms in an order that is likely to be good."""
    uses = Counter(each for gate in gates.values() for each in gate.inputs)
    weight: dict[int, float] = {}
    for number, gate in gates.items():
        weight[number] = min(sum(weight.get(each, 1.0) for each in gate.inputs), 1e300)
    shared_first = partial(_depth_first, gates, lambda each: (-uses[each], -weight.get(each, 1.0)))
    small_gates_first = partial(_depth_first, gates, lambda each: (each >= 0, weight.get(each, 1.0), -uses[each]))
    found: list[Order] = [shared_first, small_gates_first]
    if sum(len(gate.inputs) ** 2 for gate in gates.values()) <= _MOST_COMPARISONS:
        found.insert(0, partial(_begun_first, gates, uses))
    if len(uses) <= _MOST_FOR_SPECTRAL:
        found.append(partial(_spectral, gates, list(uses)))
    return [lambda: _by_place(shared_first(), place), *found] if place else found


def _by_place(terms: list[int], place: Mapping[int, int]) -> list[int]:
    """A term that has no place, having been merged since, goes beside its neighbour."""
    places = accumulate(terms, lambda last, term: place.get(term, last), initial=0)
    return [term for _, term in sorted(zip(islice(places, 1, None), terms, strict=True))]


def _depth_first(gates: Gates, rank: Callable[[int], tuple[float, ...]]) -> list[int]:
    met: dict[int, None] = {}
    waiting = [min(gates)]
    while waiting:
        each = waiting.pop()
        if each not in met:
            met[each] = None
            waiting += sorted(gates[each].inputs, key=rank)[::-1] if each < 0 else ()
    return [each for each in met if each >= 0]


def _begun_first(gates: Gates, uses: Mapping[int, int]) -> list[int]:
    """Depth first, always into the input that has the largest share of its terms placed already."""
    under: dict[int, int] = {}
    for number, gate in gates.items():
        bits = 0
        for each in gate.inputs:
            bits |= under.setdefault(each, 1 << len(under))
        under[number] = bits
    order, placed, trail = [], 0, [min(gates)]

    def promise(each: int) -> tuple[float, ...]:
        size = under[each].bit_count()
        return (under[each] & placed).bit_count() / size, uses[each], size

    while trail:
        if trail[-1] >= 0:
            placed |= under[trail[-1]]
            order.append(trail.pop())
        elif unfinished := [each for each in gates[trail[-1]].inputs if under[each] & ~placed]:
            trail.append(max(unfinished, key=promise))
        else:
            trail.pop()
    return order


def _spectral(gates: Gates, inputs: list[int]) -> list[int]:
    """By the Fiedler vector of the circuit's graph, which lays it along a line so that its wires are short."""
    row = {each: index for index, each in enumerate([*inputs, min(gates)])}
    wired = np.zeros((len(row), len(row)))
    for number, gate in gates.items():
        wired[row[number], [row[each] for each in gate.inputs]] = 1
    wired += wired.T
    position = np.linalg.eigh(np.diag(wired.sum(axis=0)) - wired).eigenvectors[:, 1]
    return sorted((each for each in inputs if each >= 0), key=lambda term: position[row[term]])
