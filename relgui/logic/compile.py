"""From a structure to its plan: reduce, split, and pivot on what is left."""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache

from relgui.core.collector import without_collection
from relgui.core.deferred import Deferred
from relgui.logic.cores.choice import solve_core
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.plan import Plan
from relgui.logic.plan_builder import PlanBuilder
from relgui.logic.reduction.net import SINK, SOURCE, Net, Sketch
from relgui.logic.reduction.rules import Reducer
from relgui.logic.reduction.splitting import Split, split
from relgui.logic.reduction.trace import Trace
from relgui.logic.structure import Structure

_tree_plan: Callable[..., Plan | None] = Deferred("logic.cores.trees:tree_plan")
PIVOTING = "pivoting"
MOST_PARTS_PIVOTED = 12
MOST_VERTICES_PIVOTED = 40
MOST_SPLITS = 12
"""Splits within splits. With the limit on pivots, this bounds the solver's recursion whatever the diagram's depth."""


@lru_cache(maxsize=8)
@without_collection()
def compile_structure(structure: Structure, ordered: bool = False) -> Plan:
    """An `ordered` plan tests its conditions in one order on every path, and leaves out every irrelevant part."""
    if (structure.gates or not structure.coherent) and (plan := _tree_plan(structure)):
        return plan
    assert structure.coherent
    compiler = Compiler(structure.parts, Trace(), ordered)
    return compiler.builder.plan(compiler.solve(structure), compiler.techniques)


def ordered_plan(structure: Structure) -> Plan:
    """Only pivots chosen one by one leave a plan unordered, so the usual plan often serves."""
    plan = compile_structure(structure)
    return compile_structure(structure, ordered=True) if PIVOTING in plan.techniques else plan


def plan_of_cuts(structure: Structure) -> Plan:
    """An ordered, coherent plan with the structure's minimal cuts: the least sets whose failure alone fails it."""
    return (None if structure.coherent else _tree_plan(structure, closed=True)) or ordered_plan(structure)


class Compiler:
    def __init__(self, parts: Sequence[str], trace: Trace, ordered: bool = False) -> None:
        self.builder = PlanBuilder(parts)
        self._trace, self._ordered = trace, ordered
        self._solved: dict[Hashable, int] = {}
        self._shapes: dict[Hashable, Plan] = {}
        self._techniques = {"reduction": None}

    @property
    def techniques(self) -> tuple[str, ...]:
        return tuple(self._techniques)

    def solve(self, structure: Structure) -> int:
        """The term of the whole."""
        return self._solve(Net.of(structure), 0)

    def _solve(self, net: Net, splits: int) -> int:
        Reducer(net, self.builder, self._trace).run()
        if (result := net.outcome()) is not None:
            return result
        if len(net.term) > MOST_VERTICES_PIVOTED:
            return self._solve_reduced(net, splits)
        key = net.key()
        if key in self._solved:
            self._trace.note("recall", net, result=self._solved[key])
        else:
            self._solved[key] = self._solve_reduced(net, splits)
        return self._solved[key]

    def _solve_reduced(self, net: Net, splits: int) -> int:
        if splits < MOST_SPLITS and (found := split(net)):
            return self._join(net, found, splits + 1)
        blocks = net.blocks()
        if not blocks:
            return WORKS
        terms = list(dict.fromkeys(net.term[block] for block in blocks))
        if len(terms) <= MOST_PARTS_PIVOTED and len(net.term) <= MOST_VERTICES_PIVOTED and not self._ordered:
            return self._pivot(net, net.term[max(blocks, key=lambda block: _pivot_rank(net, block))], splits)
        room = self.builder.room
        result, technique = solve_core(net, self.builder)
        self._techniques[technique] = None
        self._trace.note("core", net, terms, result, room - self.builder.room, technique)
        return result

    def _join(self, net: Net, found: Split, splits: int) -> int:
        blocks = [net.term[block] for block in net.blocks()]
        self._trace.note("split", net, blocks, need=len(found.pieces), manner=found.kind)
        terms = []
        for piece in found.pieces:
            if self._trace.is_full and len(piece.term) <= MOST_VERTICES_PIVOTED:
                terms.append(self._solve_by_shape(piece, splits))
                continue
            inner = Net(*piece)
            self._trace.note("piece", inner, [term for term in piece.term.values() if term != WORKS])
            terms.append(self._solve(inner, splits))
            self._trace.note("end", None, result=terms[-1])
        result = self.builder.at_least(found.need, terms)
        self._trace.note("join", None, terms, result, found.need, found.kind)
        return result

    def _solve_by_shape(self, piece: Sketch, splits: int) -> int:
        """Pieces that are wired alike are solved once, on stand-ins for their blocks."""
        number = {SOURCE: SOURCE, SINK: SINK} | {vertex: index for index, vertex in enumerate(piece.term)}
        blocks = list(dict.fromkeys(term for term in piece.term.values() if term != WORKS))
        stand_in = {WORKS: WORKS} | {term: index for index, term in enumerate(blocks, FIRST_PART)}
        terms = tuple(stand_in[term] for term in piece.term.values())
        needs = tuple(piece.need[vertex] for vertex in piece.term)
        arcs = frozenset((number[start], number[end]) for start, end in piece.arcs)
        if (terms, needs, arcs) not in self._shapes:
            compiler = Compiler([""] * len(blocks), self._trace, self._ordered)
            compiler._shapes, compiler._techniques = self._shapes, self._techniques
            top = compiler._solve(Net(dict(enumerate(terms)), dict(enumerate(needs)), sorted(arcs)), splits)
            self._shapes[terms, needs, arcs] = compiler.builder.plan(top)
        return self._shapes[terms, needs, arcs].fold(blocks, WORKS, FAILS, self.builder.decide)

    def _pivot(self, net: Net, term: int, splits: int) -> int:
        self._techniques[PIVOTING] = None
        self._trace.note("pivot", net, [term])
        cases = []
        for outcome in (WORKS, FAILS):
            case = net.given(term, outcome)
            self._trace.note("case", case, [term], outcome)
            cases.append(self._solve(case, splits))
            self._trace.note("end", None, result=cases[-1])
        result = self.builder.decide(term, *cases)
        self._trace.note("weigh", net, [term, *cases], result)
        return result


def _pivot_rank(net: Net, block: int) -> tuple[int, ...]:
    """How much a pivot on it is likely to simplify: a repeated part most, then a block that bridges two paths."""
    inputs, outputs = net.inputs[block], net.outputs[block]
    inside = (SOURCE not in inputs) + (SINK not in outputs)
    is_two_way = not inputs.keys().isdisjoint(outputs)
    is_only_a_vote = len(outputs) == 1 and net.need[next(iter(outputs))] > 1
    return net.uses[net.term[block]], is_two_way, not is_only_a_vote, inside, len(inputs) * len(outputs)
