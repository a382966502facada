"""Puts computed positions into a diagram."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from relgui.model.edits.items import AnyDiagram
from relgui.model.geometry import GRID, ROW, size_of, snapped
from relgui.model.layout.blocks import block_positions
from relgui.model.layout.chains import state_positions
from relgui.model.layout.floor import Floor
from relgui.model.layout.walks import distances, undirected
from relgui.model.project import BlockDiagram, Diagram, Node, Note, Point, State, edges, vertices

MOST_DRAWN_STATES = 2000
_MOST_DRAWN_TRANSITIONS = 10_000
_LINE_HEIGHT = 18.0
_CHARACTER_WIDTH = 7.5


def is_drawable(diagram: Diagram) -> bool:
    """False for a Markov graph so large that it is shown only as tables and plots."""
    if isinstance(diagram, BlockDiagram):
        return True
    return len(diagram.states) <= MOST_DRAWN_STATES and len(diagram.transitions) <= _MOST_DRAWN_TRANSITIONS


def laid_out(diagram: AnyDiagram) -> AnyDiagram:
    """The diagram with everything placed afresh: bends are dropped, and notes in the way move below it."""
    if not is_drawable(diagram):
        return diagram
    placed: Any = _moved(diagram, _positions(diagram))
    if isinstance(placed, BlockDiagram):
        placed = replace(placed, links=tuple(replace(link, bends=()) if link.bends else link for link in placed.links))
    else:
        placed = replace(placed, transitions=tuple(replace(arrow, bend=None) for arrow in placed.transitions))
    result: AnyDiagram = replace(placed, notes=_notes_aside(placed))
    return result


def with_positions(diagram: AnyDiagram) -> AnyDiagram:
    """The diagram with a place for each node or state that lacks one. The same object if there is nothing to do."""
    missing = sum(vertex.at is None for vertex in vertices(diagram))
    if not missing or not is_drawable(diagram):
        return diagram
    if missing < len(vertices(diagram)):
        return _moved(diagram, _beside_the_placed(diagram))
    placed = _moved(diagram, _positions(diagram))
    return replace(placed, notes=_notes_aside(placed))


def _positions(diagram: Diagram) -> dict[str, Point]:
    return block_positions(diagram) if isinstance(diagram, BlockDiagram) else state_positions(diagram)


def _moved(diagram: AnyDiagram, positions: Mapping[str, Point]) -> AnyDiagram:
    moved = tuple(replace(vertex, at=positions[vertex.id]) for vertex in vertices(diagram))
    return replace(diagram, **{"nodes" if isinstance(diagram, BlockDiagram) else "states": moved})


def _beside_the_placed(diagram: Diagram) -> dict[str, Point]:
    """Each missing vertex lies as it would in a fresh layout, seen from its placed neighbours."""
    everything: Sequence[Node | State] = vertices(diagram)
    fresh = _positions(diagram)
    number = {vertex.id: index for index, vertex in enumerate(everything)}
    neighbours = undirected(number.values(), ((number[edge.source], number[edge.target]) for edge in edges(diagram)))
    at = {index: vertex.at for index, vertex in enumerate(everything) if vertex.at}
    floor = Floor()
    for index, point in at.items():
        floor.take(point, size_of(everything[index]))
    below = (min(x for x, _ in at.values()), max(y for _, y in at.values()) + 2 * ROW)
    for index in {**distances(neighbours, at), **neighbours}:
        if index not in at:
            own = fresh[everything[index].id]
            known = [(at[other], fresh[everything[other].id]) for other in neighbours[index] if other in at]
            x, y = (sum(real[axis] + own[axis] - ideal[axis] for real, ideal in known) for axis in (0, 1))
            wish = (x / len(known), y / len(known)) if known else below
            at[index] = floor.take_near(wish, size_of(everything[index]))
    return {everything[index].id: point for index, point in at.items()}


def _notes_aside(diagram: Diagram) -> tuple[Note, ...]:
    points = [vertex.at for vertex in vertices(diagram) if vertex.at] if diagram.notes else []
    if not points:
        return diagram.notes
    (left, right), (top, bottom) = ((min(axis), max(axis)) for axis in zip(*points, strict=True))
    margin, notes, free = 3 * GRID, [], bottom + ROW
    for note in diagram.notes:
        lines = sum(math.ceil((len(line) + 1) * _CHARACTER_WIDTH / note.width) for line in note.text.split("\n"))
        (x, y), height = note.at, lines * _LINE_HEIGHT + GRID
        if x < right + margin and x + note.width > left - margin and y < bottom + margin and y + height > top - margin:
            note = replace(note, at=snapped((left - GRID, free)))
            free += height + GRID
        notes.append(note)
    return tuple(notes)


def why_not_drawn(diagram: Diagram) -> str:
    sizes = f"{len(vertices(diagram)):,} states and {len(edges(diagram)):,} transitions"
    return f"With {sizes}, this graph is too large to draw."
