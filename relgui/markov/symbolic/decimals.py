"""Solutions in time whose roots have no closed form, with the roots as decimals."""

import math

import sympy
from mpmath.libmp import NoConvergence

from relgui.core.symbols import Expr, NoClosedFormError, T

_DIGITS, _WORKING_DIGITS = 6, 60


def inverted_in_decimals(transform: Expr, variable: Expr, discrete: bool) -> Expr:
    """The sum of the residues of a transform that has no other symbol than its variable, and only simple roots."""
    top, bottom = (sympy.Poly(half, variable) for half in sympy.fraction(sympy.cancel(transform)))
    if not bottom.is_sqf or (discrete and bottom.eval(0) == 0):
        raise NoClosedFormError("The roots of the transform are repeated, or 0.")
    try:
        roots = bottom.nroots(_WORKING_DIGITS, maxsteps=500)
    except NoConvergence:
        raise NoClosedFormError("The roots of the transform lie too far apart.") from None
    rest = int(discrete)
    resting = [root for root in roots if abs(root - rest) < 10.0 ** (2 * _DIGITS - _WORKING_DIGITS)]
    if len(resting) != (bottom.eval(rest) == 0):
        raise NoClosedFormError("The roots of the transform lie too far apart.")
    terms = []
    for root in roots:
        weight = sympy.expand(top.eval(root) / bottom.diff().eval(root))
        along, across = root.as_real_imag()
        growth, angle = (abs(root) if across else along, sympy.arg(root)) if discrete else (along, across)
        decay = 1 if root in resting else _short(growth, 1) ** T if discrete else sympy.exp(_short(growth) * T)
        if across == 0:
            terms.append(_short(weight) * decay)
        elif across > 0:
            phase, (even, odd) = _short(angle) * T, (2 * weight).as_real_imag()
            terms.append((_short(even) * sympy.cos(phase) - _short(odd) * sympy.sin(phase)) * decay)
    return sympy.Add(*terms)


def _short(number: Expr, apart_from: int = 0) -> Expr:
    """Rounded, but so that its distance from `apart_from` keeps its digits too."""
    gap = abs(float(number - apart_from))
    more = min(max(0, -math.ceil(math.log10(gap))), 9) if apart_from and gap else 0
    return sympy.Float(f"{float(number):.{_DIGITS + more}g}")
