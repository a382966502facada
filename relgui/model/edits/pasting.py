"""Clips: copied items with all that they need to mean the same in another diagram or project."""

from collections.abc import Collection
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.model.edits.copying import copy_nodes, without_originals
from relgui.model.edits.draft import Draft
from relgui.model.edits.items import map_items
from relgui.model.edits.linking import without_bypass
from relgui.model.edits.naming import Names
from relgui.model.edits.projects import (
    free_name,
    rename_diagram,
    rename_parameter,
    set_parameter,
    used_parameters,
    with_diagram,
)
from relgui.model.edits.room import moved_by
from relgui.model.geometry import position
from relgui.model.problems import InputError
from relgui.model.project import (
    TERMINALS,
    BlockDiagram,
    Diagram,
    ItemKey,
    MarkovGraph,
    Node,
    Point,
    Project,
    Quantity,
    vertices,
)
from relgui.model.references import used_diagrams
from relgui.model.units import HOURS


class Clip(NamedTuple):
    """The items `ids` of the first diagram of `project`, which holds nothing but what that diagram uses."""

    project: Project
    ids: frozenset[str]


class Pasted(NamedTuple):
    project: Project
    ids: list[str]
    renamed: dict[str, str]
    """The clip's parameters and diagrams whose names were taken by different ones, and their new names."""


def clip_of(project: Project, diagram: Diagram, keys: Collection[ItemKey]) -> Clip:
    """The selected nodes or states with the edges between them, and the selected notes. Never a source or sink."""
    copied = [each for each in vertices(diagram) if getattr(each, "type", None) not in TERMINALS]
    ids = frozenset(item.id for item in (*copied, *diagram.notes) if item.id in keys)
    if not ids:
        raise InputError("Select the blocks, states or notes to copy first.")
    # A repeated part may have to take over the laws of its original.
    originals = {node.id: node.same_as for node in copied if isinstance(node, Node) and node.same_as}
    kept, waiting = set(ids), list(ids)
    for each in waiting:
        if (original := originals.get(each)) and original not in kept:
            kept.add(original)
            waiting.append(original)

    def copied_item(key: ItemKey, item: Any) -> Any:
        return item if (key in kept if isinstance(key, str) else key[0] in ids and key[1] in ids) else None

    return Clip(_with_needs(project, map_items(diagram, copied_item)), ids)


def paste(
    project: Project, diagram: Diagram, clip: Clip, offset: Point, *, at_home: bool, repeated: bool = False
) -> Pasted:
    """Add a clip's items to a diagram. A clip is `at_home` in the project that it was copied from."""
    origin: Any = clip.project.diagrams[0]
    has_vertices = any(vertex.id in clip.ids for vertex in vertices(origin))
    if has_vertices and type(origin) is not type(diagram):
        raise InputError("Blocks can be pasted only into a block diagram, and states only into a Markov graph.")
    same_diagram = at_home and origin.name == diagram.name
    if repeated and not (same_diagram and isinstance(diagram, BlockDiagram)):
        raise InputError("A part can be repeated only in the block diagram that it was copied from.")
    renamed: dict[str, str] = {}
    if isinstance(origin, BlockDiagram):
        origin = _cut_out(origin, clip.ids, diagram if same_diagram else None, repeated=repeated)
    else:
        states = tuple(state for state in origin.states if state.id in clip.ids)
        arrows = tuple(each for each in origin.transitions if {each.source, each.target} <= clip.ids)
        origin = replace(origin, states=states, transitions=arrows, mission_time=None)
    if not at_home:
        project, origin, renamed = _adopted(project, _with_needs(clip.project, origin))
        diagram = project.diagram(diagram.name)
    names = Names(diagram)
    ids: list[str] = []
    if has_vertices and isinstance(diagram, BlockDiagram):
        copies, links = copy_nodes(origin, clip.ids, names, offset, repeated=repeated)
        draft = Draft(without_bypass(diagram))
        draft.add(*copies.values())
        for link in links:
            draft.add_link(link)
        diagram, ids = draft.finished(), [node.id for node in copies.values()]
    elif has_vertices and isinstance(diagram, MarkovGraph):
        diagram, ids = _with_states(diagram, origin, names, offset)
    chosen = (note for note in origin.notes if note.id in clip.ids)
    notes = [replace(note, id=names.like(note.id), at=moved_by(note.at, offset)) for note in chosen]
    diagram = replace(diagram, notes=(*diagram.notes, *notes))
    return Pasted(with_diagram(project, diagram), [*ids, *(note.id for note in notes)], renamed)


