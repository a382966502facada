"""The logic of a diagram with its sub-diagrams opened up, so that its sets hold paths such as Train/Pump."""

from relgui.analysis.systems import checked, generic
from relgui.core.problems import InputError
from relgui.kinds.checked import CheckedProject
from relgui.kinds.common_causes import hidden_parts
from relgui.kinds.registry import kind_of
from relgui.logic.structure import Arc, LogicVertex, Structure, directed, in_flow_order, wiring_of
from relgui.model.diagram import Diagram
from relgui.model.project import Project
from relgui.solvers.by_part.parts import single_parts, sub_diagram
from relgui.system.model import SystemModel

MOST_VERTICES = 20_000


def logic_of(project: Project, name: str | None) -> Structure:
    """The structure whose parts are the members of the sets. An InputError says why there is none."""
    diagram = project.diagram(name)
    return kind_of(diagram).logic(diagram, checked_for_logic(project, name))


def checked_for_logic(project: Project, name: str | None) -> CheckedProject:
    """Which common-cause sets exist depends on the factors, so letters get stand-ins, unless they are counts."""
    diagram = project.diagram(name)
    has_factors = diagram.causes and not project.scope().letters_in(diagram.counts())
    return checked(generic(project, name) if has_factors else project)


def hidden_names(project: Project, name: str | None) -> dict[str, str]:
    """By id, the names of the common-cause sets and single copies in the diagram's minimal sets."""
    if not (diagram := project.diagram(name)).causes:
        return {}
    return {id: part.name for id, part in hidden_parts(diagram.counted(project.scope())).items()}


def has_sub_diagrams(diagram: Diagram) -> bool:
    return any(getattr(vertex, "diagram", None) for vertex in diagram.vertices)


def generic_model(project: Project, name: str | None) -> SystemModel:
    """The diagram's model, of which only the parts and their wiring may be used."""
    model = checked(generic(project, name)).model(project.diagram(name))
    assert isinstance(model, SystemModel)
    return model


def inner_names(project: Project, name: str | None, apart: bool = False) -> dict[str, str]:
    """By path, the names of the single parts inside sub-diagrams."""
    parts = single_parts(generic_model(project, name), apart=apart)
    return {part.id: part.name for part in parts if len(part.trail) > 1}


def opened_logic(project: Project, name: str | None) -> tuple[Structure, dict[str, str]]:
    """That structure with each sub-diagram's own in place of its block, and the names of the parts inside them."""
    structure = logic_of(project, name)
    if not has_sub_diagrams(project.diagram(name)):
        return structure, {}
    model = generic_model(project, name)
    known: dict[str, Structure] = {}

    def opened(level: SystemModel) -> Structure:
        if level.name not in known:
            inner = {part.id: opened(inside) for part in level.drawn_parts() if (inside := sub_diagram(part))}
            outer = logic_of(project, level.name)
            added = sum(len(inner[each.part].vertices) for each in outer.vertices if each.part in inner)
            if added > MOST_VERTICES:
                raise InputError(
                    f"The sub-diagrams of '{model.name}' open up into more than {MOST_VERTICES:,} nodes, which is the "
                    "limit for sets. Leave them closed."
                )
            known[level.name] = _with_inner(outer, inner)
        return known[level.name]

    whole = opened(model)
    if not whole.coherent and len(in_flow_order(whole, wiring_of(whole))) < len(whole.vertices):
        raise InputError("Under negation, a sub-diagram with loops or two-way links cannot be opened. Leave it closed.")
    return whole, inner_names(project, name, apart=True)


def _with_inner(outer: Structure, inner: dict[str, Structure]) -> Structure:
    """A block's vertex becomes the way into its diagram, and that diagram's sink the way out."""
    vertices, arcs, exits = [], [], {}
    for vertex in outer.vertices:
        if vertex.part not in inner:
            vertices.append(vertex)
            continue
        inside = inner[vertex.part]
        ids = {each.id: repr((vertex.id, number)) for number, each in enumerate(inside.vertices)}
        vertices.append(vertex._replace(part=None))
        vertices += [LogicVertex(ids[id], part and f"{vertex.part}/{part}", need) for id, part, need in inside.vertices]
        arcs += [Arc(vertex.id, ids[inside.source]), *(Arc(ids[a], ids[b], both) for a, b, both in inside.arcs)]
        exits[vertex.id] = ids[inside.sink]
    for arc in outer.arcs:
        if arc.source in exits or arc.target in exits:
            arcs += [Arc(exits.get(source, source), target) for source, target in directed([arc])]
        else:
            arcs.append(arc)
    return outer._replace(vertices=tuple(vertices), arcs=tuple(arcs))
