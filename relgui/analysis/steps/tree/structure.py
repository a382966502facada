"""The Boolean expression of a fault tree's top event, and its minimal cuts. None of it needs laws."""

import math
from itertools import combinations

from relgui.analysis.opened_logic import logic_of
from relgui.analysis.sets import all_sets
from relgui.analysis.steps import boolean
from relgui.analysis.steps.boolean import Function
from relgui.analysis.steps.step import Step
from relgui.analysis.steps.structure import MOST_PARTS, MOST_SETS, BooleanWorking, is_written, variable_names
from relgui.analysis.steps.tree.gate_logic import ALWAYS, EXACTLY_ONE, GateLogic
from relgui.core.problems import InputError
from relgui.logic.evaluation import FIRST_PART
from relgui.model.project import Project
from relgui.model.tree import FaultTree

_TOP = r"x_{\text{top}}"
_MOST_GATES = 100
_HOLDS, _ABSENT = "+", "-"
"""Before the id of an event, they make a variable and its negation."""


def tree_structure_steps(project: Project, name: str) -> list[Step]:
    """Empty if the tree is faulty, or too large to write out."""
    try:
        return _TreeWorking(project, name).steps()
    except InputError:
        return []


def top_function(project: Project, name: str) -> tuple[str, str]:
    """The equation in LaTeX and in plain text. An InputError says why there is none."""
    return _TreeWorking(project, name).equation()


class _TreeWorking(BooleanWorking):
    def __init__(self, project: Project, name: str) -> None:
        tree, structure = project.diagram(name), logic_of(project, name)
        assert isinstance(tree, FaultTree)
        if len(structure.parts) > MOST_PARTS or len(structure.gates) > _MOST_GATES:
            raise InputError(f"It is written out for up to {MOST_PARTS} events and {_MOST_GATES} gates.")
        names, logic = variable_names(project, name), GateLogic(tree, structure.parts)
        self._coherent, cuts = structure.coherent, all_sets(structure, "cuts", MOST_SETS)
        self._cuts = None if cuts is None else [tuple(_HOLDS + id for id in cut) for cut in cuts]
        variables = {sign + id: each for id, each in names.items() for sign in (_HOLDS, _ABSENT)}
        super().__init__(_function(logic, logic.nodes[tree.top or ""]), variables, None, None)
        if self._drawn is None and self._cuts is None:
            raise InputError("It is too long to write out.")

    def steps(self) -> list[Step]:
        text = 'x is 1 while its event holds. A product means "and", and + means "or". '
        if self._drawn is None:
            start = Step("Structure function", f"{text}As it is drawn, it is too long to write out.", topic="structure")
        else:
            text += "Put each gate's inputs in its place, from the top down, and each house event's value."
            if not self._coherent:
                text += ' A bar means "not". De Morgan\'s laws carry it down to the events.'
            start = Step("Structure function", text, self._equation(_TOP, [self._drawn]), topic="structure")
        if self._cuts is None:
            text, latex = f"There are more than {MOST_SETS}. The Cut sets tab lists them.", ""
        elif self._coherent:
            text, latex = self._simplified(_TOP, "paths", self._cuts)
            text += " Each product is a minimal cut."
        else:
            text = (
                "Each product is a least set of events for which the top holds while all others are absent; 1 is the "
                "empty set. The tree is not coherent, so their sum is not the structure function."
            )
            latex = self._equation(r"\text{Cuts}", [boolean.from_sets("or", self._cuts)])
        return [start, Step("Minimal cuts", text, latex, 1)]

    def equation(self) -> tuple[str, str]:
        lines = [] if self._drawn is None else [self._drawn]
        if self._coherent and self._cuts is not None and not any(is_written(each, "or", self._cuts) for each in lines):
            lines.append(boolean.from_sets("or", self._cuts))
        if not lines:
            raise InputError("It is too long to write out.")
        latex = self._equation(_TOP, lines) + r" \\ \text{where + means or}"
        return latex, f"x_top = {' = '.join(map(self._text, lines))}"

    def _latex(self, function: Function, is_factor: bool = False) -> str:
        latex = super()._latex(function, is_factor)
        return latex.replace("x", r"\bar{x}", 1) if isinstance(function, str) and function[0] == _ABSENT else latex

    def _text(self, function: Function, is_inside: bool = False) -> str:
        if isinstance(function, str):
            return f"{'not ' if function[0] == _ABSENT else ''}x[{self._names[function]}]"
        text = f" {function.sign} ".join(self._text(each, True) for each in function.operands)
        return f"({text})" if is_inside else text or str(int(function.sign == "and"))


def _function(logic: GateLogic, top: int) -> Function | None:
    """With negations only on the events. None if that is too long for a line."""
    known: dict[tuple[int, bool], Function | None] = {}

    def of(node: int, holds: bool) -> Function | None:
        if node < FIRST_PART:
            return boolean.joined("and" if (node == ALWAYS) == holds else "or", ())
        if node not in logic.rules:
            return (_HOLDS if holds else _ABSENT) + logic.builder.parts[node - FIRST_PART]
        if (node, holds) not in known:
            function = of_gate(node, holds)
            is_short = function is not None and len(boolean.variables(function)) <= boolean.MOST_VARIABLES
            known[node, holds] = function if is_short else None
        return known[node, holds]

    def of_gate(node: int, holds: bool) -> Function | None:
        need, inputs, negated = logic.rules[node]
        ways: list[tuple[Function | None, ...]]
        if need == EXACTLY_ONE:
            ways = [(of(inputs[0], first), of(inputs[1], first != holds)) for first in (True, False)]
        else:
            count = need if holds != negated else len(inputs) - need + 1
            if math.comb(len(inputs), count) > boolean.MOST_VARIABLES:
                return None
            ways = list(combinations([of(each, holds != negated) for each in inputs], count))
        whole = [[each for each in way if each is not None] for way in ways]
        return boolean.from_sets("or", whole) if all(None not in way for way in ways) else None

    return of(top, True)
