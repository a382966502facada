"""What is left of a block diagram when some of its blocks have failed."""

from collections.abc import Collection
from typing import NamedTuple

from msgspec.structs import replace

from relgui.analysis.blocks.lighting import items_on_paths
from relgui.analysis.set_chances import part_chances
from relgui.analysis.sets import SetList, listed_sets, logic_of
from relgui.analysis.systems import open_system
from relgui.core.result import Result
from relgui.edits.projects import with_diagram
from relgui.kinds.blocks.kind import block_diagram
from relgui.kinds.blocks.switching import without_switches
from relgui.logic.structure import Structure
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.diagram import ItemKey
from relgui.model.law import Law
from relgui.model.project import Project

MOST_PATHS = 200
_FAILED = Law("fixed", reliability=0)


class WhatIf(NamedTuple):
    """`failed` and `alive` are items of the canvas. `left` and `intact` hold R and Q; None while laws are missing."""

    up: bool
    failed: frozenset[str]
    alive: frozenset[ItemKey]
    paths: SetList
    time: float | None
    left: Result[tuple[float, float]] | None
    intact: Result[tuple[float, float]] | None


def what_if(project: Project, name: str | None, failed: Collection[str], time: float | None = None) -> WhatIf:
    """With these blocks failed open from the start, the reliability at a time (by default the mission time)."""
    structure, diagram = logic_of(project, name), block_diagram(project, name, "What if").counted(project.scope())
    known = set(structure.parts)
    chances = part_chances(project, name, known, time)
    drawn = {vertex.id: vertex.part or vertex.id for vertex in without_switches(diagram).vertices}
    parts = known & {part for id, part in drawn.items() if id in failed}
    ids = frozenset(id for id, part in drawn.items() if part in parts)
    alive = items_on_paths(diagram, without_switches(diagram, parts), parts)
    paths = listed_sets(_without(structure, parts), "paths", MOST_PATHS, chances)
    if chances is None:
        return WhatIf(bool(alive), ids, alive, paths, None, None, None)
    broken = replace(diagram, nodes=tuple(_broken(node) if node.id in parts else node for node in diagram.nodes))
    left, intact = (_chances(project, each, chances.time) for each in (broken, diagram))
    return WhatIf(bool(alive), ids, alive, paths, chances.time, left, intact)


def _without(structure: Structure, parts: Collection[str]) -> Structure:
    ids = {vertex.id for vertex in structure.vertices if vertex.part in parts}
    vertices = tuple(vertex for vertex in structure.vertices if vertex.id not in ids)
    arcs = tuple(arc for arc in structure.arcs if arc.source not in ids and arc.target not in ids)
    return structure._replace(vertices=vertices, arcs=arcs)


def _broken(node: Node) -> Node:
    """A spare has failed while it waits, so that no switch-over is spent on it."""
    if node.type != "block":
        return replace(node, life=_FAILED)
    return Node(node.id, "block", node.label, life=_FAILED, dormant=_FAILED)


def _chances(project: Project, diagram: BlockDiagram, time: float) -> Result[tuple[float, float]]:
    life = open_system(with_diagram(project, diagram), diagram.name).life()
    return Result(life.chances_at(time), life.method())
