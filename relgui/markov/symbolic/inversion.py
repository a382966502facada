"""From a transform back to time, by partial fractions about each root of its denominator."""

from collections.abc import Callable
from math import factorial, prod
from typing import NamedTuple

import sympy

from relgui.core.symbols import Expr, NoClosedFormError, T
from relgui.markov.symbolic.ratios import Polynomial, Ratio, bounded, factored, whole
from relgui.markov.symbolic.transforms import ROOT


class Inverse(NamedTuple):
    """It holds as long as none of `divisors` is 0, and in discrete time from `first_step` on."""

    expression: Expr
    divisors: list[Polynomial]
    first_step: int


class _Root(NamedTuple):
    """centre ± spread·√radicand. The root of a linear factor has no spread."""

    centre: Polynomial
    spread: Polynomial
    radicand: Polynomial


class _Coefficient(NamedTuple):
    """plain + surd·√radicand."""

    plain: Ratio
    surd: Ratio


def inverted(transform: Ratio, discrete: bool, is_negative: Callable[[Expr], bool]) -> Inverse:
    """`is_negative` says which radicands are below 0, so that their roots are written as oscillations."""
    if (degree := max((factor.degree(0) for factor in transform.bottom), default=0)) > 2:
        raise NoClosedFormError(
            f"There is no readable closed form: it needs the roots of a polynomial of degree {degree}."
        )
    terms, divisors, first_step = [], [], 0
    for factor, power in transform.bottom.items():
        root = _root_of(factor)
        if is_negative(root.spread.as_expr()):
            root = root._replace(spread=-root.spread)
        coefficients = _partial_fractions(transform, factor, root)
        divisors += [divisor for pair in coefficients for part in pair for divisor in part.bottom]
        if root.spread:
            divisors.append(root.radicand)
            terms.append(_pair(root, coefficients, discrete, is_negative(root.radicand.as_expr())))
        elif discrete and root.centre == -1:
            first_step = power
        else:
            divisors += [root.centre + 1] if discrete and power > 1 else []
            terms.append(_single(root.centre, [pair.plain for pair in coefficients], discrete))
    return Inverse(sympy.Add(*terms), divisors, first_step)


def _root_of(factor: Polynomial) -> _Root:
    ring, degree = factor.ring, factor.degree(0)
    constant, linear = (factor.monic().coeff_wrt(0, power) for power in (0, 1))
    if degree == 1:
        return _Root(-constant, ring.zero, ring.zero)
    number, factors = factored(linear**2 - 4 * constant)
    scale, surd = sympy.sqrt(abs(sympy.QQ.to_sympy(number))).as_coeff_Mul()
    spread = prod((base ** (power // 2) for base, power in factors), start=ring(scale / 2))
    radicand = prod((base for base, power in factors if power % 2), start=ring(surd**2 * (1 if number > 0 else -1)))
    return _Root(linear.quo_ground(-2), spread, radicand)


def _partial_fractions(transform: Ratio, own: Polynomial, root: _Root) -> list[_Coefficient]:
    """The coefficients of 1/(s - root), 1/(s - root)², ...: the Taylor series of all else, read backwards."""
    ring, count = own.ring, transform.bottom[own]
    s, surd = ring.gens[:2]

    def reduced(polynomial: Polynomial) -> Polynomial:
        terms = (
            polynomial.coeff_wrt(1, power) * surd ** (power % 2) * (root.radicand ** (power // 2) if power > 1 else 1)
            for power in range(max(polynomial.degree(1), 0) + 1)
        )
        return bounded(sum(ring({key: value for key, value in term.items() if key[0] < count}) for term in terms))

    def about_root(polynomial: Polynomial) -> Polynomial:
        result = ring.zero
        for power in range(polynomial.degree(0), -1, -1):
            result = reduced(result * (s + root.centre + root.spread * surd) + polynomial.coeff_wrt(0, power))
        return result

    series, divisors = about_root(transform.top), []
    for factor, power in transform.bottom.items():
        local = reduced(factor.LC * (s + 2 * root.spread * surd) if root.spread else ring(factor.LC))
        local = local if factor == own else about_root(factor)
        # Times its conjugate it begins with a plain number; 1/(first - rest) is then a geometric series.
        value = local.coeff_wrt(0, 0)
        conjugate = value.compose(surd, -surd) if value.degree(1) > 0 else ring.one
        first = reduced(value * conjugate)
        rest = first - reduced(local * conjugate)
        order, inverse = count if rest else 1, ring.one
        for step in range(1, order):
            inverse = reduced(inverse * rest + first**step)
        for _ in range(power):
            series = reduced(series * reduced(inverse * conjugate))
        divisors += [first] * (order * power)
    return [
        _Coefficient(*(whole(series.coeff_wrt(0, order).coeff_wrt(1, part)).over(*divisors) for part in (0, 1)))
        for order in reversed(range(count))
    ]


def _growth(order: int, discrete: bool) -> list[Expr]:
    """The factors of t^k/k!, or in discrete time of the binomial coefficient of t and k."""
    return [sympy.Rational(1, factorial(order)), *(T - step * discrete for step in range(order))]


def _single(root: Polynomial, coefficients: list[Ratio], discrete: bool) -> Expr:
    if discrete:
        base = whole(root + 1).expression()
        terms = [each.expression(*_growth(order, True), base ** (T - order)) for order, each in enumerate(coefficients)]
        return sympy.Add(*(term if base.is_Rational else sympy.powsimp(term, combine="exp") for term in terms))
    decay = sympy.exp(whole(root).expression(T))
    if sum(bool(coefficient.top) for coefficient in coefficients) == 1:
        return coefficients[-1].expression(*_growth(len(coefficients) - 1, False), decay)
    return decay * sympy.Add(*(each.expression(*_growth(order, False)) for order, each in enumerate(coefficients)))


def _pair(root: _Root, coefficients: list[_Coefficient], discrete: bool, oscillates: bool) -> Expr:
    """What a root and its conjugate give together."""
    radicand = (-root.radicand if oscillates else root.radicand).as_expr()
    centre, surd = root.centre + int(discrete), sympy.sqrt(radicand)
    spread, terms = whole(root.spread).expression(surd), []
    for order, coefficient in enumerate(coefficients):
        growth, time = _growth(order, discrete), T - order * discrete
        # The radicand's own factors cancel against the root's.
        with_surd = coefficient.surd.times(root.radicand).over().expression(-1 / surd if oscillates else 1 / surd)
        if oscillates:
            radius = sympy.sqrt(whole(centre**2 - root.spread**2 * root.radicand).expression())
            angle = sympy.acos(centre.as_expr() / radius) * time if discrete else spread * time
            wave = 2 * coefficient.plain.expression(sympy.cos(angle)) - sympy.Mul(2, with_surd, sympy.sin(angle))
            terms.append(sympy.Mul(*growth, wave, radius**time if discrete else sympy.exp(whole(centre).expression(T))))
            continue
        for sign in (1, -1):
            # Factored with a stand-in, or sympy would split the root into several.
            value = whole(centre + sign * root.spread * centre.ring.gens[1]).expression().xreplace({ROOT: surd})
            power = value**time if discrete else sympy.exp(value * T)
            terms.append(sympy.Mul(*growth, coefficient.plain.expression() + sign * with_surd, power))
    return sympy.Add(*terms)
