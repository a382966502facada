"""A Markov chain whose weights are expressions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy

from relgui.core.symbols import Expr, NoClosedFormError, Symbols
from relgui.markov.chain import Chain
from relgui.model.markov import MarkovGraph

MOST_STATES = 200


@dataclass(frozen=True)
class SymbolicChain:
    """`weights` are rates or step probabilities by (source, target). A state keeps what its other transitions leave."""

    weights: Mapping[tuple[int, int], Expr]
    initial: Sequence[Expr]
    up: Sequence[bool]
    discrete: bool = False

    @property
    def size(self) -> int:
        return len(self.initial)

    @property
    def moves(self) -> dict[tuple[int, int], Expr]:
        """The weights without self-loops and zeros."""
        return {ends: sympy.S(weight) for ends, weight in self.weights.items() if ends[0] != ends[1] and weight != 0}

    def generator(self) -> list[list[Expr]]:
        """Q, or in discrete time P - I."""
        moves = self.moves
        rows = [[moves.get((row, column), sympy.S.Zero) for column in range(self.size)] for row in range(self.size)]
        for index, row in enumerate(rows):
            row[index] = -sum(row)
        return rows

    def outline(self) -> Chain:
        """The same transitions and starting states with weights of 1, for questions of what leads where."""
        ends = np.array(list(self.moves), np.intp).reshape(-1, 2)
        return Chain.of(ends[:, 0], ends[:, 1], np.ones(len(ends)), [chance != 0 for chance in self.initial], self.up)

    def until_failure(self) -> "SymbolicChain":
        """The chain that stays in the first down state it meets."""
        return replace(self, weights={ends: weight for ends, weight in self.moves.items() if self.up[ends[0]]})

    def with_value(self, symbol: Expr, value: Expr) -> "SymbolicChain":
        def changed(expression: Expr) -> Expr:
            return sympy.expand(sympy.S(expression).xreplace({symbol: value}))

        weights = {ends: changed(weight) for ends, weight in self.moves.items()}
        return replace(self, weights=weights, initial=[changed(chance) for chance in self.initial])


def symbolic_chain(graph: MarkovGraph, symbols: Symbols) -> SymbolicChain:
    """The graph's chain, with its states in the same order. The graph must be free of errors."""
    if len(graph.states) > MOST_STATES:
        raise NoClosedFormError(f"A formula for {len(graph.states):,} states would be too long to read.")
    number = {state.id: index for index, state in enumerate(graph.states)}
    weights: dict[tuple[int, int], Expr] = defaultdict(int)
    for arrow in graph.transitions:
        weights[number[arrow.source], number[arrow.target]] += symbols.exact(getattr(arrow, graph.weight_key))
    initial = [symbols.exact(state.initial) for state in graph.states]
    if (total := sympy.Add(*initial)).is_Rational:
        initial = [chance / total for chance in initial]
    return SymbolicChain(dict(weights), initial, [state.up for state in graph.states], graph.discrete)
