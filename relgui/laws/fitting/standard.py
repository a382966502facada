"""The standard laws of z = (y − location)/scale, where y is a time or its logarithm. Chances are logarithms."""

import math
from typing import Protocol

import numpy as np
from scipy import special

from relgui.core.result import Floats


class Standard(Protocol):
    def density(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """The logarithm of the density, and its first two derivatives."""

    def chances(self, z: Floats) -> tuple[Floats, Floats]:
        """The logarithms of the chances of lying below z, and above it."""

    def quantile(self, chance: Floats) -> Floats: ...


class SmallestExtreme:
    """The law of the logarithm of a Weibull life."""

    def density(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        hazard = np.exp(z)
        return z - hazard, 1 - hazard, -hazard

    def chances(self, z: Floats) -> tuple[Floats, Floats]:
        hazard = np.exp(z)
        return np.where(z < -40, z, np.log(-np.expm1(-hazard))), -hazard

    def quantile(self, chance: Floats) -> Floats:
        return np.log(-np.log1p(-chance))


class Gaussian:
    def density(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        return -(z * z + math.log(2 * math.pi)) / 2, -z, np.full_like(z, -1.0)

    def chances(self, z: Floats) -> tuple[Floats, Floats]:
        return special.log_ndtr(z), special.log_ndtr(-z)

    def quantile(self, chance: Floats) -> Floats:
        return special.ndtri(chance)


class LogGamma:
    """The law of the logarithm of a gamma life whose mean is 1."""

    def __init__(self, shape: float) -> None:
        self._shape = shape

    def density(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        k, rise = self._shape, np.expm1(z)
        # For a large shape the terms cancel, and Stirling's series gives what is left.
        if k < 100:
            peak = k * math.log(k) - k - math.lgamma(k)
        else:
            peak = math.log(k / (2 * math.pi)) / 2 - 1 / (12 * k) + 1 / (360 * k**3) - 1 / (1260 * k**5)
        return peak + k * (z - rise), -k * rise, -k * np.exp(z)

    def chances(self, z: Floats) -> tuple[Floats, Floats]:
        x = self._shape * np.exp(z)
        below = special.gammainc(self._shape, x)
        log_above, late = np.log1p(-below), below > 0.99
        log_above[late] = np.log(special.gammaincc(self._shape, x[late]))
        return np.log(below), log_above

    def quantile(self, chance: Floats) -> Floats:
        z: Floats = np.log(special.gammaincinv(self._shape, chance) / self._shape)
        return z
