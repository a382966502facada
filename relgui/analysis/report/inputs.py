"""Everything that was entered, as it was typed and as it was read."""

from collections.abc import Iterator
from typing import Any

from relgui.analysis.report.parts import Heading, Paragraph, Part, listing
from relgui.laws.table import LAWS
from relgui.model.display import name_with_id, number_text
from relgui.model.problems import InputError
from relgui.model.project import FALLIBLE, BlockDiagram, Diagram, Law, MarkovGraph, Node, Project, Quantity
from relgui.model.quantities import ANY, RATE, TIME, Domain, Scope
from relgui.model.typed import is_plain_number, typed_text
from relgui.model.units import TIME_UNIT_NAMES

_DIGITS = 9


def input_parts(project: Project, diagrams: list[Diagram]) -> Iterator[Part]:
    scope = Scope.of(project)
    yield Paragraph(f"Times are in {TIME_UNIT_NAMES[project.time_unit]}, unless another unit is written.")
    if project.parameters:
        yield Heading("Parameters", 2)
        rows = ([name, _quantity(value, scope)] for name, value in project.parameters.items())
        yield from listing(["Name", "Value"], rows, len(project.parameters))
    for diagram in diagrams:
        where = f" of {diagram.name}" if len(diagrams) > 1 else ""
        if isinstance(diagram, BlockDiagram):
            yield Heading(f"Blocks{where}", 2)
            yield from _blocks(diagram, scope)
        else:
            yield Heading(f"States{where}", 2)
            yield from _states(diagram, scope)
            yield Heading(f"Transitions{where}", 2)
            yield from _transitions(diagram, scope)


def _quantity(quantity: Quantity | None, scope: Scope, domain: Domain = ANY) -> str:
    if quantity is None:
        return ""
    typed, unit = typed_text(quantity), domain.unit(scope.time_unit)
    try:
        value = scope.value(quantity)
    except InputError:
        return f"{typed} (cannot be read)"
    if is_plain_number(typed):
        return f"{typed} {unit}".strip()
    read = f"{number_text(value, _DIGITS)} {unit}".strip()
    return typed if typed == read else f"{typed} = {read}"


def _law(law: Law | None, scope: Scope) -> str:
    if law is None:
        return ""
    kind, said = LAWS[law.kind], []
    for name, value in law.items:
        key = kind.keys[name]
        values: Any = value if isinstance(value, tuple) else (value,)
        texts = [f"[{_law(v, scope)}]" if isinstance(v, Law) else _quantity(v, scope, key.domain) for v in values]
        said.append(f"{key.title.lower()} {', '.join(texts)}")
    return f"{kind.title}: {'; '.join(said)}"


def _blocks(diagram: BlockDiagram, scope: Scope) -> Iterator[Part]:
    names = {node.id: node.name for node in diagram.nodes}
    nodes = [node for node in diagram.nodes if node.type in FALLIBLE]
    rows = (
        [
            name_with_id(node),
            _life(node, scope, names),
            _law(node.dormant, scope),
            _law(node.repair, scope),
            "; ".join(_details(node, scope, names)),
        ]
        for node in nodes
    )
    yield from listing(["Name", "Life", "While waiting", "Repair", "Details"], rows, len(nodes))
    if diagram.crews is not None:
        yield Paragraph(f"Repair crews: {diagram.crews}.")


def _life(node: Node, scope: Scope, names: dict[str, str]) -> str:
    if node.same_as is not None:
        return f"The same part as {names.get(node.same_as, node.same_as)}"
    if node.diagram is not None:
        return f"Diagram {node.diagram}"
    return _law(node.life, scope) or ("No law" if node.type == "block" else "Never fails")


def _details(node: Node, scope: Scope, names: dict[str, str]) -> Iterator[str]:
    if node.type == "voter":
        yield f"voter, needs {node.need}" + ", then simplex" * node.simplex
    if node.type == "switch":
        yield f"switch, runs {node.need or 1} of {', '.join(names.get(key, key) for key in node.order)} in that order"
    if node.copies > 1:
        yield f"needs {node.need or node.copies} of {node.copies} copies"
    if node.keep_age:
        yield "a spare keeps its age"
    if node.priority:
        yield f"repair priority {node.priority}"
    for title, quantity, domain in (
        ("success per demand", node.success, ANY),
        ("switch-over time", node.delay, TIME),
        ("share of shorts", node.short_share, ANY),
        ("cost", node.cost, ANY),
    ):
        if quantity is not None:
            yield f"{title} {_quantity(quantity, scope, domain)}"


def _states(graph: MarkovGraph, scope: Scope) -> list[Part]:
    rows = (
        [
            name_with_id(state),
            "up" if state.up else "down",
            _quantity(state.initial, scope),
            "; ".join(f"{name} {_quantity(value, scope)}" for name, value in state.rewards.items()),
        ]
        for state in graph.states
    )
    return listing(["State", "Up or down", "Initial probability", "Rewards"], rows, len(graph.states))


def _transitions(graph: MarkovGraph, scope: Scope) -> list[Part]:
    names, domain = {state.id: name_with_id(state) for state in graph.states}, ANY if graph.time == "discrete" else RATE
    rows = (
        [names[arrow.source], names[arrow.target], _quantity(getattr(arrow, graph.weight_key), scope, domain)]
        for arrow in graph.transitions
    )
    return listing(["From", "To", graph.weight_key.capitalize()], rows, len(graph.transitions))
