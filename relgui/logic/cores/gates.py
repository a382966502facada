"""The circuit that says whether a net's sink is reached."""

from collections.abc import Sequence

import networkx as nx

from relgui.logic.cores.circuit import Circuit
from relgui.logic.evaluation import FAILS, WORKS
from relgui.logic.reduction.net import SINK, SOURCE, Net


def loop_free_logic(net: Net, circuit: Circuit, joins: dict[int, int] | None = None) -> int:
    """Each vertex is described from its nearest dominator on, which keeps what precedes a fork out of its branches.

    `joins` takes, for each vertex with several inputs, the gate that says whether enough of them are reached.
    """
    dominator, depth, beyond = dict[int, int](), {SOURCE: 0}, dict[int, int]()
    stretches: dict[tuple[int, int], int] = {}

    def stretch(start: int, end: int) -> int:
        """That `end` is reached, given that its dominator `start` is."""
        trail = []
        while end != start and (start, end) not in stretches:
            trail.append(end)
            end = dominator[end]
        logic = stretches.get((start, end), WORKS)
        for vertex in reversed(trail):
            logic = stretches[start, vertex] = circuit.both(logic, beyond[vertex])
        return logic

    for vertex in nx.topological_sort(net.graph):
        if vertex == SOURCE:
            continue
        inputs = sorted(net.inputs[vertex])
        fork = inputs[0]
        for other in inputs[1:]:
            while other != fork:
                other, fork = (dominator[other], fork) if depth[other] > depth[fork] else (other, dominator[fork])
        dominator[vertex], depth[vertex] = fork, depth[fork] + 1
        enough = circuit.at_least(net.need[vertex], [stretch(fork, start) for start in inputs])
        if joins is not None and len(inputs) > 1:
            joins[vertex] = enough
        beyond[vertex] = circuit.both(enough, net.term[vertex])
    return stretch(SOURCE, SINK)


def looped_logic(net: Net, order: Sequence[int], circuit: Circuit) -> int:
    """Solves each strongly connected component in turn, taking its vertices in the given order."""
    place = {vertex: index for index, vertex in enumerate([SOURCE, *order, SINK])}
    loops, reached = nx.condensation(net.graph), {SOURCE: WORKS}
    for loop in nx.topological_sort(loops):
        members = sorted(loops.nodes[loop]["members"], key=place.__getitem__)
        if members != [SOURCE]:
            _solve_loop(net, members, reached, circuit)
    return reached[SINK]


def _solve_loop(net: Net, members: list[int], reached: dict[int, int], circuit: Circuit) -> None:
    """Each round reaches at least one more voter if any can still be reached, so as many rounds as voters suffice."""
    voters = [vertex for vertex in members if net.need[vertex] > 1]
    plain = [vertex for vertex in members if net.need[vertex] == 1]
    reached.update(dict.fromkeys(voters, FAILS))
    _eliminate(net, plain, reached, circuit)
    for _ in voters:
        for voter in voters:
            enough = circuit.at_least(net.need[voter], [reached[start] for start in net.inputs[voter]])
            reached[voter] = circuit.both(enough, net.term[voter])
        _eliminate(net, plain, reached, circuit)


def _eliminate(net: Net, members: list[int], reached: dict[int, int], circuit: Circuit) -> None:
    """Gaussian elimination, with "or" for sums and "and" for products. A loop adds nothing, and is dropped."""
    inside = set(members)
    ways = {end: {start: WORKS for start in net.inputs[end] if start in inside} for end in members}
    ends = {start: {end: None for end in net.outputs[start] if end in inside} for start in members}
    fed = {
        end: circuit.at_least(1, [reached[each] for each in net.inputs[end] if each not in inside]) for end in members
    }
    for vertex in members:
        for start in ways[vertex]:
            del ends[start][vertex]
        for end in ends[vertex]:
            onward = circuit.both(net.term[vertex], ways[end].pop(vertex))
            fed[end] = circuit.either(fed[end], circuit.both(fed[vertex], onward))
            for start, way in ways[vertex].items():
                if start != end:
                    ways[end][start] = circuit.either(ways[end].get(start, FAILS), circuit.both(way, onward))
                    ends[start][end] = None
    for vertex in reversed(members):
        arriving = [circuit.both(reached[start], way) for start, way in ways[vertex].items()]
        reached[vertex] = circuit.both(circuit.at_least(1, [fed[vertex], *arriving]), net.term[vertex])
