"""What is left of a block diagram when some of its blocks have failed."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from relgui.analysis.blocks.lighting import items_on_paths
from relgui.analysis.long_run_sets import LongRunChances
from relgui.analysis.mission_sets import chances_with_repair
from relgui.analysis.opened_logic import generic_model, hidden_names, logic_of, opened_logic
from relgui.analysis.question import LONG_RUN, Question, UpTo, When, chances_of, when_of
from relgui.analysis.set_chances import PartChances, own_question, part_chances, solvable
from relgui.analysis.sets import SetList, listed_sets
from relgui.core.problems import InputError, shortened, suggestion
from relgui.core.result import Result
from relgui.kinds.blocks.kind import block_diagram
from relgui.kinds.blocks.switching import without_switches
from relgui.kinds.common_causes import groups_of
from relgui.logic.structure import Structure, reached
from relgui.model.diagram import Diagram, ItemKey
from relgui.model.project import Project
from relgui.solvers.by_part.parts import Path, changed, out_of_service, single_parts
from relgui.solvers.component_system import ComponentSystem

MOST_PATHS = 200


class WhatIf(NamedTuple):
    """`failed` and `alive` are items of the canvas.

    `left` and `intact` hold R and Q, or A and U where `time` is LONG_RUN or an `UpTo`. They are None while laws are
    missing.
    """

    up: bool
    failed: frozenset[str]
    alive: frozenset[ItemKey]
    paths: SetList
    time: When | None
    left: Result[tuple[float, float]] | None
    intact: Result[tuple[float, float]] | None
    values: Mapping[str, str] | None = None
    """Of a fault tree in which something has failed: each item's probability then, as the canvas writes it."""


def what_if(
    project: Project,
    name: str | None,
    failed: Collection[str],
    time: float | None = None,
    question: Question | None = "reliability",
) -> WhatIf:
    """With these blocks failed open for good: the answer to the question, by default at or up to the mission time.

    A block inside a sub-diagram is named by its path. The surviving paths then hold such parts too. A common-cause
    group's name fails all its members.
    Without a `question`, it is the diagram's own.
    """
    structure, diagram = logic_of(project, name), block_diagram(project, name, "What if").counted(project.scope())
    drawn = {vertex.id: vertex.part or vertex.id for vertex in without_switches(diagram).vertices}
    groups = {group.written.name: {member.id for member in group.members} for group in groups_of(diagram)}
    failed = {member for id in failed for member in ([id] if id in drawn else groups.get(id, [id]))}
    parts = set(structure.parts).union(*groups.values()) & {part for id, part in drawn.items() if id in failed}
    blocks = tuple(f"{node.id}/" for node in diagram.nodes if node.diagram)
    inner = inner_paths(project, name, [id for id in failed if id not in drawn and id.startswith(blocks)])
    paths = {(id,) for id in parts} | inner
    parts |= brought_down(project, diagram, inner)
    ids = frozenset(id for id, part in drawn.items() if part in parts)
    alive = items_on_paths(diagram, without_switches(diagram, parts), parts)
    structure, names = opened_logic(project, name) if inner else (structure, {})
    starts = tuple("/".join(path) + "/" for path in paths) if inner else ()
    copies = _copies_of(project, name, inner)
    out = {part for part in structure.parts if part in parts or part in copies or f"{part}/".startswith(starts)}
    intact = solvable(project, name)
    left = intact and ComponentSystem(project, diagram, changed(intact.model, paths, out_of_service), intact.scope)
    chances: PartChances | LongRunChances | None = None
    if (question := question or own_question(project, name)) == "reliability":
        chances = part_chances(project, name, time, bool(inner))
    elif left and intact:
        chances = chances_with_repair(left, set(structure.parts), bool(inner), when_of(intact, question, time))
    surviving = listed_sets(_without(structure, out, _member_places(diagram, parts)), "paths", MOST_PATHS, chances)
    surviving = surviving._replace(names=hidden_names(project, name) | names)
    if chances is None or left is None or intact is None:
        return WhatIf(bool(alive), ids, alive, surviving, None, None, None)
    whole = with_band(intact, chances.time)
    return WhatIf(
        bool(alive), ids, alive, surviving, chances.time, with_band(left, chances.time) if paths else whole, whole
    )


def with_band(system: ComponentSystem, time: When) -> Result[tuple[float, float]]:
    result = chances_of(system, time)
    if isinstance(time, UpTo) or time == LONG_RUN or result.method.kind != "simulated":
        return result
    ends = [(float(end[0][0]), float(end[1][0])) for end in system.life().tabulated(np.array([time])).band or ()]
    return Result(result.value, result.method, (ends[0], ends[1]) if ends else None)


def inner_paths(project: Project, name: str | None, ids: Collection[str]) -> set[Path]:
    """The paths of these parts inside sub-diagrams, or of blocks on the way to them."""
    if not ids:
        return set()
    model = generic_model(project, name)
    paths = (part.path[:size] for part in single_parts(model) for size in range(2, len(part.trail) + 1))
    found = {"/".join(path): path for path in paths}
    if unknown := [id for id in ids if id not in found]:
        raise InputError(f"What if: there is no part '{shortened(unknown[0])}'.{suggestion(unknown[0], found)}")
    members: dict[Path, list[Path]] = defaultdict(list)
    for part in single_parts(model, apart=True):
        if (cause := part.trail[-1].cause) and cause.is_set:
            members[*part.path[:-1], cause.entry] += [(*part.path[:-1], id) for id in cause.blocks]
    return {path for id in ids for path in members.get(found[id], [found[id]])}


def _copies_of(project: Project, name: str | None, paths: Collection[Path]) -> set[str]:
    """The ids that the single copies of these blocks have in the minimal sets."""
    parts = single_parts(generic_model(project, name), apart=True) if paths else ()
    return {part.id for part in parts if part._replace(apart=False).path in paths}


def brought_down(project: Project, diagram: Diagram, paths: Collection[Path]) -> set[str]:
    """The parts that have failed, or whose sub-diagrams have no path left."""
    down = {path[0] for path in paths if len(path) == 1}
    for part, name in diagram.uses():
        if inside := [path[1:] for path in paths if path[0] == part.id and path[1:]]:
            failed = brought_down(project, inner := project.diagram(name), inside)
            structure = _without(logic_of(project, name), failed, _member_places(inner, failed))
            if structure.sink not in reached(structure):
                down.add(part.id)
    return down


def _member_places(diagram: Diagram, parts: Collection[str]) -> set[str]:
    """Where those of these parts are drawn that are in common-cause groups."""
    originals = {each.id: getattr(each, "same_as", None) or each.id for each in diagram.vertices}
    members = {originals.get(id) for cause in diagram.causes for id in cause.members}.intersection(parts)
    return {id for id, part in originals.items() if part in members}


def _without(structure: Structure, parts: Collection[str], places: Collection[str]) -> Structure:
    """Also without these `places`, since a member of a common-cause group may not be a part itself."""
    ids = {vertex.id for vertex in structure.vertices if vertex.part in parts or vertex.id in places}
    vertices = tuple(vertex for vertex in structure.vertices if vertex.id not in ids)
    arcs = tuple(arc for arc in structure.arcs if arc.source not in ids and arc.target not in ids)
    return structure._replace(vertices=vertices, arcs=arcs)
