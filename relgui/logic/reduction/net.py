"""The graph that reductions work on."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.structure import Structure, directed

SOURCE, SINK = -1, -2
Neighbours: TypeAlias = Mapping[int, Mapping[int, Any]]


class Sketch(NamedTuple):
    """The plain data of a net, as `Net` takes it."""

    term: dict[int, int]
    need: Mapping[int, int]
    arcs: list[tuple[int, int]]


class Net:
    """A vertex is reached when its term of the plan works and `need` of its inputs are reached.

    A junction's term is WORKS. Vertices with the same term are one part; different terms are independent. `inputs` and
    `outputs` are live views of `graph`.
    """

    def __init__(self, terms: dict[int, int], needs: Mapping[int, int], arcs: Iterable[tuple[int, int]]) -> None:
        self.term = {SOURCE: WORKS, **terms, SINK: WORKS}
        self.need = {vertex: needs.get(vertex, 1) for vertex in self.term}
        self.uses = Counter(terms.values())
        self.graph: nx.DiGraph[int] = nx.DiGraph()
        self.graph.add_nodes_from(self.term)
        self.graph.add_edges_from(arcs)
        self.outputs: Neighbours = dict(self.graph.adjacency())
        self.inputs: Neighbours = dict(self.graph.reverse(copy=False).adjacency())

    @classmethod
    def of(cls, structure: Structure) -> "Net":
        """Vertices are numbered by their place in the structure."""
        term_of = {part: term for term, part in enumerate(structure.parts, FIRST_PART)}
        number = {vertex.id: index for index, vertex in enumerate(structure.vertices)}
        number[structure.source] = SOURCE
        terms, needs = {}, {}
        for id, part, need in structure.vertices:
            if id != structure.source:
                terms[number[id]], needs[number[id]] = WORKS if part is None else term_of[part], need
        ways = directed(structure.arcs)
        arcs = [(number[start], number[end]) for start, end in ways if end not in (start, structure.source)]
        return cls(terms, needs, [*arcs, (number[structure.sink], SINK)])

    def inner(self) -> list[int]:
        return [vertex for vertex in self.term if vertex >= 0]

    def blocks(self) -> list[int]:
        """The vertices that can fail."""
        return [vertex for vertex, term in self.term.items() if term != WORKS]

    def arcs(self) -> list[tuple[int, int]]:
        return [(start, end) for start in self.term for end in self.outputs[start]]

    def sketch(self) -> Sketch:
        return Sketch(dict(self.term), dict(self.need), self.arcs())

    def is_repeated(self, vertex: int) -> bool:
        term = self.term[vertex]
        return term != WORKS and self.uses[term] > 1

    def set_term(self, vertex: int, term: int) -> None:
        self.uses[self.term[vertex]] -= 1
        self.uses[term] += 1
        self.term[vertex] = term

    def remove(self, vertex: int) -> None:
        self.uses[self.term.pop(vertex)] -= 1
        self.graph.remove_node(vertex)

    def given(self, term: int, outcome: int) -> "Net":
        """A copy in which a part is known to work, or to have failed, wherever it is drawn."""
        terms = {vertex: outcome if self.term[vertex] == term else self.term[vertex] for vertex in self.inner()}
        if outcome == WORKS:
            return Net(terms, self.need, self.arcs())
        arcs = [(start, end) for start, end in self.arcs() if term not in (self.term[start], self.term[end])]
        return Net({vertex: kept for vertex, kept in terms.items() if kept != FAILS}, self.need, arcs)

    def outcome(self) -> int | None:
        """The term of the whole, once nothing is left to reduce."""
        if SINK in self.outputs[SOURCE]:
            return WORKS
        if len(self.term) > 3:
            return None
        return next((self.term[vertex] for vertex in self.inner()), FAILS)

    def key(self) -> Hashable:
        """The same for equal sub-problems."""
        vertices = frozenset((vertex, term, self.need[vertex]) for vertex, term in self.term.items())
        return vertices, frozenset(self.arcs())

    def useless(self) -> list[int]:
        """The vertices on no path, even with everything working."""
        lacking, reached = dict(self.need), [SOURCE]
        for vertex in reached:
            for end in self.outputs[vertex]:
                lacking[end] -= 1
                if lacking[end] == 0:
                    reached.append(end)
        useful, leading = {SOURCE, SINK}, [SINK]
        for vertex in leading:
            for start in self.inputs[vertex]:
                if lacking[start] <= 0 and start not in useful:
                    useful.add(start)
                    leading.append(start)
        return [vertex for vertex in self.term if vertex not in useful]
