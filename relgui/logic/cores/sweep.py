"""An order of a net's vertices that keeps the frontier between those taken and those to come narrow."""

from collections.abc import Iterator
from itertools import accumulate, islice
from typing import NamedTuple

import networkx as nx

from relgui.logic.reduction.net import SINK, SOURCE, Net

_STATES_PER_VERTEX = 3.0
_COST_PER_TRY = 250
"""For each vertex: another order is worth a try only while the best one promises more states than this."""
_MOST_STARTS = 24
_WIDEST = 64
_Skeleton = dict[int, dict[int, list[int]]]
"""The hubs, each with its neighbours, and the vertices that are no more than a link to that neighbour."""


class Sweep(NamedTuple):
    """`widths` counts, after each vertex, those that still have a neighbour to come, and the parts still to recur."""

    order: list[int]
    widths: list[int]

    @property
    def cost(self) -> float:
        return sum(_STATES_PER_VERTEX ** min(width, _WIDEST) for width in self.widths)


def best_sweep(net: Net, downstream: bool) -> Sweep:
    """Going `downstream`, a vertex that is on no loop comes after all that lead to it."""
    around = {vertex: {*net.inputs[vertex], *net.outputs[vertex]} for vertex in net.inner()}
    skeleton = _skeleton(around)
    loops, best = nx.condensation(net.graph) if downstream else None, None
    for tries, hubs in enumerate(_hub_orders(net, skeleton), 1):
        order = _with_links(hubs, skeleton)
        order = order if loops is None else _downstream(loops, order)
        sweep = Sweep(order, _widths(net, order, around))
        best = sweep if best is None or sweep.cost < best.cost else best
        hopeless = tries >= 4 and max(best.widths) > _WIDEST / 3
        if hopeless or best.cost < _COST_PER_TRY * tries * len(order):
            break
    assert best is not None
    return best


def _skeleton(around: dict[int, set[int]]) -> _Skeleton:
    """The source and the sink are left out: they cost nothing to keep in the frontier."""
    links: set[int] = set()
    for vertex, neighbours in around.items():
        if len(neighbours) == 2 and min(neighbours) >= 0 and links.isdisjoint(neighbours):
            links.add(vertex)
    skeleton: _Skeleton = {vertex: {} for vertex in around if vertex not in links}
    for hub, links_to in skeleton.items():
        for other in sorted(around[hub] - {SOURCE, SINK}):
            if other in links:
                links_to.setdefault(sum(around[other]) - hub, []).append(other)
            else:
                links_to.setdefault(other, [])
    return skeleton


def _hub_orders(net: Net, skeleton: _Skeleton) -> Iterator[list[int]]:
    near_source = [vertex for vertex in net.outputs[SOURCE] if vertex in skeleton]
    near_sink = [vertex for vertex in net.inputs[SINK] if vertex in skeleton]
    yield _greedy(skeleton, near_source)
    breadth_first = _breadth_first(skeleton, near_source)
    yield breadth_first
    yield _greedy(skeleton, near_sink)
    yield _breadth_first(skeleton, near_sink)
    for start in islice(breadth_first[:: -max(len(skeleton) // _MOST_STARTS, 1)], _MOST_STARTS):
        yield _greedy(skeleton, [start])
        yield _breadth_first(skeleton, [start])


def _breadth_first(skeleton: _Skeleton, starts: list[int]) -> list[int]:
    order: list[int] = []
    seen: set[int] = set()
    for group in (starts, *([hub] for hub in skeleton)):
        queue = [hub for hub in group if hub not in seen]
        seen.update(queue)
        for hub in queue:
            fresh = [other for other in skeleton[hub] if other not in seen]
            fresh.sort(key=lambda other: len(skeleton[other].keys() & seen))
            seen.update(fresh)
            queue += fresh
        order += queue
    return order


def _greedy(skeleton: _Skeleton, starts: list[int]) -> list[int]:
    """Always take the neighbour that widens the frontier least; of equals, the one that has waited longest."""
    to_come = {hub: set(neighbours) for hub, neighbours in skeleton.items()}
    closes = dict.fromkeys(skeleton, 0)
    taken: dict[int, None] = {}
    for start in (*starts, *skeleton):
        waiting = {} if start in taken else {start: None}
        while waiting:
            hub = min(islice(waiting, 2 * _WIDEST), key=lambda hub: bool(to_come[hub]) - closes[hub])
            del waiting[hub]
            taken[hub] = None
            for other in skeleton[hub]:
                to_come[other].discard(hub)
                if other not in taken:
                    waiting[other] = None
            for other in (hub, *skeleton[hub]):
                if other in taken and len(to_come[other]) == 1:
                    closes[next(iter(to_come[other]))] += 1
    return list(taken)


def _with_links(hubs: list[int], skeleton: _Skeleton) -> list[int]:
    """Each link follows the later of its two hubs."""
    place = {hub: index for index, hub in enumerate(hubs)}
    order = []
    for hub in hubs:
        order.append(hub)
        for other in sorted(skeleton[hub], key=place.__getitem__):
            if place[other] < place[hub]:
                order += skeleton[hub][other]
    return order


def _downstream(loops: "nx.DiGraph[int]", order: list[int]) -> list[int]:
    """The nearest order that takes each strongly connected component whole, and after those that lead to it."""
    place = {SOURCE: -1, SINK: len(order)} | {vertex: index for index, vertex in enumerate(order)}
    members = {loop: sorted(loops.nodes[loop]["members"], key=place.__getitem__) for loop in loops}
    ranked = nx.lexicographical_topological_sort(loops, lambda loop: place[members[loop][0]])
    return [vertex for loop in ranked for vertex in members[loop] if vertex >= 0]


def _widths(net: Net, order: list[int], around: dict[int, set[int]]) -> list[int]:
    place = {SOURCE: -1, SINK: -1} | {vertex: index for index, vertex in enumerate(order)}
    changes, last_use = [0] * len(order), dict[int, int]()
    for index, vertex in enumerate(order):
        changes[index] += 1
        changes[max(index, *map(place.__getitem__, around[vertex]))] -= 1
        if net.is_repeated(vertex):
            changes[last_use.get(net.term[vertex], index)] += 1
            changes[index] -= 1
            last_use[net.term[vertex]] = index
    return list(accumulate(changes))
