"""The density of a system at an instant where that of a part is infinite."""

from collections.abc import Callable

import numpy as np

from relgui.core.result import Floats
from relgui.laws.life import Curves

_SAME = 1e-4


def with_limits(curves_at: Callable[[Floats], Curves], times: Floats) -> Curves:
    """The curves, with each density that came out as ∞ · 0 replaced by its limit from the right.

    There the density goes as a power of the age, so two tiny ages tell whether it grows, dies away or settles.
    """
    curves = curves_at(times)
    undefined = np.flatnonzero(np.isnan(curves.density))
    if len(undefined):
        instants = times[undefined]
        near = curves_at(instants + np.maximum(instants * 2.0**-44, 1e-100)).density
        nearer = curves_at(instants + np.maximum(instants * 2.0**-50, 1e-120)).density
        settled = np.where(nearer < near * (1 - _SAME), 0.0, nearer)
        curves.density[undefined] = np.where(nearer > near * (1 + _SAME), np.inf, settled)
    return curves
