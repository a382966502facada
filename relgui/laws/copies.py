"""Identical, independent copies of a part, of which some number must work."""

import math
from dataclasses import dataclass

import numpy as np

from relgui.core.result import Floats, Method
from relgui.laws.integrals import cumulative_hazard
from relgui.laws.life import Curves, Life
from relgui.laws.limits import with_limits

_MOST_COPIES_SUMMED = 24


def copies_chances(up: Floats, down: Floats, copies: int, need: int) -> tuple[Floats, Floats]:
    """The chances that at least `need` work, and that fewer do."""
    if need == copies:
        exposure = copies * cumulative_hazard(up, down)
        return np.exp(-exposure), -np.expm1(-exposure)
    if need == 1:
        return copies_chances(down, up, copies, copies)[::-1]
    if copies <= _MOST_COPIES_SUMMED:
        exactly = [math.comb(copies, count) * up**count * down ** (copies - count) for count in range(copies + 1)]
        return np.minimum(np.sum(exactly[need:], axis=0), 1.0), np.minimum(np.sum(exactly[:need], axis=0), 1.0)
    from scipy.special import betainc, betaincc

    fatal, early = copies - need + 1, down < up
    return (
        np.where(early, betaincc(fatal, need, down), betainc(need, fatal, up)),
        np.where(early, betainc(fatal, need, down), betaincc(need, fatal, up)),
    )


def copies_slope(up: Floats, down: Floats, copies: int, need: int) -> Floats:
    """How fast the chance that enough work grows with that of one copy."""
    if min(need, copies - need) <= _MOST_COPIES_SUMMED:
        logarithm = math.log(need * math.comb(copies, need))
    else:
        from scipy.special import betaln

        logarithm = -float(betaln(need, copies - need + 1))
    exponent: Floats = np.full(up.shape, logarithm)
    if need > 1:
        exponent -= (need - 1) * cumulative_hazard(up, down)
    if need < copies:
        exponent -= (copies - need) * cumulative_hazard(down, up)
    return np.exp(exponent, out=exponent)


@dataclass(frozen=True)
class Copies(Life):
    life: Life
    copies: int
    need: int

    def curves(self, times: Floats) -> Curves:
        return with_limits(self._curves, times)

    def _curves(self, times: Floats) -> Curves:
        up, down, density = self.life.curves(times)
        with np.errstate(invalid="ignore", over="ignore"):
            density = density * copies_slope(up, down, self.copies, self.need)
            return Curves(*copies_chances(up, down, self.copies, self.need), density)

    @np.errstate(over="ignore")
    def hazard(self, times: Floats) -> Floats:
        return self.copies * self.life.hazard(times) if self.need == self.copies else super().hazard(times)

    def scales(self) -> tuple[float, ...]:
        own = self.life.scales()
        return (*own, min(own) / self.need) if own else ()

    def kinks(self) -> tuple[float, ...]:
        return self.life.kinks()

    def final_reliability(self) -> float:
        final = np.array([self.life.final_reliability()])
        return float(copies_chances(final, 1 - final, self.copies, self.need)[0][0])

    def method(self) -> Method:
        return self.life.method()
