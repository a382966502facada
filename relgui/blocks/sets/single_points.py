"""Single points of failure: the parts in which one failure, of one unit, fails the system."""

from typing import NamedTuple

import numpy as np

from relgui.blocks.checks import graph_problems
from relgui.blocks.compile import compile_structure
from relgui.blocks.sets.switching import switched_structure
from relgui.model.problems import InputError
from relgui.model.project import BlockDiagram, MarkovGraph, Node, Project, Quantity
from relgui.model.quantities import Scope

_DEEPEST = 50


class _Ways(NamedTuple):
    """Whether one failure inside can leave it open, and short."""

    open: bool
    short: bool


_PLAIN = _Ways(True, False)


class SinglePoints:
    """A diagram that a block stands for counts as one plain unit while it is missing or has errors."""

    def __init__(self, project: Project) -> None:
        self._scope = Scope.of(project)
        self._diagrams = {diagram.name: diagram for diagram in project.diagrams}
        self._known: dict[str, _Ways] = {}

    def of(self, diagram: BlockDiagram) -> tuple[str, ...]:
        return tuple(part for part, ways in self._by_part(diagram, 0).items() if any(ways))

    def _by_part(self, diagram: BlockDiagram, depth: int) -> dict[str, _Ways]:
        plan, nodes = compile_structure(switched_structure(diagram, self._scope)), {n.id: n for n in diagram.nodes}
        ones = np.ones((len(plan.parts), 1))
        # A part opens the system if it is a cut by itself, and shorts it if it is a path by itself.
        cuts, paths = (plan.birnbaum(up, 1 - up)[:, 0] > 0 for up in (ones, 0 * ones))
        found = {}
        for part, is_cut, is_path in zip(plan.parts, cuts.tolist(), paths.tolist(), strict=True):
            if is_cut or is_path:
                node = nodes[part]
                unit, need = self._of_unit(node, depth), (node.need or node.copies) if node.type == "block" else 1
                found[part] = _Ways(is_cut and unit.open and need == node.copies, is_path and unit.short and need == 1)
        return found

    def _of_unit(self, node: Node, depth: int) -> _Ways:
        ways = _PLAIN if node.diagram is None else self._of_diagram(node.diagram, depth + 1)
        if node.short_share is None:
            return ways
        share = self._value(node.short_share)
        return _Ways(any(ways) and share != 1, any(ways) and share != 0)

    def _of_diagram(self, name: str, depth: int) -> _Ways:
        if name not in self._known:
            # Set first, which ends the search in a diagram that uses itself.
            self._known[name], diagram = _PLAIN, self._diagrams.get(name)
            if isinstance(diagram, MarkovGraph):
                self._known[name] = _Ways(self._fails_in_one_step(diagram), False)
            elif diagram and depth <= _DEEPEST and all(each.severity != "error" for each in graph_problems(diagram)):
                parts = self._by_part(diagram, depth).values()
                self._known[name] = _Ways(any(ways.open for ways in parts), any(ways.short for ways in parts))
        return self._known[name]

    def _fails_in_one_step(self, graph: MarkovGraph) -> bool:
        starts = {state.id for state in graph.states if state.initial and self._value(state.initial) != 0}
        down = {state.id for state in graph.states if not state.up}
        falls = (arrow for arrow in graph.transitions if arrow.source in starts and arrow.target in down)
        return bool(starts & down) or any(self._value(arrow.rate or arrow.probability or 0) != 0 for arrow in falls)

    def _value(self, quantity: Quantity) -> float | None:
        try:
            return self._scope.value(quantity)
        except InputError:
            return None