def _cut_out(origin: BlockDiagram, ids: frozenset[str], home: Any, *, repeated: bool) -> BlockDiagram:
    """Only the clip's nodes. They may go on repeating a part of `home`; of any other part they take over the laws."""
    present = {node.id for node in home.nodes if node.type == "block"} if home else set()
    nodes = {node.id: node for node in origin.nodes}
    for node in (node for node in origin.nodes if repeated and node.id in ids and node.type == "block"):
        if (node.same_as or node.id) not in present:
            raise InputError(f"Block '{node.name}' is no longer in the diagram, so it cannot be repeated.")
    kept = without_originals(nodes, nodes.keys() - ids - present)
    links = tuple(link for link in origin.links if {link.source, link.target} <= ids)
    return replace(
        origin, nodes=tuple(node for node in kept.values() if node.id in ids), links=links, mission_time=None
    )


def _with_states(graph: MarkovGraph, origin: MarkovGraph, names: Names, offset: Point) -> tuple[MarkovGraph, list[str]]:
    if origin.transitions and origin.time != graph.time:
        raise InputError(f"These transitions are in {origin.time} time, and this graph is in {graph.time} time.")
    new_ids = {state.id: names.like(state.id) for state in origin.states}
    has_start = any(state.initial for state in graph.states)
    states = (
        replace(
            state,
            id=new_ids[state.id],
            label=state.label and names.like(state.label),
            at=moved_by(position(state), offset),
            initial=0 if has_start else state.initial,
        )
        for state in origin.states
    )
    arrows = (replace(each, source=new_ids[each.source], target=new_ids[each.target]) for each in origin.transitions)
    return replace(graph, states=(*graph.states, *states), transitions=(*graph.transitions, *arrows)), [
        *new_ids.values()
    ]


def _with_needs(project: Project, diagram: Diagram) -> Project:
    """A project of the diagram, the diagrams that its blocks stand for, and the parameters that they use."""
    needed, wanted = Project(time_unit=project.time_unit, diagrams=tuple(used_diagrams(project, diagram))), set[str]()
    # Every name stays defined during the search, since a parameter `s` decides how "10/s" is read.
    blanks: dict[str, Quantity] = dict.fromkeys(project.parameters, 1)
    searched = replace(needed, parameters=blanks)
    while blanks and (missing := (used_parameters(searched) & blanks.keys()) - wanted):
        wanted |= missing
        searched = Project(parameters=blanks | {name: project.parameters[name] for name in missing})
    return replace(needed, parameters={name: value for name, value in project.parameters.items() if name in wanted})


def _adopted(project: Project, guest: Project) -> tuple[Project, Diagram, dict[str, str]]:
    """Take in another project's parameters and sub-diagrams, under new names where they differ from ours."""
    renamed = {}
    for name in (project.parameters.keys() - guest.parameters.keys()) & HOURS.keys():
        # Defining our parameter `s` there respells the guest's "10/s", so that it stays a rate.
        guest = set_parameter(guest, name, project.parameters[name])
        guest = replace(guest, parameters={key: value for key, value in guest.parameters.items() if key != name})
    # A renaming changes what uses the name, which may make that differ too.
    while clash := next(
        (key for key, value in guest.parameters.items() if project.parameters.get(key, value) != value), None
    ):
        taken = {name.replace("_", " ") for name in (*project.parameters, *guest.parameters)}
        renamed[clash] = free_name(clash.replace("_", " "), taken).replace(" ", "_")
        guest = rename_parameter(guest, clash, renamed[clash])
    ours = {diagram.name: diagram for diagram in project.diagrams}
    while clash := next((each.name for each in guest.diagrams[1:] if ours.get(each.name, each) != each), None):
        renamed[clash] = free_name(clash, {*ours, *(each.name for each in guest.diagrams)})
        guest = rename_diagram(guest, clash, renamed[clash])
    for name, value in guest.parameters.items():
        project = project if name in project.parameters else set_parameter(project, name, value)
    for diagram in guest.diagrams[1:]:
        project = project if diagram.name in ours else with_diagram(project, diagram)
    return project, guest.diagrams[0], renamed
