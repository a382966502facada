"""Adding single nodes, states and notes."""

from msgspec.structs import replace

from relgui.model.edits.draft import Draft
from relgui.model.edits.items import AnyDiagram
from relgui.model.edits.linking import without_bypass
from relgui.model.edits.naming import Names
from relgui.model.edits.room import moved_by, overlap
from relgui.model.geometry import GRID, position
from relgui.model.project import BlockDiagram, Diagram, MarkovGraph, Node, Note, Point, State, vertices


def add_node(diagram: BlockDiagram, node: Node) -> BlockDiagram:
    """Add a node that is to be linked by hand. A link straight from source to sink would bypass it, and goes."""
    draft = Draft(without_bypass(diagram))
    draft.add(node)
    return draft.finished()


def add_state(graph: MarkovGraph, at: Point, *, up: bool = True) -> tuple[MarkovGraph, str]:
    """Add a state and return its id. The first state is the initial one."""
    state = State(Names(graph).numbered("S"), at=at, up=up, initial=0 if graph.states else 1)
    return replace(graph, states=(*graph.states, state)), state.id


def make_initial(graph: MarkovGraph, state_id: str) -> MarkovGraph:
    """Start in this state for certain."""
    return replace(graph, states=tuple(replace(state, initial=int(state.id == state_id)) for state in graph.states))


def add_note(diagram: AnyDiagram, at: Point, text: str) -> tuple[AnyDiagram, str]:
    note = Note(Names(diagram).numbered("note"), text, at, width=240.0)
    return replace(diagram, notes=(*diagram.notes, note)), note.id


def free_place(diagram: Diagram, vertex: Node | State, step: Point = (0, GRID)) -> Point:
    """The first place, in steps from the vertex's own, where it touches no other."""
    at = position(vertex)
    while any(overlap(replace(vertex, at=at), other) for other in vertices(diagram)):
        at = moved_by(at, step)
    return at
