"""Moving, aligning and distributing items."""

from collections.abc import Collection, Mapping

from msgspec.structs import replace

from relgui.drawing.geometry import GRID, moved_by, overlap, position, with_coordinate
from relgui.model.diagram import AnyDiagram, Diagram, Edge, ItemKey, Point, Vertex

FARTHEST = 1e9
"""The largest coordinate that a file may hold."""


def move_items(diagram: AnyDiagram, keys: Collection[ItemKey], offset: Point) -> AnyDiagram:
    return move_each(diagram, {key: offset for key in keys if isinstance(key, str)})


def move_each(diagram: AnyDiagram, offsets: Mapping[str, Point]) -> AnyDiagram:
    """Move nodes, states and notes. A link's bends go along when both its ends move alike."""

    def moved(point: Point, offset: Point) -> Point:
        x, y = (max(-FARTHEST, min(value, FARTHEST)) for value in moved_by(point, offset))
        return (x, y)

    def carried(edge: Edge) -> Edge:
        if edge.source not in offsets or offsets[edge.source] != offsets.get(edge.target):
            return edge
        return edge.moved(lambda bend: moved(bend, offsets[edge.source]))

    placed = tuple(
        replace(vertex, at=moved(position(vertex), offsets[vertex.id])) if vertex.id in offsets else vertex
        for vertex in diagram.vertices
    )
    notes = tuple(
        replace(note, at=moved(note.at, offsets[note.id])) if note.id in offsets else note for note in diagram.notes
    )
    # Edges that are unchanged stay the same tuple, which spares the router a search.
    edges = tuple(map(carried, diagram.edges))
    return replace(diagram.with_items(placed, None if edges == diagram.edges else edges), notes=notes)


def align(diagram: AnyDiagram, keys: Collection[ItemKey], axis: int, side: int) -> AnyDiagram:
    """Line up nodes or states by their left or top sides (`side` -1), centres (0), or right or bottom sides (1)."""
    chosen = [vertex for vertex in diagram.vertices if vertex.id in keys]
    lines = {vertex.id: position(vertex)[axis] + side * vertex.size[axis] / 2 for vertex in chosen}
    ordered = sorted(lines.values())
    # Centres meet at the middle one, which keeps them on the grid.
    line = ordered[{-1: 0, 0: (len(ordered) - 1) // 2, 1: -1}[side]] if ordered else 0
    return move_each(diagram, {key: with_coordinate((0, 0), axis, line - own) for key, own in lines.items()})


def distribute(diagram: AnyDiagram, keys: Collection[ItemKey], axis: int) -> AnyDiagram:
    """Leave equal gaps between nodes or states. The outermost two stay."""
    chosen = [vertex for vertex in diagram.vertices if vertex.id in keys]
    chosen.sort(key=lambda vertex: position(vertex)[axis])
    if len(chosen) < 3:
        return diagram
    sizes = [vertex.size[axis] for vertex in chosen]
    edge = position(chosen[0])[axis] - sizes[0] / 2
    gap = (position(chosen[-1])[axis] + sizes[-1] / 2 - edge - sum(sizes)) / (len(chosen) - 1)
    offsets = {}
    for vertex, size in zip(chosen, sizes, strict=True):
        offsets[vertex.id] = with_coordinate((0, 0), axis, round(edge + size / 2 - position(vertex)[axis]))
        edge += size + gap
    return move_each(diagram, offsets)


def free_place(diagram: Diagram, vertex: Vertex, step: Point = (0, GRID)) -> Point:
    """The first place, in steps from the vertex's own, where it touches no other."""
    at = position(vertex)
    while any(overlap(replace(vertex, at=at), other) for other in diagram.vertices):
        at = moved_by(at, step)
    return at
