"""A share of a life's failures, as a life of its own."""

from dataclasses import dataclass

import numpy as np

from relgui.core.result import Floats, Method
from relgui.laws.families import Competing, Exponential, Fixed, Weibull
from relgui.laws.integrals import cumulative_hazard
from relgui.laws.life import Curves, Life


def hazard_share(life: Life, share: float) -> Life:
    """The life whose reliability is R to the power of `share`, in a closed family where there is one."""
    if share == 1:
        return life
    if share == 0:
        return Exponential(0.0)
    if isinstance(life, Exponential):
        return Exponential(life.rate * share)
    if isinstance(life, Weibull) and abs(np.log(share) / life.shape) < 600:
        return Weibull(life.shape, life.scale * share ** (-1 / life.shape), life.location)
    if isinstance(life, Competing):
        return Competing(tuple(hazard_share(cause, share) for cause in life.causes))
    shared = HazardShare(life, share)
    return Fixed(*shared.chances_at(0.0)) if isinstance(life, Fixed) else shared


@dataclass(frozen=True)
class HazardShare(Life):
    whole: Life
    share: float

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def curves(self, times: Floats) -> Curves:
        exposure = self.share * cumulative_hazard(*self.whole.curves(times)[:2])
        reliability = np.exp(-exposure)
        density = np.where(reliability > 0, self.hazard(times) * reliability, 0.0)
        return Curves(reliability, -np.expm1(-exposure), density)

    def hazard(self, times: Floats) -> Floats:
        return self.share * self.whole.hazard(times)

    def scales(self) -> tuple[float, ...]:
        return self.whole.scales()

    def kinks(self) -> tuple[float, ...]:
        return self.whole.kinks()

    def final_reliability(self) -> float:
        return float(self.whole.final_reliability() ** self.share)

    def method(self) -> Method:
        return self.whole.method()
