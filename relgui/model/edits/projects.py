"""Edits of a project as a whole: its diagrams and parameters."""

from collections.abc import Callable, Container
from itertools import count
from typing import Any, TypeVar

from msgspec.structs import replace

from relgui.model.expressions import check_parameter_name, parameters_in, with_unit_spelt_out
from relgui.model.geometry import COLUMN
from relgui.model.problems import InputError
from relgui.model.project import (
    LAW_FIELDS,
    BlockDiagram,
    Diagram,
    Law,
    Link,
    MarkovGraph,
    Node,
    Project,
    Quantity,
    Record,
)
from relgui.model.quantities import NODE_DOMAINS, Scope
from relgui.model.units import HOURS

_Record = TypeVar("_Record", bound=Record)


def new_block_diagram(name: str) -> BlockDiagram:
    """A source and a sink, with a link between them to drop the first block on."""
    nodes = (Node("in", "source", at=(0.0, 0.0)), Node("out", "sink", at=(3 * COLUMN, 0.0)))
    return BlockDiagram(name, nodes=nodes, links=(Link("in", "out"),))


def new_project() -> Project:
    return Project(diagrams=(new_block_diagram("System"),))


def free_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, or failing that `wanted 2`, `wanted 3` and so on."""
    return wanted if wanted not in taken else next(f"{wanted} {n}" for n in count(2) if f"{wanted} {n}" not in taken)


def free_diagram_name(project: Project, wanted: str) -> str:
    return free_name(wanted, {diagram.name for diagram in project.diagrams})


def with_diagram(project: Project, diagram: Diagram) -> Project:
    """Replace the diagram of the same name, or add it at the end."""
    if all(other.name != diagram.name for other in project.diagrams):
        return replace(project, diagrams=(*project.diagrams, diagram))
    return replace(project, diagrams=tuple(diagram if old.name == diagram.name else old for old in project.diagrams))


def remove_diagram(project: Project, name: str) -> Project:
    """Blocks that stood for it keep its name, and show as Problems."""
    if len(project.diagrams) == 1:
        raise InputError("A project keeps at least one diagram.")
    return replace(project, diagrams=tuple(diagram for diagram in project.diagrams if diagram.name != name))


def rename_diagram(project: Project, old: str, new: str) -> Project:
    """Blocks that stand for the diagram follow it."""
    new = new.strip()
    if not new:
        raise InputError("A diagram needs a name.")
    if new != old and any(diagram.name == new for diagram in project.diagrams):
        raise InputError(f"There is already a diagram '{new}'.")

    def renamed(diagram: Diagram) -> Diagram:
        if isinstance(diagram, BlockDiagram):
            nodes = tuple(replace(node, diagram=new) if node.diagram == old else node for node in diagram.nodes)
            diagram = replace(diagram, nodes=nodes)
        return replace(diagram, name=new) if diagram.name == old else diagram

    return replace(project, diagrams=tuple(map(renamed, project.diagrams)))


def set_parameter(project: Project, name: str, value: Quantity) -> Project:
    check_parameter_name(name)
    if name not in project.parameters:
        project = _keep_units_apart_from(project, name)
    return replace(project, parameters={**project.parameters, name: value})


def remove_parameter(project: Project, name: str) -> Project:
    """Quantities that used it show as Problems."""
    if name in HOURS and name in used_parameters(project):
        raise InputError(f"'{name}' is in use, and without it '/{name}' would be read as a unit. Rename it first.")
    return replace(project, parameters={key: value for key, value in project.parameters.items() if key != name})


def rename_parameter(project: Project, old: str, new: str) -> Project:
    """Every quantity that uses the parameter follows it."""
    check_parameter_name(new)
    if new == old:
        return project
    if new in project.parameters:
        raise InputError(f"There is already a parameter '{new}'.")
    project = _keep_units_apart_from(project, new)
    scope = Scope.of(project)
    project = map_quantities(project, lambda quantity: _substituted(scope, quantity, old, new))
    return replace(project, parameters={new if key == old else key: value for key, value in project.parameters.items()})


def used_parameters(project: Project) -> set[str]:
    """The names that any quantity uses, defined or not."""
    scope, names = Scope.of(project), set[str]()

    def collect(quantity: Quantity) -> Quantity:
        names.update(name for name, _ in _uses(scope, quantity))
        return quantity

    map_quantities(project, collect)
    return names


def map_quantities(project: Project, change: Callable[[Quantity], Quantity]) -> Project:
    """Apply `change` to every quantity in the project."""

    def changed(value: Any) -> Any:
        if isinstance(value, Law):
            return Law(value.kind, **{key: changed(inner) for key, inner in value.items})
        if isinstance(value, tuple):
            return tuple(map(changed, value))
        if isinstance(value, dict):
            return {key: changed(inner) for key, inner in value.items()}
        return change(value)

    def fields(record: _Record, *names: str) -> _Record:
        given = {name: changed(value) for name in names if (value := getattr(record, name)) is not None}
        return replace(record, **given) if given else record

    def in_diagram(diagram: Diagram) -> Diagram:
        diagram = fields(diagram, "mission_time")
        if isinstance(diagram, MarkovGraph):
            states = tuple(fields(state, "initial", "rewards") for state in diagram.states)
            arrows = tuple(fields(arrow, "rate", "probability") for arrow in diagram.transitions)
            return replace(diagram, states=states, transitions=arrows)
        return replace(diagram, nodes=tuple(fields(node, *LAW_FIELDS, *NODE_DOMAINS) for node in diagram.nodes))

    return replace(project, parameters=changed(project.parameters), diagrams=tuple(map(in_diagram, project.diagrams)))


def _uses(scope: Scope, quantity: Quantity) -> list[tuple[str, int]]:
    if not isinstance(quantity, str):
        return []
    try:
        return [(use.name, use.start) for use in parameters_in(scope.parse(quantity))]
    except InputError:
        return []


def _substituted(scope: Scope, quantity: Quantity, name: str, text: str) -> Quantity:
    for used, start in reversed(_uses(scope, quantity)):
        if used == name:
            quantity = f"{str(quantity)[:start]}{text}{str(quantity)[start + len(name) :]}"
    return quantity


def _keep_units_apart_from(project: Project, new_name: str) -> Project:
    """A new parameter `h` would capture the unit in `10/h`, so that is respelt as `(10/(1 h))` first."""
    if new_name not in HOURS:
        return project
    shadowed = frozenset(project.parameters.keys() & HOURS.keys())
    return map_quantities(
        project, lambda value: with_unit_spelt_out(value, new_name, shadowed) if isinstance(value, str) else value
    )
