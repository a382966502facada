"""Finds the parts of a diagram that are rectangular grids, and draws them as such."""

from collections.abc import Iterator, Sequence
from typing import Any

from relgui.drawing.walks import Neighbours, distances, undirected
from relgui.kinds.blocks.layout.boxes import Box, Cell, enclosing, node_box
from relgui.model.blocks import NodeType

_PITCH = (12, 8)
_PITCH_OF_BLOCKS = (9, 6)


def lattices(
    neighbours: Neighbours, kinds: Sequence[NodeType], source: int | None, sink: int | None
) -> Iterator[tuple[set[int], Box]]:
    """The nodes of each grid, and its box. No node is in two of them."""
    import networkx as nx

    graph = nx.Graph((a, b) for a in neighbours for b in neighbours[a] if a < b)
    from_source, to_sink = (distances(neighbours, [] if end is None else [end]) for end in (source, sink))
    taken: set[int] = set()
    # The terminals may be corners of a grid, or each feed one whole side of it. Two rows between them are a ladder.
    for left_out, fewest_rows in (((), 2), ((source, sink), 3)):
        graph.remove_nodes_from(end for end in left_out if end is not None)
        parts: Any = nx.biconnected_components(graph)
        for members in parts:
            if len(members) < 6 or not taken.isdisjoint(members):
                continue
            inside = {node: [other for other in neighbours[node] if other in members] for node in sorted(members)}
            if cells := _cells(inside, kinds, fewest_rows):
                taken |= members
                yield members, _box(cells, kinds, from_source, to_sink)


def _cells(inside: Neighbours, kinds: Sequence[NodeType], fewest_rows: int) -> dict[int, Cell] | None:
    """Places on a lattice, counted in half steps: a block between two crossings lies at an odd one."""
    crossings = {node for node in inside if kinds[node] != "block"} or set(inside)
    between = {node: tuple(inside[node]) for node in inside if node not in crossings}
    if any(len(ends) != 2 or not crossings.issuperset(ends) for ends in between.values()):
        return None
    pairs = [(a, b) for a in crossings for b in inside[a] if a < b and b in crossings]
    pairs += [(ends[0], ends[1]) for ends in between.values()]
    around = undirected(sorted(crossings), pairs)
    corners = [node for node in around if len(around[node]) == 2]
    if len(corners) != 4:
        return None
    from_first = distances(around, corners[:1])
    beside = sorted(corners[1:], key=from_first.__getitem__)[0]
    from_beside, rows = distances(around, [beside]), from_first[beside] + 1
    down = {node: from_first[node] - from_beside[node] + rows - 1 for node in around}
    cells = {node: (2 * from_first[node] - down[node], down[node]) for node in around}
    columns = len(cells) // rows
    if min(rows, columns) < fewest_rows or len(pairs) != 2 * rows * columns - rows - columns:
        return None
    if sorted(cells.values()) != [(2 * x, 2 * y) for x in range(columns) for y in range(rows)]:
        return None
    if any(abs(cells[a][0] - cells[b][0]) + abs(cells[a][1] - cells[b][1]) != 2 for a, b in pairs):
        return None
    for node, (a, b) in between.items():
        cells[node] = ((cells[a][0] + cells[b][0]) // 2, (cells[a][1] + cells[b][1]) // 2)
    return cells if len(set(cells.values())) == len(cells) else None


def _box(
    cells: dict[int, Cell], kinds: Sequence[NodeType], from_source: dict[int, int], to_sink: dict[int, int]
) -> Box:
    """The grid, turned so that it is entered on the left and left on the right."""
    entries, exits = (_nearest(cells, steps) for steps in (from_source, to_sink))

    def travel(axis: int) -> float:
        return _middle(cells, exits, axis) - _middle(cells, entries, axis)

    along = int(abs(travel(1)) > abs(travel(0)))
    signs = [-1 if travel(axis) < 0 else 1 for axis in (along, 1 - along)]
    pitch = _PITCH if any(kinds[node] != "block" for node in cells) else _PITCH_OF_BLOCKS
    cells = {
        node: (signs[0] * cell[along] * pitch[0] // 2, signs[1] * cell[1 - along] * pitch[1] // 2)
        for node, cell in cells.items()
    }
    boxes = {node: node_box(node, kinds[node]) for node in cells}
    left = min(x - boxes[node].width // 2 for node, (x, _) in cells.items())
    entry = round(_middle(cells, entries, 1))
    parts = [(boxes[node], x - boxes[node].width // 2 - left, y - entry) for node, (x, y) in cells.items()]
    return enclosing(parts, round(_middle(cells, exits, 1)) - entry)


def _nearest(cells: dict[int, Cell], steps: dict[int, int]) -> list[int]:
    least = min(steps.get(node, 0) for node in cells)
    return [node for node in cells if steps.get(node, 0) == least]


def _middle(cells: dict[int, Cell], nodes: list[int], axis: int) -> float:
    return sum(cells[node][axis] for node in nodes) / len(nodes)
