"""Sums of decays as polynomials in powers such as x = exp(−λt), where common factors and roots can be found."""

from collections import defaultdict
from functools import reduce

import sympy

from relgui.analysis.formulas.decays import Decays
from relgui.analysis.formulas.tidying import TooLongError, drawn_out, factored, shortest, size_of
from relgui.core.symbols import Expr

_MOST_DEGREE = 120
_MOST_VARIABLES = 8
_MOST_CANCELLED_SIZE = 250


class Powers:
    """`polynomials` are the sums in the keys of `decays`, each of which stands for exp(−its value)."""

    def __init__(self, *sums: Decays) -> None:
        multiples = defaultdict(set)
        for decay in (decay for each in sums for decay in each.terms if decay != 0):
            for unit, multiple in decay.as_coefficients_dict().items():
                multiples[unit].add(multiple)
        steps = {unit: abs(reduce(sympy.gcd, some)) for unit, some in multiples.items()}
        degree = max((abs(each) / steps[unit] for unit, some in multiples.items() for each in some), default=0)
        if degree > _MOST_DEGREE or len(steps) > _MOST_VARIABLES:
            raise TooLongError
        variables = {unit: sympy.Dummy(positive=True) for unit in sorted(steps, key=sympy.default_sort_key)}
        self.decays = {variable: steps[unit] * unit for unit, variable in variables.items()}

        def power(decay: Expr) -> Expr:
            parts = decay.as_coefficients_dict().items() if decay != 0 else ()
            return sympy.Mul(*(variables[unit] ** (multiple / steps[unit]) for unit, multiple in parts))

        self.polynomials = [
            sympy.Add(*(factor * power(decay) for decay, factor in each.terms.items())) for each in sums
        ]

    def in_time(self, polynomial: Expr) -> Decays:
        return Decays.of(polynomial.xreplace({variable: sympy.exp(-each) for variable, each in self.decays.items()}))


def cancelled(above: Decays, below: Decays) -> Expr:
    """Their quotient in lowest terms."""
    powers = Powers(above, below)
    quotient = powers.polynomials[0] / powers.polynomials[1]
    if size_of(quotient) > _MOST_CANCELLED_SIZE:
        raise TooLongError

    def tidied(half: Expr) -> Expr:
        factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(half))
        return shortest(
            lambda: sympy.Mul(*(powers.in_time(base).expression() ** power for base, power in factors)),
            lambda: drawn_out(powers.in_time(half).expression()),
        )

    top, bottom = map(tidied, sympy.fraction(factored(quotient)))
    return top / bottom
