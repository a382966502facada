"""Fractions of polynomials whose denominators stay in factors.

Cancelling is then trial division. The greatest common divisors that sympy would take instead cost far more.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple, TypeAlias

import sympy

from relgui.core.symbols import Expr, NoClosedFormError

Polynomial: TypeAlias = Any
"""An element of a sympy ring over the rationals, whose first generator is the s of a transform."""
MOST_TERMS = 4000
_MOST_TERMS_FACTORED = 300


class Ratio(NamedTuple):
    """`bottom` counts the irreducible factors of the denominator, none of which divides `top`."""

    top: Polynomial
    bottom: Counter[Polynomial]

    def times(self, polynomial: Polynomial) -> "Ratio":
        """Not cancelled: `total` does that."""
        return Ratio(bounded(self.top * polynomial), self.bottom)

    def over(self, *divisors: Polynomial) -> "Ratio":
        top, bottom = self.top, self.bottom.copy()
        for divisor in divisors if top else ():
            number, factors = factored(divisor)
            top = top.quo_ground(number)
            bottom.update(dict(factors))
        return _cancelled(top, bottom)

    def expression(self, *more: Expr) -> Expr:
        """In factors, times any more."""
        number, factors = factored(self.top) if len(self.top) <= _MOST_TERMS_FACTORED else (1, [(self.top, 1)])
        powers = [*factors, *((factor, -power) for factor, power in self.bottom.items())]
        pieces = [factor.as_expr() ** power for factor, power in powers]
        return sympy.Mul(sympy.QQ.to_sympy(sympy.QQ(number)), *pieces, *more)


def whole(polynomial: Polynomial) -> Ratio:
    return Ratio(polynomial, Counter())


def total(ratios: Iterable[Ratio], zero: Polynomial) -> Ratio:
    terms = [ratio for ratio in ratios if ratio.top]
    common: Counter[Polynomial] = Counter()
    for term in terms:
        common |= term.bottom
    top = zero
    for term in terms:
        top = top + bounded(term.top * prod((common - term.bottom).elements()))
    return _cancelled(top, common)


def bounded(polynomial: Polynomial) -> Polynomial:
    if len(polynomial) > MOST_TERMS:
        raise NoClosedFormError("The formula would run to thousands of terms, which is too long to read.")
    return polynomial


@lru_cache(maxsize=1024)
def factored(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """A number, and the irreducible factors with their powers."""
    if polynomial.is_ground:
        return polynomial.LC, []
    # sympy factors on dense arrays, which every idle generator makes deeper.
    ring = polynomial.ring
    used = [symbol for symbol, degree in zip(ring.symbols, polynomial.degrees(), strict=True) if degree]
    number, factors = polynomial.set_ring(ring.clone(symbols=tuple(used))).factor_list()
    turned = []
    for factor, power in factors:
        # 1 - p reads better than p - 1.
        sign = -1 if factor.const() < 0 and not polynomial.degree(0) else 1
        number *= sign**power
        turned.append((sign * factor.set_ring(ring), power))
    return number, turned


def _cancelled(top: Polynomial, bottom: Counter[Polynomial]) -> Ratio:
    left: Counter[Polynomial] = Counter()
    for factor, power in bottom.items() if top else ():
        while power and not (division := top.div(factor))[1]:
            top, power = division[0], power - 1
        left[factor] = power
    return Ratio(top, +left)
