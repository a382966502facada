"""Cuts a net into independent pieces: stages in series, or branches side by side."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import networkx as nx

from relgui.logic.evaluation import WORKS
from relgui.logic.reduction.net import SINK, SOURCE, Net, Sketch
from relgui.logic.reduction.trace import Merge


class Split(NamedTuple):
    """The net works when `need` of the pieces do."""

    kind: Merge
    need: int
    pieces: list[Sketch]


def split(net: Net) -> Split | None:
    return _stages(net) or _branches(net)


def _stages(net: Net) -> Split | None:
    """Every path passes the sink's dominators in turn, so what lies between two of them is a stage."""
    dominators = _dominators(net)
    if len(dominators) == 2:
        return None
    placed, stages = set(dominators), []
    for dominator in dominators[:-1]:
        members = [dominator]
        for member in members:
            fresh = [end for end in net.outputs[member] if end not in placed]
            placed.update(fresh)
            members += fresh
        stages.append(members)
    contents = [[*members[1:], end] for members, end in zip(stages, dominators[1:], strict=True)]
    groups = [group for group in _independent(net, contents) if _can_fail(net, contents, group)]
    if len(groups) < 2:
        return None
    pieces = []
    for group in groups:
        entry, arcs = SOURCE, []
        for index in group:
            inside = set(contents[index])
            for member in stages[index]:
                start = entry if member == dominators[index] else member
                arcs += [(start, end) for end in net.outputs[member] if end in inside]
            entry = dominators[index + 1]
        vertices = [vertex for index in group for vertex in contents[index]]
        pieces.append(_piece(net, vertices, arcs if entry == SINK else [*arcs, (entry, SINK)]))
    return Split("series", len(pieces), pieces)


def _dominators(net: Net) -> list[int]:
    """The vertices that every path passes, in order: those of any one path that no detour from before them skips."""
    path = nx.bidirectional_shortest_path(net.graph, SOURCE, SINK)
    place, seen = {vertex: index for index, vertex in enumerate(path)}, set(path)
    dominators, furthest = [], 0
    for index, vertex in enumerate(path):
        if furthest == index:
            dominators.append(vertex)
        detour = [vertex]
        for member in detour:
            for end in net.outputs[member]:
                if end not in seen:
                    seen.add(end)
                    detour.append(end)
                elif place.get(end, 0) > furthest:
                    furthest = place[end]
    return dominators


def _branches(net: Net) -> Split | None:
    """The parts that touch only at the source and at the sink, or at a perfect voter just before it."""
    last = next(iter(net.inputs[SINK]))
    voting = len(net.inputs[SINK]) == 1 and net.need[last] > 1 and net.term[last] == WORKS
    end = last if voting else SINK
    placed, branches = {SOURCE, SINK, end}, []
    for vertex in net.term:
        if vertex not in placed:
            placed.add(vertex)
            members = [vertex]
            for member in members:
                fresh = {*net.inputs[member], *net.outputs[member]} - placed
                placed |= fresh
                members += sorted(fresh)
            branches.append(members)
    groups = _independent(net, branches)
    if len(groups) < 2 or (voting and len(groups) != len(net.inputs[end])):
        return None
    pieces = []
    for group in groups:
        vertices = [vertex for index in group for vertex in branches[index]]
        arcs = [(start, vertex) for vertex in vertices for start in net.inputs[vertex]]
        pieces.append(_piece(net, vertices, arcs + [(each, SINK) for each in vertices if end in net.outputs[each]]))
    return Split("vote" if voting else "parallel", net.need[end], pieces)


def _independent(net: Net, regions: Sequence[Sequence[int]]) -> list[list[int]]:
    """The regions' positions, in groups that share no part."""
    if all(count <= 1 for term, count in net.uses.items() if term != WORKS):
        return [[index] for index in range(len(regions))]
    together = nx.utils.UnionFind(range(len(regions)))
    first_with: dict[int, int] = {}
    for index, region in enumerate(regions):
        for vertex in region:
            if net.is_repeated(vertex):
                together.union(index, first_with.setdefault(net.term[vertex], index))
    return sorted(map(sorted, together.to_sets()))


def _can_fail(net: Net, regions: Sequence[Sequence[int]], group: Iterable[int]) -> bool:
    return any(net.term[vertex] != WORKS for index in group for vertex in regions[index])


def _piece(net: Net, vertices: Iterable[int], arcs: list[tuple[int, int]]) -> Sketch:
    return Sketch({vertex: net.term[vertex] for vertex in sorted(vertices) if vertex != SINK}, net.need, arcs)
