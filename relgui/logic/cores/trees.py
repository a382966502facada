"""Compiles a fault tree straight from its gates, which need no reduction of links."""

from dataclasses import replace

from relgui.logic.cores.bdd import solve_circuit
from relgui.logic.cores.choice import DIAGRAMS, MOST_WORK
from relgui.logic.cores.circuit import Circuit
from relgui.logic.evaluation import FIRST_PART, WORKS
from relgui.logic.plan import Plan
from relgui.logic.plan_builder import PlanBuilder
from relgui.logic.structure import Structure, in_flow_order, wiring_of


def tree_plan(structure: Structure, *, closed: bool = False) -> Plan | None:
    """An ordered plan, or None if the structure has loops. `closed` is as for `solve_circuit`."""
    circuit, builder = Circuit(), PlanBuilder(structure.parts)
    if (gates := gates_of(structure, circuit)) is None:
        return None
    top = solve_circuit(circuit, gates[structure.sink], builder, (), MOST_WORK, closed=closed)
    plan = builder.plan(top, ("reduction", DIAGRAMS) if builder.has_diagrams else ("reduction",))
    return plan if closed or structure.coherent else replace(plan, coherent=False)


def gates_of(structure: Structure, circuit: Circuit) -> dict[str, int] | None:
    """For each vertex, the gate or term that says whether it is reached. None if the structure has loops."""
    wiring = wiring_of(structure)
    if len(vertices := in_flow_order(structure, wiring)) < len(structure.vertices):
        return None
    term_of = {part: term for term, part in enumerate(structure.parts, FIRST_PART)}
    gates: dict[str, int] = {}
    for id, part, need in vertices:
        fed = WORKS if id == structure.source else circuit.at_least(need, [gates[each] for each in wiring.inputs[id]])
        gates[id] = fed if part is None else circuit.both(fed, term_of[part])
    return gates
