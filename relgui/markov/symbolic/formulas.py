"""The closed forms of a chain's measures, valid at the parameters' present values."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import sympy

from relgui.core.symbols import Expr, NoClosedFormError, Symbols, T
from relgui.markov.symbolic.chain import SymbolicChain
from relgui.markov.symbolic.inversion import inverted
from relgui.markov.symbolic.ratios import Polynomial, Ratio, total
from relgui.markov.symbolic.transforms import Ending, S, Transforms


class ChainFormulas:
    """Each measure is worked out when it is asked for, or raises NoClosedFormError.

    Where the general formula would divide by zero at the present values, as with λ₁ = λ₂, that case is solved instead,
    and the relation joins `conditions`.
    """

    def __init__(self, chain: SymbolicChain, symbols: Symbols) -> None:
        self.chain, self._symbols = chain, symbols
        self.conditions: list[Expr] = []
        self._up = [state for state, up in enumerate(chain.up) if up]
        self._each = [[state] for state in range(chain.size)]

    def states(self) -> list[Expr]:
        return self._over_time(self._whole, self._each)

    def availability(self) -> Expr:
        return sympy.S.One if all(self.chain.up) else self._over_time(self._whole, [self._up])[0]

    def reliability(self) -> Expr:
        return sympy.S.One if all(self.chain.up) else self._over_time(self._until_failure, [self._up])[0]

    def state_transforms(self, variable: Expr) -> list[Expr]:
        """The Laplace transform of each state's probability. In discrete time, the sum of p(t)/z^(t+1)."""
        transforms = self._whole
        s, discrete = transforms.ring.gens[0], int(self.chain.discrete)

        def shown(ratio: Ratio) -> Expr:
            shifted = Ratio(ratio.top.compose(s, s - discrete), type(ratio.bottom)())
            divisors = (factor.compose(s, s - discrete) for factor in ratio.bottom.elements())
            return shifted.over(*divisors).expression().xreplace({S: variable})

        return [shown(_summed(transforms, transforms.states, state)) for state in self._each]

    def steady_states(self) -> list[Expr]:
        transforms, ending = self._long_run
        return [_tidy(_summed(transforms, ending.shares, state)) for state in self._each]

    def steady_availability(self) -> Expr:
        if all(self.chain.up):
            return sympy.S.One
        transforms, ending = self._long_run
        return _tidy(_summed(transforms, ending.shares, self._up))

    def steady_reward(self, rewards: Sequence[Expr]) -> Expr:
        """The long-run mean of a reward that has these values in the states."""
        transforms, ending = self._long_run
        # A reward's own parameters are not in the ring, so each of them gets a sum of its own.
        shares = defaultdict(list)
        for state, share in ending.shares.items():
            for unit, multiple in sympy.expand_mul(rewards[state]).as_coefficients_dict().items():
                shares[unit].append(share.times(transforms.ring(multiple)))
        return sympy.Add(*(unit * _tidy(total(some, transforms.ring.zero)) for unit, some in shares.items()))

    def mttf_by_states(self) -> Expr:
        """As the sum of the mean times in the up states: 1/λ₁ + 1/λ₂."""
        times = self.mean_up_times()
        return sympy.Add(*(times[state] for state in self._up))

    def mean_up_times(self) -> list[Expr]:
        """The mean time spent in each state before the first failure; infinite in a class that is safe for ever."""
        transforms, ending = self._before_failure
        return [
            sympy.oo if state in ending.shares else _tidy(_summed(transforms, ending.times, [state]))
            for state in range(self.chain.size)
        ]

    def mttf(self) -> Expr:
        if all(self.chain.up):
            return sympy.oo
        transforms, ending = self._before_failure
        return sympy.oo if ending.shares else _tidy(_summed(transforms, ending.times, self._up))

    @cached_property
    def _whole(self) -> Transforms:
        return Transforms(self.chain)

    @cached_property
    def _until_failure(self) -> Transforms:
        return Transforms(self.chain.until_failure())

    @cached_property
    def _long_run(self) -> tuple[Transforms, Ending]:
        return self._ending(self._whole, range(self.chain.size), must_arrive=False)

    @cached_property
    def _before_failure(self) -> tuple[Transforms, Ending]:
        return self._ending(self._until_failure, self._up, must_arrive=True)

    def _ending(self, transforms: Transforms, wanted: Iterable[int], must_arrive: bool) -> tuple[Transforms, Ending]:
        """A weight that is 0 at present may stay in the formula, unless it changes where the chain ends."""
        while True:
            ending, chain = transforms.ending(set(wanted)), transforms.chain
            arrivals = [share.top for share in ending.shares.values() if must_arrive]
            if self._vanishing([*ending.divisors, *arrivals]) is None:
                return transforms, ending
            weights = [sympy.S(weight) for weight in (*chain.moves.values(), *chain.initial) if weight != 0]
            zero = next((weight for weight in weights if self._is_zero(weight)), sympy.S.Zero)
            transforms = Transforms(self._special_case(chain, zero))

    def _over_time(self, transforms: Transforms, sets: Sequence[Sequence[int]]) -> list[Expr]:
        while True:
            sums = [_summed(transforms, transforms.states, states) for states in sets]
            inverses = [inverted(each, self.chain.discrete, self._is_negative) for each in sums]
            zero = self._vanishing(divisor for inverse in inverses for divisor in inverse.divisors)
            if zero is None:
                break
            transforms = Transforms(self._special_case(transforms.chain, zero))
        if first_step := max(inverse.first_step for inverse in inverses):
            self._assume(sympy.Ge(T, first_step))
        return [inverse.expression for inverse in inverses]

    def _vanishing(self, polynomials: Iterable[Polynomial]) -> Expr | None:
        distinct = dict.fromkeys(polynomials)
        return next(filter(self._is_zero, (polynomial.as_expr() for polynomial in distinct)), None)

    def _special_case(self, chain: SymbolicChain, zero: Expr) -> SymbolicChain:
        """The chain with one parameter fewer: expressed by the others where `zero` allows, or else by its value."""
        zero = next(filter(self._is_zero, sympy.Mul.make_args(sympy.factor(zero))), zero)
        names = sorted(zero.free_symbols, key=str, reverse=True)
        if not names:
            raise NoClosedFormError("There is no closed form here: rates that are written differently are equal.")
        symbol = next(filter(self._is_zero, names), names[0])
        value = self._symbols.present_value(symbol)
        linear = [name for name in names if not zero.diff(name).has(name) and not self._is_zero(zero.diff(name))]
        if linear and value != 0:
            # A parameter that is defined by others gives way to them.
            derived = [name for name in linear if self._symbols.expanded(name) != name]
            symbol = min(derived or linear, key=lambda name: sympy.count_ops(_solved_for(name, zero)))
            value = _solved_for(symbol, zero)
        elif self._symbols.has_letters(symbol) and value != 0:
            raise NoClosedFormError("There is no closed form here: rates that are written differently are equal.")
        self._assume(sympy.Eq(symbol, value, evaluate=False))
        return chain.with_value(symbol, value)

    def _assume(self, condition: Expr) -> None:
        if condition not in self.conditions:
            self.conditions.append(condition)

    def _is_zero(self, expression: Expr) -> bool:
        value = self._symbols.present_value(expression)
        return bool(value == 0 if value.is_Rational else value.equals(0))

    def _is_negative(self, expression: Expr) -> bool:
        return bool(self._symbols.present_value(expression).is_negative)


def _summed(transforms: Transforms, ratios: dict[int, Ratio], states: Iterable[int]) -> Ratio:
    return total((ratios[state] for state in states if state in ratios), transforms.ring.zero)


def _solved_for(symbol: Expr, zero: Expr) -> Expr:
    return sympy.expand(symbol - zero / zero.diff(symbol))


def _tidy(ratio: Ratio) -> Expr:
    """Rates such as 1/MTTR leave fractions within the fraction, which are cleared."""
    expression = ratio.expression()
    nested = any(symbol.is_Pow and symbol.exp.is_negative for symbol in ratio.top.ring.symbols)
    return sympy.factor(expression) if nested else expression
