"""The ratio of two functions of time that are never negative, at 0 and at infinity. None where it is not certain."""

from collections import defaultdict

import sympy

from relgui.analysis.formulas.decays import Decays
from relgui.analysis.formulas.tidying import TooLongError, factored
from relgui.core.symbols import Expr, HeldPower, T


def ratio_at_zero(above: Expr, below: Expr) -> Expr | None:
    top, bottom = (factored(each.xreplace({T: sympy.S.Zero})) for each in (above, below))
    if any(each.has(sympy.nan, sympy.zoo, sympy.oo) for each in (top, bottom)) or bottom == 0:
        return None
    return factored(top / bottom)


def ratio_at_infinity(above: Expr, below: Expr) -> Expr | None:
    """From the slowest term of each. Sympy's own limit may guess at the sign of a difference of two letters."""
    top, bottom = _slowest(above), _slowest(below)
    if top is None or bottom is None:
        return None
    if (lead := sympy.expand(bottom[0] - top[0])) != 0:
        return sympy.oo if _grows(lead) else sympy.S.Zero if _grows(-lead) else None
    if (degrees := top[1].degree() - bottom[1].degree()) != 0:
        return sympy.oo if degrees > 0 else sympy.S.Zero
    return factored(top[1].LC() / bottom[1].LC())


def _slowest(function: Expr) -> tuple[Expr, Expr] | None:
    """H and the polynomial c of the term c(t)·exp(−H(t)) that outlasts all others."""
    late = function.replace(sympy.Max, lambda *each: each[-1] if each[-1].has(T) else sympy.Max(*each))
    late = late.replace(HeldPower, sympy.Pow).replace(lambda part: part.is_Pow and part.exp.has(T), _as_decay)
    gathered = defaultdict(list)
    try:
        for decay, coefficient in Decays.of(late).terms.items():
            constant, timed = decay.as_independent(T, as_Add=True)
            gathered[timed].append(coefficient * sympy.exp(-constant))
    except TooLongError:
        return None
    terms = {decay: total for decay, each in gathered.items() if (total := factored(sympy.Add(*each))) != 0}
    # Anything else in a coefficient, such as erfc, may decay by itself.
    if not all(each.replace(sympy.cos, _one).replace(sympy.sin, _one).is_polynomial(T) for each in terms.values()):
        return None
    for decay, coefficient in terms.items():
        if coefficient.is_polynomial(T) and all(_grows(other - decay) for other in terms if other != decay):
            return decay, sympy.Poly(coefficient, T, domain="EX")
    return None


def _as_decay(power: Expr) -> Expr:
    """A power in discrete time, whose base may be negative."""
    swing = 1 if power.base.is_positive else sympy.cos(sympy.pi * power.exp)
    return swing * sympy.exp(power.exp * sympy.log(abs(power.base)))


def _one(_: Expr) -> Expr:
    return sympy.Dummy()


def _grows(difference: Expr) -> bool:
    """Whether a sum of powers of t goes to infinity for certain: by the sign of its highest power."""
    by_power = defaultdict(list)
    for term in sympy.Add.make_args(sympy.expand(difference)):
        factor, power = term.as_coeff_exponent(T)
        if factor.has(T) or not power.is_positive:
            return False
        by_power[power].append(factor)
    return any(
        sympy.Add(*factors).is_positive and all((power - other).is_nonnegative for other in by_power)
        for power, factors in by_power.items()
    )
