"""A coherent fault tree as a block diagram."""

from msgspec.structs import replace

from relgui.files.conversions.alike import part_keys, raise_unless_sound, refusal, settings
from relgui.files.foreign.logic_drawing import Logic, at_least, diagram_of
from relgui.kinds.placing import with_positions
from relgui.kinds.tree.structure import structure_of
from relgui.logic.structure import Structure, wiring_of
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.project import Project
from relgui.model.tree import FaultTree

_WHAT = "block diagram"


def as_block_diagram(project: Project, name: str) -> BlockDiagram:
    """The laid-out diagram with the tree's name and results. House events are taken as they are set."""
    tree = project.diagram(name)
    if not isinstance(tree, FaultTree):
        raise refusal(name, _WHAT, "Only a fault tree can.")
    raise_unless_sound(project, name, _WHAT)
    if not (structure := structure_of(tree)).coherent:
        raise refusal(name, _WHAT, "It is not coherent: it has an event under a NOT, NAND, NOR or XOR gate.")
    if isinstance(top := _success(structure), bool):
        raise refusal(name, _WHAT, f"Its house events make the top event {'impossible' if top else 'certain'}.")
    events, gates = {each.id: each for each in tree.events if each.house is None}, {g.id: g for g in tree.gates}
    drawn = diagram_of(name, top, dict.fromkeys(events))

    def filled(node: Node) -> Node:
        if node.same_as is not None:
            return replace(node, label=events[node.same_as].name)
        if node.type == "block":
            return replace(node, **part_keys(events[node.id]))
        if (gate := gates.get(node.id)) and node.type == "voter":
            return replace(node, label=gate.label, description=gate.description, source=gate.source)
        return replace(node, label=gate.label) if gate and node.type == "junction" else node

    # A member of a group counts in its factors, even where it has no effect of its own.
    ids = {node.id for node in drawn.nodes}
    loose = [Node(id, "block") for cause in tree.causes for id in cause.members if id not in ids]
    return with_positions(replace(drawn, nodes=tuple(map(filled, (*drawn.nodes, *loose))), **settings(tree)))


def _success(structure: Structure) -> Logic | bool:
    inputs = wiring_of(structure).inputs
    logic: dict[str, Logic | bool] = {structure.source: True}
    for id, part, need in structure.vertices:
        if id != structure.source:
            logic[id] = part or at_least(need, [logic[each] for each in inputs[id]], id)
    return logic[structure.sink]
