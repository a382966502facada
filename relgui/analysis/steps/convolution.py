"""Integrals over the time u of a switch-over: set up from their factors, and solved where they have a closed form."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy

from relgui.analysis.formulas.decays import Decays
from relgui.analysis.formulas.tidying import TooLongError, balanced, drawn_out
from relgui.analysis.steps.algebra import Algebra, attempt, few_terms
from relgui.analysis.steps.equations import TIMES, power
from relgui.analysis.steps.life_algebra import pieces_of, signed_sum
from relgui.core.latex import name_latex
from relgui.core.symbols import Expr, NoClosedFormError, T

_END = sympy.Dummy("t", positive=True)
"""The upper limit, while T is the variable of integration."""
_MOST_TERMS_DRAWN_OUT = 4


class Factor(NamedTuple):
    """A function of T, taken at the time `when`. It lacks its `symbol` or its `formula` where there is none."""

    symbol: str
    formula: Expr | None
    when: str = ""
    """u, t - u or t; empty for a constant."""
    exponent: int = 1


class Term(NamedTuple):
    """The product of the factors `outside`, times the integral of those `inside`; or without any, just the product."""

    outside: Sequence[Factor]
    inside: Sequence[Factor] = ()


class Integrals:
    """`u` is the letter for the variable of integration. A formula may hold that `variable` beside T."""

    def __init__(self, algebra: Algebra, u: str) -> None:
        self._algebra, self.variable, self.u = algebra, sympy.Symbol(u, positive=True), name_latex(u)

    def worked(self, left: str, terms: Sequence[Term], value: Expr | None = None) -> tuple[list[str], Expr | None]:
        """The rows from `left` to the closed form, and that form. It is sought unless it is given as `value`."""
        factors = [factor for term in terms for part in term for factor in part]
        sides = [self._written(terms, in_letters=False)] if all(each.symbol for each in factors) else []
        sides.append(self._written(terms, in_letters=True))
        if value is None and all(factor.formula is not None for factor in factors):
            step, value = attempt(lambda: self._solved(terms)) or ("", None)
            sides.append(step)
        form = self._algebra.form(value)
        first, *rest = [*dict.fromkeys(filter(None, [*sides, form and form.latex]))] or [""]
        return [f"{left} = {first}", *(f"= {side}" for side in rest)] if first else [], value if form else None

    def _written(self, terms: Sequence[Term], in_letters: bool) -> str:
        """Empty if some factor can be written in neither way."""

        def written(factor: Factor) -> str:
            when = factor.when.replace("u", self.u)
            form = self._algebra.form(factor.formula, f"({when})" if " " in when else when) if in_letters else None
            if form is not None:
                return power(form.factor, factor.exponent, is_tight=form.is_sum)
            if not factor.symbol:
                raise TooLongError
            return power(
                factor.symbol + (f"({when})" if when and not factor.symbol.endswith(")") else ""),
                factor.exponent,
                is_tight=True,
            )

        def product(factors: Sequence[Factor]) -> str:
            return (TIMES if in_letters else r" \, ").join(
                written(each) for each in factors if each.exponent and each.formula != 1
            )

        def whole(term: Term) -> str:
            return (
                f"{product(term.outside)} {self._integral(product(term.inside) or '1') if term.inside else ''}".strip()
            )

        return attempt(lambda: " + ".join(map(whole, terms))) or ""

    def _integral(self, integrand: str) -> str:
        return rf"\int_0^t {integrand} \, \mathrm{{d}}{self.u}"

    def _solved(self, terms: Sequence[Term]) -> tuple[str, Expr]:
        """The integrals with all that does not depend on u drawn out, if they are few; and their value."""
        integrand = sympy.Add(*(self._product([*term.outside, *term.inside]) for term in terms if term.inside))
        rest = sympy.Add(*(self._product(term.outside) for term in terms if not term.inside))
        drawn, areas = [], []
        for coefficient, degree, decay in pieces_of(few_terms(integrand)):
            fixed, varying = decay.as_independent(T, as_Add=True)
            rate = sympy.expand(varying / T)
            if rate.has(T, _END):
                raise NoClosedFormError("The integral has no closed form.")
            if rate != 0 and self._algebra.symbols.present_value(rate) == 0:
                self._algebra.conditions.append(balanced(rate, sympy.Eq).reversed)
                rate = sympy.S.Zero
            elif not (rate.is_number or rate.is_positive or rate.is_negative):
                self._algebra.conditions.append(balanced(rate, sympy.Ne))
            outside = coefficient * sympy.exp(-fixed)
            areas.append(outside * _area(degree, drawn_out(rate)))
            inside = self._algebra.latex(Decays([(rate * T, T**degree)]).expression(), self.u)
            drawn.append((outside, self._integral(inside)))

        def at_end(expression: Expr) -> Expr:
            return few_terms(self._algebra.equated(expression).xreplace({_END: T})).expression()

        drawn, value = [(at_end(outside), integral) for outside, integral in drawn], at_end(rest + sympy.Add(*areas))
        return signed_sum(self._algebra, drawn) if rest == 0 and len(drawn) <= _MOST_TERMS_DRAWN_OUT else "", value

    def _product(self, factors: Sequence[Factor]) -> Expr:
        times = {"u": T, "t - u": _END - T, "t": _END, "": _END}
        return sympy.Mul(
            *(
                each.formula.xreplace({T: times[each.when], self.variable: T}) ** each.exponent
                for each in factors
                if each.formula is not None
            )
        )


def _area(degree: int, rate: Expr) -> Expr:
    """Of uⁿ·exp(−rate·u) from 0 to the end."""
    if rate == 0:
        return _END ** (degree + 1) / (degree + 1)
    tail = sympy.Add(*((rate * _END) ** order / sympy.factorial(order) for order in range(degree + 1)))
    return sympy.factorial(degree) / rate ** (degree + 1) * (1 - tail * sympy.exp(-rate * _END))
