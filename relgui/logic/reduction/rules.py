"""Series, parallel and k-out-of-n reductions, and the tidying of links that lets them apply."""

from collections.abc import Iterable

from relgui.logic.evaluation import WORKS
from relgui.logic.plan_builder import PlanBuilder
from relgui.logic.reduction.net import SINK, SOURCE, Net
from relgui.logic.reduction.trace import Trace

_Surroundings = tuple[int, frozenset[int], frozenset[int]]


class Reducer:
    """Applies every reduction until none is left. A repeated part is never merged, as it is not independent.

    It works in rounds, each on the vertices next to the last round's changes.
    """

    def __init__(self, net: Net, builder: PlanBuilder, trace: Trace) -> None:
        self.net, self.builder, self.trace = net, builder, trace
        self.term, self.need, self.inputs, self.outputs = net.term, net.need, net.inputs, net.outputs
        self.changed: dict[int, None] = {}
        self.dropped: list[int] = []
        self.seen_with: dict[_Surroundings, int] = {}

    def run(self) -> None:
        self.changed = dict.fromkeys(self.term)
        useless = self.net.useless()
        while useless or self.changed:
            for vertex in useless:
                self.drop(vertex)
            while self.changed:
                self.round()
            useless = self.net.useless() if len(self.term) > 3 else []

    def round(self) -> None:
        touched: dict[int, None] = {}
        while self.changed:
            waiting, self.changed = self.changed, {}
            touched.update(waiting)
            for vertex in waiting:
                if vertex >= 0 and vertex in self.term:
                    self.tidy(vertex)
        self.trace.note("tidy", self.net, self.dropped)
        self.dropped = []
        vertices = sorted(vertex for vertex in touched if vertex >= 0 and vertex in self.term)
        chained: set[int] = set()
        for vertex in vertices:
            if vertex not in chained:
                chained.update(self.merge_series(vertex))
        self.merge_parallel(vertex for vertex in vertices if vertex in self.term)
        voters = {end for start in vertices if start in self.term for end in (start, *self.outputs[start])}
        for voter in sorted(voter for voter in voters if self.need[voter] > 1):
            if voter in self.term:
                self.merge_vote(voter)

    def touch(self, vertex: int) -> None:
        for each in (*self.inputs[vertex], *self.outputs[vertex], vertex):
            self.changed[each] = None

    def remove(self, vertex: int) -> None:
        self.touch(vertex)
        self.net.remove(vertex)

    def drop(self, vertex: int) -> None:
        term = self.term[vertex]
        self.remove(vertex)
        if term != WORKS:
            self.dropped.append(term)
            if self.net.uses[term] == 1:
                self.changed.update((other, None) for other, its_term in self.term.items() if its_term == term)

    def unlink(self, start: int, end: int) -> None:
        self.net.graph.remove_edge(start, end)
        self.changed[start] = self.changed[end] = None

    def link(self, start: int, end: int) -> None:
        if start != end and end != SOURCE and start != SINK:
            self.net.graph.add_edge(start, end)

    def tidy(self, vertex: int) -> None:
        """Take away the links at a vertex that can never matter, and the vertex itself if it does nothing."""
        inputs, outputs, need = self.inputs[vertex], self.outputs[vertex], self.need
        if SOURCE in inputs and len(inputs) > 1:
            if need[vertex] > 1:
                need[vertex] -= 1
                self.unlink(SOURCE, vertex)
                self.touch(vertex)
            else:
                for start in [start for start in inputs if start != SOURCE]:
                    self.unlink(start, vertex)
        if SINK in outputs and len(outputs) > 1:
            for end in [end for end in outputs if end != SINK]:
                self.unlink(vertex, end)
        if len(inputs) == 1 and (start := next(iter(inputs))) in outputs:
            self.unlink(vertex, start)
        if len(outputs) == 1:
            end = next(iter(outputs))
            if end in inputs:
                self.unlink(end, vertex)
            if need[end] == 1 and inputs.keys() <= self.inputs[end].keys():
                self.unlink(vertex, end)
        if not outputs or len(inputs) < need[vertex]:
            self.drop(vertex)
        elif self.term[vertex] == WORKS and need[vertex] == 1:
            self.dissolve(vertex)

    def dissolve(self, junction: int) -> None:
        """Merge a junction into a neighbour that is reached exactly when it is, or that is its only use."""
        inputs, outputs, need = self.inputs[junction], self.outputs[junction], self.need
        if len(outputs) == 1 and need[end := next(iter(outputs))] == 1:
            for start in inputs:
                self.link(start, end)
            self.remove(junction)
            return
        for twin in inputs:
            if len(inputs) == 1 or (twin in outputs and self.term[twin] == WORKS and need[twin] == 1):
                # A voter counts its inputs, so two of them must not become one.
                if any(need[end] > 1 and twin in self.inputs[end] for end in outputs):
                    continue
                for start in inputs:
                    self.link(start, twin)
                for end in outputs:
                    self.link(twin, end)
                self.remove(junction)
                return

    def merge_series(self, vertex: int) -> list[int]:
        """Merge the chain through a vertex, and return the vertices that were in it."""
        chain = self.one_way_chain(vertex)
        if len(chain) == 1:
            chain = self.two_way_chain(vertex)
        free = [member for member in chain if not self.net.is_repeated(member)]
        if len(free) < 2:
            return chain
        terms = [self.term[member] for member in free if self.term[member] != WORKS]
        for member in free[1:]:
            for start in self.inputs[member]:
                for end in self.outputs[member]:
                    self.link(start, end)
            self.remove(member)
        self.net.set_term(free[0], self.builder.at_least(len(terms), terms))
        self.touch(free[0])
        if len(terms) > 1:
            self.trace.note("merge", self.net, terms, self.term[free[0]], len(terms), "series")
        return chain

    def one_way_chain(self, vertex: int) -> list[int]:
        inputs, outputs = self.inputs, self.outputs
        first = vertex
        while len(inputs[first]) == 1 == self.need[first]:
            (start,) = inputs[first]
            if start in (SOURCE, vertex) or len(outputs[start]) != 1:
                break
            first = start
        chain = [first]
        while len(outputs[chain[-1]]) == 1:
            (end,) = outputs[chain[-1]]
            if end in (SINK, first) or len(inputs[end]) != 1 or self.need[end] != 1:
                break
            chain.append(end)
        return chain

    def two_way_chain(self, vertex: int) -> list[int]:
        if not self.is_passage(vertex):
            return [vertex]
        sides: list[list[int]] = []
        for here in self.inputs[vertex]:
            side = [vertex]
            while self.is_passage(here):
                if here == vertex:
                    return [vertex]
                side.append(here)
                here = next(other for other in self.inputs[here] if other != side[-2])
            sides.append([*side[1:], here])
        return [*reversed(sides[0][:-1]), vertex, *sides[1][:-1]]

    def is_passage(self, vertex: int) -> bool:
        """Whether it has two neighbours, and can be passed both ways."""
        inputs = self.inputs[vertex]
        return len(inputs) == 2 and self.need[vertex] == 1 and inputs.keys() == self.outputs[vertex].keys()

    def surroundings(self, vertex: int) -> _Surroundings:
        return self.need[vertex], frozenset(self.inputs[vertex]), frozenset(self.outputs[vertex])

    def merge_parallel(self, vertices: Iterable[int]) -> None:
        groups: dict[_Surroundings, list[int]] = {}
        for vertex in vertices:
            if not self.net.is_repeated(vertex):
                groups.setdefault(self.surroundings(vertex), []).append(vertex)
        for surroundings, group in groups.items():
            earlier = self.seen_with.get(surroundings, group[0])
            if earlier not in group and earlier in self.term and self.surroundings(earlier) == surroundings:
                group.append(earlier)
            self.seen_with[surroundings] = min(group)
        for group in groups.values():
            if len(group) > 1 and all(self.need[end] == 1 for end in self.outputs[group[0]]):
                terms = self.fuse(sorted(group), 1)
                if WORKS in terms:
                    self.dropped += [term for term in terms if term != WORKS]
                else:
                    self.trace.note("merge", self.net, terms, self.term[min(group)], 1, "parallel")

    def merge_vote(self, voter: int) -> None:
        branches, need = sorted(self.inputs[voter]), self.need[voter]
        if len(branches) < need or branches[0] == SOURCE:
            return
        shared = self.surroundings(branches[0])
        if shared[2] != {voter} or any(self.net.is_repeated(b) or self.surroundings(b) != shared for b in branches):
            return
        terms = self.fuse(branches, need)
        self.need[voter] = 1
        self.trace.note("merge", self.net, terms, self.term[branches[0]], need, "vote")

    def fuse(self, group: list[int], need: int) -> list[int]:
        """Leave the first of some vertices with the same surroundings in place of all. Returns their terms."""
        terms = [self.term[member] for member in group]
        for member in group[1:]:
            self.net.remove(member)
        self.net.set_term(group[0], self.builder.at_least(need, terms))
        self.touch(group[0])
        return terms
