"""A sympy expression written out as a textbook would, in LaTeX, Python and plain text."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sympy

from relgui.core.notation.latex import LatexNotation
from relgui.core.notation.python import PythonNotation
from relgui.core.notation.text import TextNotation
from relgui.core.symbols import Expr


class Written(NamedTuple):
    latex: str
    python: str
    text: str


def written(expression: Expr, among: Iterable[str] = (), rounded: Mapping[Expr, str] | None = None) -> Written:
    """`among` holds the project's other parameter names, so that `lam` and `λ` never look alike.

    `rounded` holds the digits to write in place of some positive numbers, except in Python.
    """
    names = {*among, *(symbol.name for symbol in expression.atoms(sympy.Symbol))}
    notations = LatexNotation(names, rounded), PythonNotation(names, expression), TextNotation(names, rounded)
    return Written(*(notation.write(expression) for notation in notations))


def latex_of(expression: Expr, among: Iterable[str] = ()) -> str:
    return written(expression, among).latex
