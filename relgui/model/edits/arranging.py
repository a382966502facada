"""Moving, aligning and distributing items."""

from collections.abc import Collection, Mapping

from msgspec.structs import replace

from relgui.model.edits.items import AnyDiagram
from relgui.model.edits.room import moved_by, with_coordinate
from relgui.model.geometry import position, size_of
from relgui.model.project import BlockDiagram, ItemKey, Link, Node, Point, State, vertices

FARTHEST = 1e9
"""The largest coordinate that a file may hold."""


def move_items(diagram: AnyDiagram, keys: Collection[ItemKey], offset: Point) -> AnyDiagram:
    return move_each(diagram, {key: offset for key in keys if isinstance(key, str)})


def move_each(diagram: AnyDiagram, offsets: Mapping[str, Point]) -> AnyDiagram:
    """Move nodes, states and notes. A link's bends go along when both its ends move alike."""

    def moved(point: Point, offset: Point) -> Point:
        x, y = (max(-FARTHEST, min(value, FARTHEST)) for value in moved_by(point, offset))
        return (x, y)

    def carried(link: Link) -> Link:
        if link.source not in offsets or offsets[link.source] != offsets.get(link.target):
            return link
        return replace(link, bends=tuple(moved(bend, offsets[link.source]) for bend in link.bends))

    placed = tuple(
        replace(vertex, at=moved(position(vertex), offsets[vertex.id])) if vertex.id in offsets else vertex
        for vertex in vertices(diagram)
    )
    notes = tuple(
        replace(note, at=moved(note.at, offsets[note.id])) if note.id in offsets else note for note in diagram.notes
    )
    if isinstance(diagram, BlockDiagram):
        links = tuple(carried(link) if link.bends else link for link in diagram.links)
        return replace(diagram, nodes=placed, links=links, notes=notes)
    return replace(diagram, states=placed, notes=notes)


def align(diagram: AnyDiagram, keys: Collection[ItemKey], axis: int, side: int) -> AnyDiagram:
    """Line up nodes or states by their left or top sides (`side` -1), centres (0), or right or bottom sides (1)."""
    chosen = [vertex for vertex in vertices(diagram) if vertex.id in keys]
    lines = {vertex.id: position(vertex)[axis] + side * size_of(vertex)[axis] / 2 for vertex in chosen}
    ordered = sorted(lines.values())
    # Centres meet at the middle one, which keeps them on the grid.
    line = ordered[{-1: 0, 0: (len(ordered) - 1) // 2, 1: -1}[side]] if ordered else 0
    return move_each(diagram, {key: with_coordinate((0, 0), axis, line - own) for key, own in lines.items()})


def distribute(diagram: AnyDiagram, keys: Collection[ItemKey], axis: int) -> AnyDiagram:
    """Leave equal gaps between nodes or states. The outermost two stay."""
    chosen: list[Node | State] = [vertex for vertex in vertices(diagram) if vertex.id in keys]
    chosen.sort(key=lambda vertex: position(vertex)[axis])
    if len(chosen) < 3:
        return diagram
    sizes = [size_of(vertex)[axis] for vertex in chosen]
    edge = position(chosen[0])[axis] - sizes[0] / 2
    gap = (position(chosen[-1])[axis] + sizes[-1] / 2 - edge - sum(sizes)) / (len(chosen) - 1)
    offsets = {}
    for vertex, size in zip(chosen, sizes, strict=True):
        offsets[vertex.id] = with_coordinate((0, 0), axis, round(edge + size / 2 - position(vertex)[axis]))
        edge += size + gap
    return move_each(diagram, offsets)
