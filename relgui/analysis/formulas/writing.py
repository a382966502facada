"""From a measure's name to its formula: derived, checked and written out."""

import sympy

from relgui.analysis.formulas.checking import Check
from relgui.analysis.formulas.derivation import Derivation
from relgui.analysis.formulas.formula import FORMULAS, Formula
from relgui.analysis.formulas.tidying import MOST_SIZE, TooLongError, size_of
from relgui.core.latex import text_latex
from relgui.core.notation import Written, written
from relgui.core.problems import InputError
from relgui.core.symbols import Expr
from relgui.model.project import Project

_MOST_BITS = 12_000
"""Python declines to print a whole number that is much longer."""


def worked_out(project: Project, name: str, kind: str, against: str | None) -> list[Formula]:
    derivation, (title, latex, text, measure) = Derivation(project, name), FORMULAS[kind]
    if measure is None:
        forms = _written(derivation.polynomial(alike=kind != "polynomial"), project)
        return [Formula(title, f"{latex} = {forms.latex}", f"{text} = {forms.text}", forms.python)]
    if measure.base and against is not None:
        if project.diagram(against).discrete != derivation.system.discrete:
            raise InputError(f"'{name}' and '{against}' do not count time alike.")
        result, title = derivation.gain(measure.base.name, against), f"{title} over {against}"
    else:
        result = derivation.hazard() if kind == "hazard" else derivation.measure(kind)
    conditions = " and ".join(written(each, project.parameters).text for each in derivation.conditions)
    in_letters = any(project.letters_of(project.diagram(each)) for each in (name, against or name))
    check = Check(derivation.system, derivation.symbols, measure, against, derivation.conditions, in_letters)

    def formula(title: str, latex: str, text: str, expression: Expr, state: str | None = None) -> Formula:
        forms = _written(expression, project)
        return Formula(
            title, f"{latex} = {forms.latex}", f"{text} = {forms.text}", forms.python,
            conditions and f"for {conditions}", check.value_text(expression, state), state=state,
        )  # fmt: skip

    if not FORMULAS[kind].by_state:
        return [formula(title, latex, text, result)]
    of = "(t)" if measure.needs_times else ""
    return [
        formula(title, f"{latex}_{{{text_latex(state.name)}}}{of}", f"{text}[{state.name}]{of}", each, state.id)
        for state, each in zip(derivation.diagram.vertices, result, strict=True)
    ]


def _written(expression: Expr, project: Project) -> Written:
    if size_of(expression) > MOST_SIZE or any(
        max(abs(number.p), number.q).bit_length() > _MOST_BITS for number in expression.atoms(sympy.Rational)
    ):
        raise TooLongError
    return written(expression, project.parameters)
