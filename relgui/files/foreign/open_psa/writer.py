"""Writes a block diagram as a fault tree in the Open-PSA Model Exchange Format. Times are in hours."""

from collections import Counter
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from msgspec.structs import replace

from relgui.analysis.systems import find_problems, open_system
from relgui.core.problems import InputError, shortened
from relgui.core.quantities import PRECISE, TIME
from relgui.core.units import HOURS
from relgui.files.foreign.logic_drawing import Logic, LogicGate, uses_in
from relgui.files.foreign.open_psa.diagram_logic import SharedGates, gate_count, structure_function
from relgui.files.foreign.reading import FreeNames, ascii_name
from relgui.files.foreign.recursion import Calls, recurse
from relgui.files.saving import write_atomically
from relgui.files.sizes import MOST_NODES
from relgui.kinds.blocks.structure import structure_of
from relgui.kinds.checked import raise_first_error
from relgui.laws.life import Life
from relgui.laws.table import build_life
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.law import Law
from relgui.model.project import Project

MOST_GATES = 1_000_000
_NOW = "<system-mission-time/>"


def write_fault_tree(project: Project, diagram: BlockDiagram, path: Path) -> list[str]:
    """Notes on what the file leaves out. The top event is the diagram's failure without repair."""
    raise_first_error(find_problems(project, diagram.name))
    counted = {each.name: each.counted(project.scope()) for each in project.used_diagrams(diagram)}
    project, diagram = replace(project, diagrams=tuple(counted.values())), diagram.counted(project.scope())
    recurse(_size(project, diagram, {}))
    tree = _Tree(project, diagram)
    top = recurse(tree.logic_of(diagram, ""))
    if isinstance(top, bool):
        raise InputError(f"The diagram '{diagram.name}' is never down, so it has no fault tree.")
    uses = uses_in(top)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<opsa-mef>",
        f'  <define-fault-tree name="{_identifier(diagram.name)}">',
        *(f"    {line}" for line in tree.gate_lines(top, uses)),
        "  </define-fault-tree>",
        "  <model-data>",
        *(f"    {definition}" for name, definition in tree.events.items() if name in uses),
        "  </model-data>",
        "</opsa-mef>",
    ]
    write_atomically(path, ("\n".join(lines) + "\n").encode("utf-8", "replace"))
    return list(tree.notes)


def _size(project: Project, diagram: BlockDiagram, known: dict[str, tuple[int, int]]) -> Calls[tuple[int, int]]:
    """The numbers of events and gates once all copies and sub-diagrams are written out. Too many are refused."""
    if diagram.name not in known:
        structure, nodes = structure_of(diagram), {node.id: node for node in diagram.nodes}
        events, gates = 0, gate_count(structure)
        for node in map(nodes.__getitem__, structure.parts):
            inner, each = project.diagram(node.diagram) if node.diagram else None, (len(_causes(node)), 0)
            if isinstance(inner, type(diagram)):
                each = yield _size(project, inner, known)
            copies = node.copy_count // _copies_per_event(node)
            events, gates = events + copies * max(each[0], 1), gates + copies * each[1]
        for count, most, what in ((events, MOST_NODES, "basic events"), (gates, MOST_GATES, "gates")):
            if count > most:
                raise InputError(
                    "With its copies, sub-diagrams and loops written out, the fault tree "
                    f"would have too many {what}: the limit is {most:,}."
                )
        known[diagram.name] = events, gates
    return known[diagram.name]


def _need(node: Node) -> int:
    return node.need_count if node.type == "block" else 1


def _copies_per_event(node: Node) -> int:
    """How many copies make one event: the rates of copies that are all needed add up, as in a parts count."""
    return node.copy_count if node.life and node.life.kind == "exponential" and _need(node) == node.copy_count else 1


def _causes(node: Node) -> list[Law]:
    """The life, or each of its competing causes."""
    laws = [node.life] if node.life else []
    for law in laws:
        inner: Any = law.values.get("laws", ())
        laws += inner
    return [law for law in laws if "laws" not in law.values]


def _identifier(text: str) -> str:
    name = ascii_name(text[:100])
    return name if name[:1].isalpha() else f"x{name}"


def _float(value: float) -> str:
    return f'<float value="{value!r}"/>'


