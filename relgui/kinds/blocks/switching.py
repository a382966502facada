"""The logic behind the minimal sets, in which a spare needs its switch and a running branch does not."""

from collections import defaultdict
from collections.abc import Container

from relgui.core.problems import InputError
from relgui.core.quantities import PROBABILITY, Scope
from relgui.kinds.blocks.checks import graph_problems
from relgui.kinds.blocks.structure import structure_of
from relgui.kinds.cause_sets import logic_with_causes
from relgui.kinds.checked import CheckedProject, raise_first_error
from relgui.logic.structure import Arc, LogicVertex, Structure
from relgui.model.blocks import BlockDiagram, Node


def logic_of_sets(diagram: BlockDiagram, project: CheckedProject) -> Structure:
    """The diagram with each switch that can fail as a part, on a vertex of its own after its spares."""
    diagram = diagram.counted(project.scope)
    raise_first_error(graph_problems(diagram))
    drawn, scope = without_switches(diagram), project.scope
    switches = {node.id: node for node in diagram.nodes if node.type == "switch" and _can_fail(node, scope)}
    spares, taken = _spare_arcs(drawn, switches), {node.id for node in diagram.nodes}
    moved = {arc for arcs in spares.values() for arc in arcs}
    vertices, arcs = [], [arc for arc in drawn.arcs if arc not in moved]
    for vertex in drawn.vertices:
        vertices.append(vertex)
        if vertex.id in switches:
            waiting = spares[vertex.id]
            # Where several run, each spare is a vote of its own.
            for number, served in enumerate([[arc] for arc in waiting] if vertex.need > 1 and waiting else [waiting]):
                id = f"{vertex.id} {number}"
                while id in taken:
                    id += "'"
                taken.add(id)
                vertices.append(LogicVertex(id, vertex.id))
                arcs += [*(Arc(arc.source, id) for arc in served), Arc(id, vertex.id)]
    return logic_with_causes(drawn._replace(vertices=tuple(vertices), arcs=tuple(arcs)), diagram, project)


def without_switches(diagram: BlockDiagram, failed: Container[str] = ()) -> Structure:
    """The diagram as drawn, with no switch as a part. Those that have `failed` are cut off from their spares."""
    drawn, switches = structure_of(diagram), {node.id: node for node in diagram.nodes if node.type == "switch"}
    dead = {id: node for id, node in switches.items() if id in failed}
    cut = {arc for arcs in _spare_arcs(drawn, dead).values() for arc in arcs}
    vertices = tuple(each._replace(part=None) if each.id in switches else each for each in drawn.vertices)
    return drawn._replace(vertices=vertices, arcs=tuple(arc for arc in drawn.arcs if arc not in cut))


def _spare_arcs(drawn: Structure, switches: dict[str, Node]) -> dict[str, list[Arc]]:
    """By switch, the arcs from the branches that wait at time 0. Inputs that its order leaves out come last."""
    inputs: dict[str, dict[str, Arc]] = defaultdict(dict)
    for arc in drawn.arcs:
        if arc.target in switches:
            inputs[arc.target][arc.source] = arc
    spares = {}
    for id, switch in switches.items():
        ends = [end for end in dict.fromkeys((*switch.order, *inputs[id])) if end in inputs[id]]
        spares[id] = [inputs[id][end] for end in ends[switch.need_count :]]
    return spares


def _can_fail(switch: Node, scope: Scope) -> bool:
    try:
        return switch.life is not None or (
            switch.success is not None and scope.decimal(switch.success, PROBABILITY) < 1
        )
    except InputError:
        return True
