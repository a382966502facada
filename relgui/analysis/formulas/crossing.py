"""The first time after 0 at which the difference of two reliabilities changes its sign."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy

from relgui.analysis.formulas.decays import Decays, by_clock
from relgui.analysis.formulas.powers import Powers
from relgui.analysis.formulas.tidying import TooLongError, drawn_out, factored
from relgui.core.notation import written
from relgui.core.symbols import Expr, HeldPower, NoClosedFormError, Symbols, T

_UNSOLVED = "No closed form was found for the time at which the curves cross, if they do."
_DIGITS = 15


class _Root(NamedTuple):
    """It is a crossing as long as all of `positive` are above 0, and none of `nonzero` is 0."""

    time: Expr
    positive: tuple[Expr, ...] = ()
    nonzero: tuple[Expr, ...] = ()


class Crossing:
    """`conditions` gathers what the time rests on. `in_numbers` gives the crossings at the present values."""

    def __init__(
        self, symbols: Symbols, is_probability: Callable[[Expr], bool], in_numbers: Callable[[], Sequence[float]]
    ) -> None:
        self._symbols, self._is_probability, self._in_numbers = symbols, is_probability, in_numbers
        self.conditions: list[Expr] = []

    def first(self, difference: Expr) -> Expr:
        decays = Decays.of(Decays.of(difference).expression())
        if not decays.terms:
            raise NoClosedFormError("The two reliabilities are the same, so they never cross.")
        try:
            groups = [self._roots(factor) for factor in _factors(decays)]
        except NoClosedFormError:
            return self._by_scale(difference)
        groups = [some for roots in groups if (some := [root for root in map(self._reduced, roots) if root])]
        roots = [root for some in groups for root in some]
        if not roots:
            raise NoClosedFormError(self._never())
        tests = [test for root in roots for test in (*root.positive, *root.nonzero) if self._has_values(test)]
        if border := next((test for test in tests if self._symbols.present_value(test).equals(0)), None):
            # A root meets t = 0 or another root there, as with a voter whose reliability is 1.
            values = {symbol: self._symbols.present_value(symbol) for symbol in sorted(border.free_symbols, key=str)}
            self.conditions += [sympy.Eq(*pair, evaluate=False) for pair in values.items()]
            return self.first(difference.xreplace(values))
        if len(groups) == 1:
            return self._chosen(roots)
        if any(root.positive or root.nonzero or not (root.time / roots[0].time).is_number for root in roots):
            raise NoClosedFormError("The curves may cross several times, in an order that depends on the values.")
        return min((root.time for root in roots), key=lambda time: time / roots[0].time)

    def _never(self) -> str:
        given = " and ".join(written(each).text for each in self.conditions)
        return f"The curves do not cross for {given}." if given else "The curves never cross."

    def _roots(self, factor: Decays) -> list[_Root]:
        """In the order in which they come. Raises NoClosedFormError if it may have others."""
        terms = list(factor.terms.items())
        if len(terms) == 1 and terms[0][1].is_polynomial(T):
            return [_Root(time, (*real, time)) for time, real in _real_roots(terms[0][1], T)]
        if any(coefficient.has(T) for _, coefficient in terms):
            raise NoClosedFormError(_UNSOLVED)
        if len(terms) == 2:
            (own, first), (other, second) = terms
            if (other - own).could_extract_minus_sign():
                (other, second), (own, first) = terms
            return _falls_to(other - own, factored(-first / second), ())
        powers = Powers(factor)
        if len(powers.decays) == 1:
            ((variable, decay),) = powers.decays.items()
            levels = _real_roots(sympy.numer(sympy.together(powers.polynomials[0])), variable)
            return [root for level, real in reversed(levels) for root in _falls_to(decay, level, real)]
        if self._sign(powers.polynomials[0], list(powers.decays)):
            return []
        raise NoClosedFormError(_UNSOLVED)

    def _by_scale(self, difference: Expr) -> Expr:
        """Where one rate or one mean life sets the scale of time, the crossing is a number on that scale."""
        if len(others := difference.free_symbols - {T}) == 1:
            for scale in (*others, 1 / next(iter(others))):
                if sympy.expand_mul(difference.xreplace({T: T * scale})).free_symbols == {T}:
                    if not (times := self._in_numbers()):
                        raise NoClosedFormError(self._never())
                    return sympy.Float(times[0] / float(self._symbols.present_value(scale)), _DIGITS) * scale
        raise NoClosedFormError(_UNSOLVED)

    def _sign(self, expression: Expr, chances: Sequence[Expr] = ()) -> int:
        """1 or -1 if it has that sign for all values, with probabilities and `chances` between 0 and 1; else 0."""
        chances = [*chances, *filter(self._is_probability, expression.free_symbols)]
        free = factored(expression.xreplace({each: 1 / (1 + sympy.Dummy(positive=True)) for each in chances}))
        return 1 if free.is_positive else -1 if free.is_negative else 0

    def _reduced(self, root: _Root) -> _Root | None:
        """Without the tests that all values pass; None if none pass them all."""
        tests = []
        for test in root.positive:
            if test == 0 or (sign := self._sign(test)) < 0:
                return None
            if not sign:
                factors = sympy.Mul.make_args(factored(test))
                tests.append(sympy.Mul(*(self._sign(factor) or factor for factor in factors)))
        nonzero = tuple(test for test in root.nonzero if not self._sign(test))
        return None if self._ranges(tests) == [] else _Root(root.time, tuple(dict.fromkeys(tests)), nonzero)

    def _ranges(self, tests: Sequence[Expr]) -> list[list[Expr]] | None:
        """The bounds of each range of their one positive parameter that passes them. None if there is no such one."""
        names = set().union(*(test.free_symbols for test in tests))
        if len(names) != 1 or not (name := names.pop()).is_positive or any(test.has(sympy.Function) for test in tests):
            return None
        top = sympy.S.One if self._is_probability(name) else sympy.oo
        try:
            halves = (half for test in tests for half in sympy.fraction(sympy.together(test)))
            zeros = {zero for half in halves for zero in sympy.solve(half, name)}
        except NotImplementedError:
            return None
        if not all(zero.is_positive for zero in zeros):
            return None
        ranges = []
        for low, high in pairwise([sympy.S.Zero, *sorted(zero for zero in zeros if zero < top), top]):
            inside = low + 1 if high is sympy.oo else (low + high) / 2
            if all(test.xreplace({name: inside}).evalf(30).is_positive for test in tests):
                bounds = ((sympy.Gt, low), (sympy.Lt, high))
                ranges.append([bound(name, end, evaluate=False) for bound, end in bounds if end not in (0, sympy.oo)])
        return ranges

    def _has_values(self, expression: Expr) -> bool:
        return not self._symbols.has_letters(expression)

    def _chosen(self, roots: list[_Root]) -> Expr:
        """The first that the present values leave possible."""
        for index, root in enumerate(roots):
            if all(self._symbols.present_value(test).is_positive for test in root.positive if self._has_values(test)):
                # It comes first only where the root before it lies before t = 0.
                earlier = [-roots[index - 1].positive[-1]] if index else []
                self.conditions += self._bounds([*root.positive, *earlier])
                self.conditions += [sympy.Ne(*_sides(test), evaluate=False) for test in root.nonzero]
                return root.time
        bounds = " and ".join(written(each).text for each in self._bounds(roots[0].positive))
        raise NoClosedFormError(f"The curves do not cross at the present values. They do for {bounds}.")

    def _bounds(self, tests: Sequence[Expr]) -> list[Expr]:
        ranges = self._ranges(tests)
        return ranges[0] if ranges and len(ranges) == 1 else [sympy.Gt(*_sides(test), evaluate=False) for test in tests]


def _sides(test: Expr) -> tuple[Expr, Expr]:
    """a and b, for a − b."""
    right = -sympy.Add(*(term for term in sympy.Add.make_args(test) if test.is_Add and term.as_coeff_Mul()[0] < 0))
    return test + right, right


def _factors(decays: Decays) -> list[Decays]:
    """Those whose zeros change its sign."""
    try:
        powers = Powers(decays)
    except TooLongError:
        return [decays]
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(factored(powers.polynomials[0])))
    return [powers.in_time(base) for base, power in factors if power % 2 and base.has(T, *powers.decays)]


def _real_roots(polynomial: Expr, variable: Expr) -> list[tuple[Expr, tuple[Expr, ...]]]:
    """In rising order, each with what must be positive for it to be real. Beyond a quadratic they are decimals."""
    whole = sympy.Poly(polynomial, variable)
    first, *rest = whole.all_coeffs()
    if len(rest) < 2:
        return [(factored(-each / first), ()) for each in rest]
    if len(rest) == 2:
        centre = factored(-rest[0] / (2 * first))
        square = factored(centre**2 - rest[1] / first)
        return [(drawn_out(centre + sign * sympy.sqrt(square)), (square,)) for sign in (-1, 1)]
    if not (whole.domain.is_QQ or whole.domain.is_ZZ):
        raise NoClosedFormError(_UNSOLVED)
    return [(root.evalf(_DIGITS + 5), ()) for root, times in whole.real_roots(multiple=False) if times % 2]


def _falls_to(decay: Expr, level: Expr, real: tuple[Expr, ...]) -> list[_Root]:
    """When exp(−decay) is at this level. The last test of the root is that this comes after t = 0."""
    if level.is_number and not level.is_positive:
        return []
    clocks = [(rate, *_power_law(clock)) for clock, rate in by_clock(decay).items()]
    if len({shape for _, _, shape in clocks}) == 1:
        rate, scale, shape = clocks[0]
        if len(clocks) > 1:
            rate, scale = sympy.Add(*(rate * HeldPower(scale, -shape) for rate, scale, _ in clocks)), 1
        rate = drawn_out(rate)
        exposure = -sympy.log(level) if level.is_Symbol or level.is_Add else sympy.log(factored(1 / level))
        time = scale * HeldPower(exposure / rate, 1 / shape)
        return [_Root(time, (*real, level, (1 - level) * rate))] if level != 1 else []
    if len(clocks) == 2 and level == 1:
        (rate, scale, shape), (other_rate, other_scale, other_shape) = sorted(clocks, key=lambda each: each[2] != 1)
        ratio = -rate * HeldPower(other_scale, other_shape) / (other_rate * HeldPower(scale, shape))
        return [_Root(HeldPower(ratio, 1 / (other_shape - shape)), (-rate / other_rate,), (other_shape - shape,))]
    raise NoClosedFormError(_UNSOLVED)


def _power_law(clock: Expr) -> tuple[Expr, Expr]:
    """The scale and the shape of (t/scale)^shape."""
    base, shape = clock.args if clock.func is HeldPower else (clock, sympy.S.One)
    if (T / base).has(T) or not shape.is_positive:
        raise NoClosedFormError(_UNSOLVED)
    return T / base, shape
