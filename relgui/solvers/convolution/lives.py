"""A life whose density is a table."""

import numpy as np

from relgui.core.result import Floats, Method
from relgui.laws.life import Curves, Life
from relgui.solvers.convolution.distributions import check_total
from relgui.solvers.convolution.rule import TOLERANCE, Moment
from relgui.solvers.convolution.table import Table


class TabulatedLife(Life):
    """Q is the area before a time and R the area after it, so each keeps its relative accuracy."""

    def __init__(self, density: Table, failed_at_start: float, final_reliability: float) -> None:
        check_total(failed_at_start + density.total + final_reliability, 1.0)
        self._density, self._at_start, self._final = density, failed_at_start, final_reliability

    def curves(self, times: Floats) -> Curves:
        before, beyond = self._density.integrals(times)
        down, up = self._at_start + before, self._final + beyond
        density = self._density.at(Moment(times))
        if not times.all():
            density[times == 0] = self._density.at_zero()
        return Curves(up / (up + down), down / (up + down), density)

    def hazard(self, times: Floats) -> Floats:
        reliability, _, density = self.curves(times)
        return np.where(reliability > 1e-100, density / np.maximum(reliability, 1e-100), np.nan)

    def scales(self) -> tuple[float, ...]:
        return self._density.outline.marks

    def kinks(self) -> tuple[float, ...]:
        return tuple(kink for kink in self._density.outline.kinks if kink)

    def final_reliability(self) -> float:
        return self._final

    def method(self) -> Method:
        return Method("numerical", "convolution", TOLERANCE)
