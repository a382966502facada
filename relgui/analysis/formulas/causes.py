"""The shares of common-cause groups, in symbols."""

from collections.abc import Iterator

import sympy

from relgui.analysis.formulas.tidying import balanced
from relgui.core.symbols import Expr, Symbols
from relgui.kinds.common_causes import groups_of
from relgui.model.diagram import Diagram
from relgui.model.project import Project


def vanishing_shares(project: Project, diagram: Diagram, symbols: Symbols) -> Iterator[Expr]:
    """Conditions such as β = 0. A share that is 0 at present has no part in the model, and so none in a formula."""
    for each in project.used_diagrams(diagram):
        for group in groups_of(each.counted(symbols.scope)) if each.causes else ():
            for share in group.shares().values():
                yield from why_zero(symbols.exact(share), symbols)
            if group.written.beta_detected is not None and (test := group.members[0].test):
                yield from why_zero(symbols.exact(test.detected or 0), symbols)


def why_zero(product: Expr, symbols: Symbols) -> list[Expr]:
    """The condition under which it is 0, if it is so only at the parameters' present values."""
    if product == 0 or symbols.present_value(product) != 0:
        return []
    factor = next(each for each in sympy.Mul.make_args(product) if symbols.present_value(each) == 0)
    sides = sorted(balanced(factor, sympy.Eq).args, key=lambda side: side.is_number)
    return [sympy.Eq(*sides, evaluate=False)]