class _Tree:
    def __init__(self, project: Project, diagram: BlockDiagram) -> None:
        self.project, self.diagram, self.scope = project, diagram, project.scope()
        self.hours = float(HOURS[project.time_unit])
        self.gates = SharedGates()
        self.events: dict[str, str] = {}
        self.notes: dict[str, None] = {}
        self.names = FreeNames(separator="-")

    def name(self, wanted: str) -> str:
        return self.names.take(_identifier(wanted))

    def logic_of(self, diagram: BlockDiagram, prefix: str) -> Calls[Logic | bool]:
        """`prefix` names the blocks that this copy lies in."""
        structure, nodes, parts = structure_of(diagram), {node.id: node for node in diagram.nodes}, {}
        for cause in diagram.causes:
            raise InputError(f"The common-cause group '{shortened(cause.name)}' cannot be written to this format.")
        for node in diagram.nodes:
            self.check(node)
        for part in structure.parts:
            node, copies = nodes[part], []
            name = f"{prefix} {node.id}"
            need, lumped = _need(node), _copies_per_event(node)
            for copy in range(node.copy_count // lumped):
                own = f"{name} {copy + 1}" if node.copy_count > lumped else name
                inner = self.project.diagram(node.diagram) if node.diagram else None
                if isinstance(inner, type(diagram)):
                    copies.append((yield self.logic_of(inner, own)))
                else:
                    copies.append(self.part(own, node, lumped))
            parts[part] = self.gates.at_least(need // lumped, copies, name)
        return structure_function(structure, parts, self.gates)

    def check(self, node: Node) -> None:
        causes = {
            "a switch makes blocks depend on each other": node.type == "switch",
            "simplex voting depends on the order of failures": node.simplex,
            "a block that fails open or short has three states": node.short_share is not None,
        }
        if cause := next((cause for cause, applies in causes.items() if applies), None):
            raise InputError(f"{node.title}: {cause}, which a fault tree cannot say.")
        if node.repair:
            self.notes["Repair is left out: the tree gives the unreliability without it."] = None
        if node.test is not None:
            self.notes["Proof tests are left out: the tree gives the unreliability without them."] = None
        if node.start_failure is not None:
            self.notes["A failure to start is left out: without a switch it has no effect."] = None

    def part(self, name: str, node: Node, lumped: int) -> Logic | bool:
        if node.diagram:
            return self.event(name, node, self.frozen(node, open_system(self.project, node.diagram).life()))
        events = [self.event(name, node, self.expression(node, law, lumped)) for law in _causes(node)]
        return self.gates.at_least(len(events), events, name)

    def event(self, wanted: str, node: Node, expression: str) -> str:
        name, text = self.name(wanted), " ".join("".join(filter(str.isprintable, node.name)).split())
        label = f"<label>{escape(text)}</label>" if text not in ("", name) else ""
        self.events[name] = f'<define-basic-event name="{name}">{label}{expression}</define-basic-event>'
        return name

    def expression(self, node: Node, law: Law, lumped: int) -> str:
        if law.kind not in ("fixed", "exponential", "weibull"):
            return self.frozen(node, build_life(law, self.scope))
        exact = {key: self.scope.decimal(value) for key, value in law.items if not isinstance(value, tuple)}
        if law.kind == "fixed":
            return _float(float(exact.get("unreliability", PRECISE.subtract(1, exact.get("reliability", 0)))))
        values = {key: float(value) for key, value in exact.items()}
        if law.kind == "exponential":
            rate = values["rate"] if "rate" in values else 1 / values["mean"]
            return f"<exponential>{_float(lumped * rate / self.hours)}{_NOW}</exponential>"
        scale = values["scale"] if "scale" in values else values["rate"] ** (-1 / values["shape"])
        numbers = (scale * self.hours, values["shape"], values.get("location", 0.0) * self.hours)
        return f"<Weibull>{''.join(map(_float, numbers))}{_NOW}</Weibull>"

    def frozen(self, node: Node, life: Life) -> str:
        """A life that the format lacks, as its probability at the mission time."""
        if self.diagram.mission_time is None:
            raise InputError(
                f"{node.title}: the format has only fixed, exponential and Weibull laws. "
                "Give the diagram a mission time, and the block is written with its probability at that time."
            )
        time = self.scope.value(self.diagram.mission_time, TIME)
        self.notes[
            f"The format lacks the law of '{shortened(node.name)}', so the tree holds only at {time * self.hours:g} h."
        ] = None
        return _float(life.chances_at(time)[1])

    def gate_lines(self, top: Logic, uses: Counter[Logic]) -> list[str]:
        """The failure of each gate, the top first. Tools want the arguments of a gate distinct."""
        gates = [logic for logic in uses if isinstance(logic, LogicGate)]
        names = {gate: self.name("top" if gate is top else f"no {gate.name}") for gate in gates}
        lines = []

        def reference(logic: Logic) -> str:
            return (
                f'<gate name="{names[logic]}"/>' if isinstance(logic, LogicGate) else f'<basic-event name="{logic}"/>'
            )

        def alias(logic: Logic, wanted: str) -> str:
            lines.append(f'<define-gate name="{(name := self.name(wanted))}">{reference(logic)}</define-gate>')
            return f'<gate name="{name}"/>'

        if not gates:
            alias(top, "top")
        for gate in gates:
            counts = Counter(gate.inputs)
            again = [alias(each, "again") for each, count in counts.items() for _ in range(count - 1)]
            arguments = "".join([*map(reference, counts), *again])
            failing = len(gate.inputs) - gate.need + 1
            tag = "or" if failing == 1 else "and" if gate.need == 1 else "atleast"
            least = f' min="{failing}"' if tag == "atleast" else ""
            lines.append(f'<define-gate name="{names[gate]}"><{tag}{least}>{arguments}</{tag}></define-gate>')
        return lines
