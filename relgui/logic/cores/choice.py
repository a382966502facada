"""Picks the method for a dense core."""

import networkx as nx

from relgui.logic.cores.circuit import Circuit
from relgui.logic.cores.frontier import WIDEST, solve_by_frontier
from relgui.logic.cores.gates import loop_free_logic, looped_logic
from relgui.logic.cores.sweep import best_sweep
from relgui.logic.plan_builder import PlanBuilder, too_dense
from relgui.logic.reduction.net import Net

FRONTIER, DIAGRAMS = "the frontier method", "decision diagrams"
_WIDE = 16
_ALL_OVER = 32
_CASES_FOR_A_TRIAL = 2_000_000
MOST_WORK, _WORK_FOR_A_TRIAL = 5_000_000, 500_000
"""In nodes of a decision diagram."""


def solve_core(net: Net, builder: PlanBuilder) -> tuple[int, str]:
    """The core's term, and the technique that found it.

    Meshes suit the frontier method, and fault trees decision diagrams. What lies between is given to each in turn.
    """
    voters = {vertex for vertex in net.term if net.need[vertex] > 1}
    looped = set[int]().union(*(loop for loop in nx.strongly_connected_components(net.graph) if len(loop) > 1))
    # A part that is drawn all over, as a large group's common cause is, only doubles the cases of a sweep.
    repeats_much = 4 * sum(1 < net.uses[net.term[block]] < _ALL_OVER for block in net.blocks()) >= len(net.blocks())
    if repeats_much and not looped:
        return _by_diagrams(net, [], builder, MOST_WORK, has_loops=False), DIAGRAMS
    sweep = best_sweep(net, downstream=bool(voters) or not looped)
    if not voters and not looped and max(sweep.widths) > _WIDE:
        # Deep nesting keeps every level open on the way downstream, and few from the outside in.
        inward = best_sweep(net, downstream=False)
        sweep = inward if 2 * max(inward.widths) < max(sweep.widths) else sweep
    if voters.isdisjoint(looped):
        is_mesh = 2 * len(looped) > len(net.term)
        room = builder.room if is_mesh or not voters else _CASES_FOR_A_TRIAL
        if max(sweep.widths) <= WIDEST and (term := solve_by_frontier(net, sweep, builder, room)) is not None:
            return term, FRONTIER
        if is_mesh and not repeats_much:
            raise too_dense("its mesh is too wide")
    work = MOST_WORK if voters or repeats_much else _WORK_FOR_A_TRIAL
    return _by_diagrams(net, sweep.order, builder, work, has_loops=bool(looped)), DIAGRAMS


def _by_diagrams(net: Net, order: list[int], builder: PlanBuilder, most_work: int, *, has_loops: bool) -> int:
    from relgui.logic.cores.bdd import solve_circuit

    circuit = Circuit()
    top = looped_logic(net, order, circuit) if has_loops else loop_free_logic(net, circuit)
    # Gates are built along the sweep, and an operation is cheapest when its new variables lie on top.
    return solve_circuit(circuit, top, builder, [net.term[vertex] for vertex in reversed(order)], most_work)
