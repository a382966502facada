"""The formulas of a block diagram's steps, first in symbols and then with the numbers put in."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from relgui.core.display import number_text, probability_text
from relgui.core.latex import name_latex, number_latex, text_latex
from relgui.core.problems import shortened
from relgui.laws.copies import Copies
from relgui.laws.families import Exponential, Weibull
from relgui.laws.life import Life

_MOST_FACTORS = 8
_MOST_STATES = 6
_VALUES_PER_ROW = 4
_LONGEST_NAME = 24
_TIMES = r" \cdot "


class Operand(NamedTuple):
    name: str
    reliability: float
    unreliability: float

    @property
    def symbol(self) -> str:
        return name_latex(f"R[{shortened(self.name, _LONGEST_NAME)}]")

    @property
    def value(self) -> str:
        return number_latex(probability_text(self.reliability, self.unreliability))

    @property
    def up(self) -> str:
        return _factor(self.reliability, self.unreliability)

    @property
    def down(self) -> str:
        return _factor(self.unreliability, self.reliability)


def _factor(chance: float, complement: float) -> str:
    text = probability_text(chance, complement)
    return f"({number_latex(text)})" if "−" in text else number_latex(text)


def _product(operands: Sequence[Operand], write: Callable[[Operand], str], sign: str) -> str:
    if len(operands) <= _MOST_FACTORS:
        return sign.join(map(write, operands))
    return sign.join(map(write, operands[:3])) + r" \cdots " + write(operands[-1])


def _chain(result: Operand, symbols: str, numbers: str) -> str:
    return rf"{result.symbol} = {symbols} \\ = {numbers} = {result.value}"


def at_least(need: int, operands: Sequence[Operand], result: Operand) -> str:
    """A series, a parallel group or a vote."""
    if need == len(operands):
        symbols = _product(operands, lambda each: each.symbol, r" \, ")
        return _chain(result, symbols, _product(operands, lambda each: each.up, _TIMES))
    if need == 1:
        symbols = _product(operands, lambda each: f"(1 - {each.symbol})", r" \, ")
        return _chain(result, f"1 - {symbols}", f"1 - {_product(operands, lambda each: each.down, _TIMES)}")
    if len({each[1:] for each in operands}) == 1:
        symbols = (
            rf"\sum_{{k={need}}}^{{{len(operands)}}} \binom{{{len(operands)}}}{{k}} R^k (1 - R)^{{{len(operands)}-k}}"
        )
        return _chain(result, symbols, _binomial(operands[0], len(operands), need))
    counts = range(len(operands), need - 1, -1)
    if len(operands) > _MOST_STATES or sum(math.comb(len(operands), count) for count in counts) > _MOST_STATES:
        recurrence = "P_{i}(k) = R_i \\, P_{i-1}(k-1) + (1 - R_i) \\, P_{i-1}(k)"
        return rf"{recurrence} \\ {result.symbol} = P_{{{len(operands)}}}({need}) = {result.value}"
    states = [set(working) for count in counts for working in combinations(range(len(operands)), count)]
    rows = [[(each, index in working) for index, each in enumerate(operands)] for working in states]
    symbols = " + ".join(
        r" \, ".join(each.symbol if up else f"(1 - {each.symbol})" for each, up in row) for row in rows
    )
    numbers = " + ".join(_TIMES.join(each.up if up else each.down for each, up in row) for row in rows)
    return _chain(result, symbols, numbers)


def _binomial(unit: Operand, copies: int, need: int) -> str:
    def power(base: str, exponent: int) -> list[str]:
        base = f"({base})" if "times" in base or base.startswith("10^") else base
        return [base if exponent == 1 else f"{base}^{{{exponent}}}"] if exponent else []

    if copies - need >= _MOST_STATES:
        if need == 1:
            return f"1 - {power(unit.down, copies)[0]}"
        factors = rf"\binom{{{copies}}}{{k}} ({unit.value})^k ({unit.down})^{{{copies}-k}}"
        return rf"\sum_{{k={need}}}^{{{copies}}} {factors}"
    terms = []
    for count in range(copies, need - 1, -1):
        ways = [str(math.comb(copies, count))] if count < copies else []
        terms.append(_TIMES.join([*ways, *power(unit.up, count), *power(unit.down, copies - count)]))
    return " + ".join(terms)


def pivot_rule(whole: Operand, pivot: Operand, high: Operand, low: Operand) -> str:
    return rf"{whole.symbol} = {pivot.symbol} \, {high.symbol} + (1 - {pivot.symbol}) \, {low.symbol}"


def weighed(whole: Operand, pivot: Operand, high: Operand, low: Operand) -> str:
    numbers = f"{pivot.up}{_TIMES}{high.up} + {pivot.down}{_TIMES}{low.up}"
    return rf"{pivot_rule(whole, pivot, high, low)} \\ = {numbers} = {whole.value}"


def part_value(part: Operand, life: Life, time: float, unit: Operand | None = None) -> str:
    """A block's own reliability, with its law filled in where that is short. `unit` is one of its copies."""
    if not isinstance(life, Copies) or unit is None:
        return f"{part.symbol} = {_law(life, time)}{part.value}"
    whole = f"{part.symbol} = {_binomial(unit, life.copies, life.need)} = {part.value}"
    return rf"{whole} \quad {{\text{{with }} {_law(life.life, time)}{unit.value} \text{{ for one}}}}"


def _law(life: Life, time: float) -> str:
    def number(value: float) -> str:
        return number_latex(number_text(value))

    if isinstance(life, Exponential):
        # In an exponent, a dot between two numbers is too small to see.
        return rf"e^{{-{number(life.rate)} \times {number(time)}}} = "
    if isinstance(life, Weibull) and time > life.location:
        return f"e^{{-({number(time - life.location)} / {number(life.scale)})^{{{number(life.shape)}}}}} = "
    return ""


def listing(lines: Sequence[str]) -> str:
    """One below the other, or several to a row if all are bare values."""
    width = 1 if any(line.count("=") > 1 for line in lines) else _VALUES_PER_ROW
    rows = (lines[start : start + width] for start in range(0, len(lines), width))
    return r" \\ ".join(r" \qquad ".join(f"{{{line}}}" if width > 1 else line for line in row) for row in rows)


def conclusion(whole: Operand, equal: Operand | None = None) -> str:
    same = f"{equal.symbol} = " if equal is not None and equal.name != whole.name else ""
    return f"{whole.symbol} = {same}{whole.value}"


def unreliability(whole: Operand) -> str:
    value = number_latex(probability_text(whole.unreliability, whole.reliability))
    return f"Q_{{{text_latex(whole.name)}}} = {value}"
