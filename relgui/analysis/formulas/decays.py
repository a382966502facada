"""Functions of time multiplied out into terms c(t)·exp(−H(t)), the form in which they can be integrated."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, reduce

import sympy

from relgui.analysis.formulas.tidying import TooLongError, drawn_out, factored, size_of, tidy_rate, tidy_sum
from relgui.core.symbols import Expr, HeldPower, NoClosedFormError, T

MOST_TERMS = 600
_NO_INTEGRAL = "No closed form was found for the integral of R(t), as the laws are of different kinds or shapes."


class Decays:
    """`terms` maps each H, multiplied out, to its c."""

    def __init__(self, terms: Iterable[tuple[Expr, Expr]]) -> None:
        gathered = defaultdict(list)
        for decay, coefficient in terms:
            gathered[decay].append(coefficient)
            if len(gathered) > MOST_TERMS:
                raise TooLongError
        sums = ((decay, sympy.Add(*coefficients)) for decay, coefficients in gathered.items())
        self.terms: dict[Expr, Expr] = {decay: coefficient for decay, coefficient in sums if coefficient != 0}

    @classmethod
    def of(cls, expression: Expr) -> "Decays":
        @cache
        def multiplied_out(part: Expr) -> Decays:
            if part.func is sympy.exp and part.has(T):
                return cls([(sympy.expand_mul(-part.args[0]), sympy.S.One)])
            if part.is_Add and part.has(T):
                return cls(term for each in part.args for term in multiplied_out(each).terms.items())
            if part.is_Mul and part.has(T):
                return reduce(Decays.times, map(multiplied_out, part.args))
            if part.is_Pow and part.exp.is_Integer and part.exp > 1 and part.has(sympy.exp):
                half = part.exp // 2
                return multiplied_out(part.base**half).times(multiplied_out(part.base ** (part.exp - half)))
            return cls([(sympy.S.Zero, part)])

        return multiplied_out(expression)

    def times(self, other: "Decays") -> "Decays":
        pairs = ((ours, theirs) for ours in self.terms.items() for theirs in other.terms.items())
        return Decays((ours[0] + theirs[0], ours[1] * theirs[1]) for ours, theirs in pairs)

    def slowed_by(self, decay: Expr) -> "Decays":
        """Divided by exp(−decay)."""
        return Decays((own - decay, coefficient) for own, coefficient in self.terms.items())

    def fall(self) -> "Decays":
        """Minus the derivative."""
        return Decays((decay, each * decay.diff(T) - each.diff(T)) for decay, each in self.terms.items())

    def expression(self) -> Expr:
        return sympy.Add(*(_tidy(each) * sympy.exp(-_collected(decay)) for decay, each in self.terms.items()))

    def integral(self) -> Expr:
        """Over all times from 0, of a function that is never negative."""
        if factored(self.terms.get(sympy.S.Zero, sympy.S.Zero)) != 0:
            if self.terms[sympy.S.Zero].has(T):
                raise NoClosedFormError("No closed form was found for the integral of R(t).")
            return sympy.oo
        pieces = [
            factor * _moment(decay, power)
            for decay, coefficient in self.terms.items()
            for power, factor in _by_power(coefficient).items()
            if decay != 0
        ]
        return tidy_sum(pieces)


def fall_in_step(expression: Expr) -> Expr:
    """Its value at step t − 1 less that at step t, with like powers gathered."""
    terms = defaultdict(list)
    for term in sympy.Add.make_args(expression):
        powers = [each for each in sympy.Mul.make_args(term) if each.is_Pow and each.exp.has(T)]
        ratio = sympy.Mul(*(power.base ** power.exp.diff(T) for power in powers))
        rest = sympy.Mul(*(each for each in sympy.Mul.make_args(term) if each not in powers))
        terms[sympy.Mul(*powers).xreplace({T: T - 1})].append(rest.xreplace({T: T - 1}) - rest * ratio)
    return sympy.Add(*(factored(sympy.Add(*some)) * power for power, some in terms.items()))


def _by_power(coefficient: Expr) -> dict[int, Expr]:
    if not coefficient.has(T):
        return {0: coefficient}
    if not coefficient.is_polynomial(T):
        raise NoClosedFormError("No closed form was found for the integral of R(t).")
    return {power: factor for (power,), factor in sympy.Poly(coefficient, T, domain="EX").terms()}


def _tidy(coefficient: Expr) -> Expr:
    if not coefficient.has(T):
        return _decimals_inside(factored(coefficient))
    if not coefficient.is_polynomial(T):
        return coefficient
    polynomial = sympy.Add(*(factored(factor) * T**power for power, factor in _by_power(coefficient).items()))
    return polynomial if polynomial.subs(T, 0) != 0 else drawn_out(polynomial)


def _decimals_inside(product: Expr) -> Expr:
    """0.00123 + λ, not (123 + 100000λ)/100000."""
    number, rest = product.as_coeff_Mul()
    return min(product, number * rest, key=size_of) if rest.is_Add else product


def by_clock(decay: Expr) -> dict[Expr, Expr]:
    """The rate of each function of time in it: of t itself, or of a Weibull law's power."""
    rates = defaultdict(list)
    for term in sympy.Add.make_args(decay):
        rate, clock = term.as_independent(T, as_Add=False)
        rates[clock].append(rate)
    return {clock: sympy.Add(*some) for clock, some in rates.items()}


def _collected(decay: Expr) -> Expr:
    return sympy.Add(*(tidy_rate(rate) * clock for clock, rate in by_clock(decay).items()))


def _moment(decay: Expr, power: int) -> Expr:
    """The integral of t^power·exp(−decay)."""
    rates = by_clock(decay)
    if list(rates) == [T]:
        return sympy.factorial(power) / tidy_rate(rates[T]) ** (power + 1)
    if any(clock.func is not HeldPower for clock in rates) or len({clock.args[1] for clock in rates}) > 1:
        raise NoClosedFormError(_NO_INTEGRAL)
    shape = next(iter(rates)).args[1]
    by_scale = {T / clock.args[0]: rate for clock, rate in rates.items()}
    if any(scale.has(T) for scale in by_scale):
        raise NoClosedFormError(_NO_INTEGRAL)
    order = (power + 1) / shape
    if len(by_scale) == 1:
        ((scale, rate),) = by_scale.items()
        size = scale ** (power + 1) * HeldPower(rate, -order)
    else:
        size = HeldPower(sympy.Add(*(rate * HeldPower(scale, -shape) for scale, rate in by_scale.items())), -order)
    return (sympy.gamma(1 + order, evaluate=(2 * order).is_Integer) * size) / (power + 1)
