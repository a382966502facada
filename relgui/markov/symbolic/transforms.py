"""Solves p(s)(sI - Q) = p(0) exactly, one group of communicating states after another.

At s = 0 the same equations give the mean time in each transient state, and the balance of each closed class. In
discrete time Q is P - I and s is z - 1.
"""

from collections.abc import Iterator
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
import sympy
from sympy.polys.rings import sring

from relgui.core.progress import report
from relgui.core.symbols import NoClosedFormError
from relgui.markov.classes import components, reachable
from relgui.markov.symbolic.chain import SymbolicChain
from relgui.markov.symbolic.ratios import Polynomial, Ratio, bounded, total, whole

S, ROOT = sympy.Dummy("s"), sympy.Dummy("root")
"""The first two generators of the ring: the transform's variable, and a square root that inverting it may need."""
MOST_COMMUNICATING = 30
_Matrix = list[list[Polynomial]]


class Ending(NamedTuple):
    """`times` is the mean time in each transient state. Both hold as long as none of `divisors` is 0."""

    shares: dict[int, Ratio]
    times: dict[int, Ratio]
    divisors: list[Polynomial]


class Transforms:
    """States that cannot be reached are left out of every result."""

    def __init__(self, chain: SymbolicChain) -> None:
        self.chain = chain
        moves = chain.moves
        found, values = sring([*map(sympy.S, chain.initial), *moves.values()], domain=sympy.QQ)
        self.ring = sympy.ring((S, ROOT, *sorted(found.symbols, key=str)), sympy.QQ)[0]
        values = [value.set_ring(self.ring) for value in values]
        self._initial = values[: chain.size]
        self._weights = dict(zip(moves, values[chain.size :], strict=True))

    @cached_property
    def states(self) -> dict[int, Ratio]:
        """The transform of each state's probability."""
        s, solved = self.ring.gens[0], dict[int, Ratio]()
        for group in self._groups:
            coefficients, adjugates = _adjugate(self._block(group))
            adjugate = [
                [_horner([matrix[row][column] for matrix in adjugates], s) for column in range(len(group))]
                for row in range(len(group))
            ]
            solved |= self._spread(group, self._inflows(group, solved), adjugate, _horner(coefficients, s))
        return solved

    def ending(self, wanted: set[int]) -> Ending:
        """The long-run shares of the `wanted` states that lie in closed classes."""
        ending = Ending({}, {}, [])
        for group in self._groups:
            closed = all(target in group for source, target in self._weights if source in group)
            if closed and wanted.isdisjoint(group):
                continue
            coefficients, adjugates = _adjugate(self._block(group))
            # In a closed class the determinant is 0, and each row of the adjugate is in balance.
            divisor = coefficients[-2 if closed else -1]
            solved = self._spread(group, self._inflows(group, ending.times), adjugates[-1], divisor)
            (ending.shares if closed else ending.times).update(solved)
            ending.divisors.append(divisor)
        return ending

    @cached_property
    def _groups(self) -> list[list[int]]:
        """Each group comes after all that lead to it."""
        outline = self.chain.outline()
        reached, group_of = reachable(outline), components(outline)
        order = TopologicalSorter({int(group): () for group in group_of[reached]})
        for source, target in self._weights:
            if reached[source] and group_of[source] != group_of[target]:
                order.add(int(group_of[target]), int(group_of[source]))
        return [np.flatnonzero(group_of == group).tolist() for group in order.static_order()]

    def _block(self, group: list[int]) -> _Matrix:
        if len(group) > MOST_COMMUNICATING:
            raise NoClosedFormError(f"A formula for {len(group)} states that lead to each other is too long to read.")
        block = [[self._weights.get((source, target), self.ring.zero) for target in group] for source in group]
        for (source, _), weight in self._weights.items():
            if source in group:
                block[group.index(source)][group.index(source)] -= weight
        return block

    def _inflows(self, group: list[int], solved: dict[int, Ratio]) -> list[Ratio]:
        def terms(state: int) -> Iterator[Ratio]:
            yield whole(self._initial[state])
            yield from (
                solved[source].times(self._weights[source, state])
                for source in solved
                if (source, state) in self._weights
            )

        return [total(terms(state), self.ring.zero) for state in group]

    def _spread(
        self, group: list[int], inflows: list[Ratio], adjugate: _Matrix, determinant: Polynomial
    ) -> dict[int, Ratio]:
        return {
            state: total(map(Ratio.times, inflows, column), self.ring.zero).over(determinant)
            for state, column in zip(group, zip(*adjugate, strict=True), strict=True)
        }


def _adjugate(matrix: _Matrix) -> tuple[list[Polynomial], list[_Matrix]]:
    """The determinant and adjugate of sI - matrix by falling powers of s, after Faddeev and LeVerrier."""
    ring, indices = matrix[0][0].ring, range(len(matrix))
    columns = [[(row, matrix[row][column]) for row in indices if matrix[row][column]] for column in indices]
    current = [[ring.one if row == column else ring.zero for column in indices] for row in indices]
    coefficients, adjugates = [ring.one], []
    for step in indices:
        report("Solving the equations", step / len(matrix))
        adjugates.append(current)
        current = [
            [bounded(sum((row[at] * entry for at, entry in column if row[at]), ring.zero)) for column in columns]
            for row in current
        ]
        coefficients.append(sum((current[index][index] for index in indices), ring.zero).quo_ground(-step - 1))
        for index in indices:
            current[index][index] = current[index][index] + coefficients[-1]
    return coefficients, adjugates


def _horner(coefficients: list[Polynomial], variable: Polynomial) -> Polynomial:
    result = variable.ring.zero
    for coefficient in coefficients:
        result = result * variable + coefficient
    return bounded(result)
