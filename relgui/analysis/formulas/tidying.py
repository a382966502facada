"""Of several ways to write one formula, the one that reads best."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

import sympy

from relgui.core.symbols import Expr, NoClosedFormError, T

MOST_SIZE = 6000
"""In names, numbers and operations."""
_MOST_FACTORED_SIZE = 400
_MOST_FACTORED_DIVISORS = 8


class TooLongError(NoClosedFormError):
    def __init__(self, message: str = "The closed form is too long to read.") -> None:
        super().__init__(message)


def size_of(expression: Expr) -> int:
    """Its size when written out, found without writing out the parts that it uses many times over."""

    @cache
    def size(part: Expr) -> int:
        if part.is_Rational:
            return 1 + (int(part.p).bit_length() + int(part.q).bit_length()) // 10
        return 1 + sum(map(size, part.args))

    return size(expression)


def shortest(*forms: Callable[[], Expr], preference: float = 1.0) -> Expr:
    """Forms that turn out too long are passed over. The first wins unless it is `preference` times another's size."""
    found = []
    for index, form in enumerate(forms):
        with suppress(TooLongError):
            expression = form()
            found.append((size_of(expression) / (1 if index else preference), index, expression))
    if not found:
        raise TooLongError
    return min(found)[2]


def factored(expression: Expr) -> Expr:
    """As one fraction in lowest terms, unless that would take long and grow beyond reading."""
    if expression.is_Atom or size_of(expression) > _MOST_FACTORED_SIZE:
        return expression
    divisors = _divisors(expression)
    if len(divisors) > _MOST_FACTORED_DIVISORS and len(expression.free_symbols) > 2:
        return expression
    held, meanings = _held(expression)
    top, bottom = sympy.fraction(sympy.together(held))
    for stand_in, meaning in meanings.items():
        if _is_root(meaning) and meaning.base.is_polynomial() and top.has(stand_in):
            top = sympy.rem(top, stand_in**2 - meaning.base, stand_in)
    return sympy.factor(top / bottom).xreplace(meanings)


def drawn_out(expression: Expr) -> Expr:
    """With the factors that all terms share before a bracket."""
    held, meanings = _held(expression)
    return sympy.factor_terms(held).xreplace(meanings)


def _is_root(expression: Expr) -> bool:
    return bool(expression.is_Pow and expression.exp.is_Rational and expression.exp.q == 2)


def _held(expression: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """With stand-ins for roots and functions, which sympy would otherwise take apart; and what each stands for."""
    stand_ins: dict[Expr, Expr] = {}

    def held(part: Expr) -> Expr:
        if _is_root(part):
            return stand_ins.setdefault(sympy.sqrt(part.base), sympy.Dummy()) ** part.exp.p
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            return part.func(*map(held, part.args))
        return stand_ins.setdefault(part, sympy.Dummy()) if part.args else part

    return held(expression), {stand_in: meaning for meaning, stand_in in stand_ins.items()}


def tidy_sum(terms: Sequence[Expr]) -> Expr:
    """1/a + 1/b − 1/(a + b) stays a sum; but no form is chosen that divides by a difference which cancels."""
    total = sympy.Add(*terms)
    one_fraction = factored(total)
    forms = (
        [one_fraction, sympy.expand_mul(one_fraction, deep=False)] if not _divisors(one_fraction) else [one_fraction]
    )
    if _differences(total) <= _differences(one_fraction):
        forms.insert(0, total)
    return min(forms, key=size_of)


def _divisors(expression: Expr) -> set[Expr]:
    return {each.base for each in expression.atoms(sympy.Pow) if each.exp.is_negative and each.base.is_Add}


def _differences(expression: Expr) -> int:
    return sum(not (divisor.is_positive or divisor.is_negative) for divisor in _divisors(expression))


def balanced(difference: Expr, relation: Expr) -> Expr:
    """a − b = 0 as a = b."""
    gains = sympy.Add(*(term for term in sympy.Add.make_args(difference) if not term.could_extract_minus_sign()))
    return relation(*sorted([gains, gains - difference], key=str), evaluate=False)


def unequal_rates(expression: Expr) -> list[Expr]:
    """a ≠ b, for each difference of rates that it divides by."""
    sums = (each for each in _divisors(expression) if not (each.has(T) or each.is_positive or each.is_negative))
    linear = (each for each in sums if all(term.as_coeff_Mul()[1].is_Symbol for term in each.args))
    return [balanced(each, sympy.Ne) for each in sympy.ordered(linear)]


def tidy_rate(rate: Expr) -> Expr:
    """2(λ + μ), but 1202a + 24b as it was added up."""
    rest = (drawn := drawn_out(rate)).as_coeff_Mul()[1]
    return rate if rest.is_Add and any(abs(term.as_coeff_Mul()[0]) != 1 for term in rest.args) else drawn
