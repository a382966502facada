"""The mean life of a structure of exponential parts, as a finite sum in exact fractions, which lose no digits."""

import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from relgui.laws.copies import Copies
from relgui.laws.families import Exponential, Fixed
from relgui.laws.life import Life
from relgui.logic.plan import Plan

Terms: TypeAlias = dict[Fraction, Fraction | int]
"""R(t) as the sum of c·exp(−λt): each λ with its c."""
_MOST_TERMS = 128
_MOST_PRODUCTS = 1500
_MOST_DECISIONS = 300
_ZERO = Fraction(0)


class _NoShortSumError(Exception):
    pass


def summed_mean(plan: Plan, lives: Sequence[Life]) -> float | None:
    """The sum of c/λ. None if a part has another law, the sum is long, or the mean is infinite."""
    products = 0

    def decide(condition: Terms, high: Terms, low: Terms) -> Terms:
        nonlocal products
        if (products := products + len(condition) * (len(high) + len(low))) > _MOST_PRODUCTS:
            raise _NoShortSumError
        terms: Terms = defaultdict(int, low)
        for sign, case in ((1, high), (-1, low)):
            for rate, factor in condition.items():
                for other_rate, other_factor in case.items():
                    terms[rate + other_rate] += sign * factor * other_factor
        return {rate: factor for rate, factor in terms.items() if factor}

    works: Terms = {_ZERO: 1}
    fails: Terms = {}
    if plan.size > _MOST_DECISIONS:
        return None
    try:
        terms = plan.fold([_terms_of(life) for life in lives], works, fails, decide)
    except _NoShortSumError:
        return None
    if _ZERO in terms or len(terms) > _MOST_TERMS:
        return None
    mean = sum(factor / rate for rate, factor in terms.items())
    return float(mean) if mean < sys.float_info.max else None


def _terms_of(life: Life) -> Terms:
    if type(life) is Exponential and math.isfinite(life.rate):
        return {Fraction(life.rate): 1}
    if type(life) is Fixed:
        return {_ZERO: Fraction(life.reliability) if life.reliability < 0.5 else 1 - Fraction(life.unreliability)}
    if type(life) is Copies and type(life.life) is Exponential and life.copies - life.need < _MOST_TERMS:
        ((rate, _),) = _terms_of(life.life).items()
        copies, need = life.copies, life.need
        if rate:
            return {
                count * rate: (-1) ** (count - need) * math.comb(count - 1, need - 1) * math.comb(copies, count)
                for count in range(need, copies + 1)
            }
    raise _NoShortSumError
