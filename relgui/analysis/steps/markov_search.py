"""The search for each closed form in the working of a Markov graph, and how its outcome is written."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

import sympy

from relgui.analysis.formulas.formula import MOST_CHARACTERS_READ
from relgui.analysis.formulas.naming import Names, radicand_of
from relgui.analysis.formulas.rounding import roundings
from relgui.analysis.steps.markov_equations import ABOUT, WHERE
from relgui.core.notation import written
from relgui.core.problems import InputError
from relgui.core.symbols import Expr, Symbols, T
from relgui.markov.symbolic import ChainFormulas, SymbolicChain

Value = TypeVar("Value")
Equation: TypeAlias = tuple[str, ...]


class Solved(NamedTuple):
    """The formulas and where they hold, or else why there are none. `where` defines the letters that shorten them."""

    formulas: Sequence[str] = ()
    remark: str = ""
    where: Sequence[Equation] = ()


Outcome: TypeAlias = tuple[Any, ...]
"""The fields of a `Solved`, for the process that does not load this module."""
Solving: TypeAlias = Generator[Outcome | None, None, Value]
"""Yields None before each search for a closed form, which may overrun, and its outcome after it."""


class Search:
    def __init__(self, chain: SymbolicChain, symbols: Symbols, time: float | None, known: Sequence[Outcome]) -> None:
        """`known` holds the outcomes of the first searches, which are not made again. Rounding is checked at `time`."""
        self._chain, self._symbols, self._time, self._known = chain, symbols, time, iter(known)
        self._parameters = symbols.scope.parameters

    def names(self) -> Names:
        return Names(self._parameters)

    def formulas_of(self, solve: Callable[[ChainFormulas], list[Expr]]) -> Solving[Solved]:
        return self.attempt(lambda formulas: self._written(solve(formulas), formulas.conditions))

    def _written(self, results: list[Expr], conditions: list[Expr]) -> Solved:
        """With short decimals for long fractions, and a letter for each root or long denominator that is repeated."""
        names, among = self.names(), self._parameters
        forms = names.shortened(results)
        # Whether a chain decays or oscillates can depend on the values, which letters do not have.
        radicands = {radicand_of(power) for each in results for power in each.atoms(sympy.Pow)} - {None}
        unsure = (base for base in sympy.ordered(radicands) if self._symbols.has_letters(base) and not base.is_positive)
        conditions += [sympy.Gt(base, 0) for base in unsure]

        def is_faithful(values: dict[Expr, Expr]) -> bool:
            pairs = zip(results, (names.resolved(form.xreplace(values), values) for form in forms), strict=True)
            return self._time is not None and all(math.isclose(*map(self._value, pair), rel_tol=1e-5) for pair in pairs)

        rounded = roundings([*forms, *names.definitions.values()], self._symbols.met_decimals, is_faithful)

        def side(form: Expr) -> str:
            is_rounded = any(abs(number) in rounded for number in form.atoms(sympy.Number))
            return f"{ABOUT if is_rounded else ''}{written(form, among, rounded).latex}"

        where = [(WHERE + written(name, among).latex, side(meaning)) for name, meaning in names.definitions.items()]
        return Solved([side(form) for form in forms], where=where)

    def _value(self, expression: Expr) -> float:
        return float(self._symbols.present_value(expression).xreplace({T: sympy.Float(self._time, 60)}).evalf(20))

    def attempt(self, solve: Callable[[ChainFormulas], Solved]) -> Solving[Solved]:
        if (known := next(self._known, None)) is not None:
            return Solved(*known)
        yield None
        yield tuple(solved := self._solved(solve))
        return solved

    def _solved(self, solve: Callable[[ChainFormulas], Solved]) -> Solved:
        formulas = ChainFormulas(self._chain, self._symbols)
        try:
            solved = solve(formulas)
        except InputError as error:
            return Solved(remark=str(error))
        lengths = [*map(len, solved.formulas), *(len(meaning) for _, meaning in solved.where)]
        if max(lengths) > MOST_CHARACTERS_READ or sum(lengths) > 4 * MOST_CHARACTERS_READ:
            return Solved(remark="The closed form is too long to read.")
        parameters = self._parameters
        conditions = " and ".join(written(each, parameters).text for each in formulas.conditions)
        return solved._replace(remark=conditions and f"The formulas hold for {conditions}.")
