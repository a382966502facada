"""Short decimals in place of the long fractions that decimal inputs lead to."""

import math
from collections.abc import Callable, Iterable

import sympy

from relgui.core.display import number_text
from relgui.core.notation import written
from relgui.core.symbols import Expr

_MOST_DIGITS = 7
_MOST_IN_FRACTION = 4
_MOST_IN_PURE_FRACTION = 12
"""A fraction that comes from the structure alone, such as 363/140, is what a textbook prints."""
_MOST_NINES = 9


def roundings(
    expressions: Iterable[Expr], from_decimals: bool, faithful: Callable[[dict[Expr, Expr]], bool]
) -> dict[Expr, str]:
    """The digits to write for each long number: the fewest that are `faithful` when put in. Empty if none are."""
    whole = sympy.Tuple(*expressions)
    numbers = {abs(number) for number in whole.atoms(sympy.Rational, sympy.Float)}
    # 1/8760 is kept as a mean time was typed, but not beside rates that are all decimals.
    rates = [number for decay in whole.atoms(sympy.exp) for number in decay.atoms(sympy.Rational)]
    has_mean_times = not rates or any(10**30 % rate.q for rate in rates)
    long = [number for number in numbers if _is_long(number, from_decimals, has_mean_times)]
    for digits in (6, 9, 12) if long else ():
        texts = {number: number_text(float(number), digits + _nines(number)) for number in long}
        if faithful({sign * number: sign * sympy.Rational(text) for number, text in texts.items() for sign in (1, -1)}):
            return texts
    return {}


def _is_long(number: Expr, from_decimals: bool, has_mean_times: bool) -> bool:
    if not 1e-300 < number < 1e300 or _nines(number) > _MOST_NINES:
        return False
    if number.is_Float:
        return True
    top, _, bottom = written(number).text.partition("/")
    if not from_decimals:
        return not number.is_Integer and len(top + bottom) > _MOST_IN_PURE_FRACTION
    if not bottom:
        return len(top.partition("e")[0].replace(".", "").lstrip("0")) > _MOST_DIGITS
    if top == "1":
        return len(bottom) > (_MOST_DIGITS if has_mean_times else _MOST_IN_FRACTION // 2)
    return len(top + bottom) > _MOST_IN_FRACTION


def _nines(number: Expr) -> int:
    """The further digits that keep it from looking like 1."""
    gap = max(abs(float(1 - number)), 1e-300)
    return max(0, -math.floor(math.log10(gap)) - 3) if number != 1 else 0
