"""How a result varies with the uncertain inputs, as plain data."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relgui.core.display import number_text, probability_text
from relgui.core.result import Floats

LEVELS = (0.05, 0.5, 0.95)
STATISTICS = ("mean", "p05", "p50", "p95")
TITLES = ("Mean", "5 %", "Median", "95 %")
AIM = 0.01
BAND_NAME = "90 % uncertainty band"


@dataclass(frozen=True, eq=False)
class Spread:
    """The mean and three percentiles, each in the measure's own shape.

    `error` bounds the relative error of the worst of them, as the method itself estimates it.
    """

    mean: Any
    p05: Any
    p50: Any
    p95: Any
    error: float
    method: str
    complements: tuple[Any, ...] | None = field(default=None, repr=False)
    """Of a chance, 1 minus each of the four, with all its digits."""
    samples: Floats | None = field(default=None, repr=False)
    """If details were asked for: a row of draws for each number in the measure."""
    shares: Floats | None = field(default=None, repr=False)
    """Likewise, the share of the spread that each input causes alone."""
    simulated: bool = False
    """Whether the draws were simulated. `error` then includes their sampling noise."""

    @property
    def statistics(self) -> tuple[Any, ...]:
        return self.mean, self.p05, self.p50, self.p95

    def texts(self, probability: bool) -> list[list[str]]:
        """For each number in the measure, its four statistics with the three digits that they have."""
        values = np.array([flat(each) for each in self.statistics]).T
        others = 1 - values if self.complements is None else np.array([flat(each) for each in self.complements]).T
        return [
            [rounded_text(value, other if probability else None) for value, other in zip(*rows, strict=True)]
            for rows in zip(values.tolist(), others.tolist(), strict=True)
        ]

    @property
    def accuracy(self) -> str:
        if self.error <= AIM:
            return "good to 1 %"
        reached = f"about {math.ceil(100 * self.error)} %" if self.error < 1 else "the order of magnitude at best"
        return f"good only to {reached}{' with the sampling noise' if self.simulated else ''}"


@dataclass(frozen=True)
class Spreads:
    """By measure. `missing` has the reason for each that has none. More draws are to come unless it is `final`."""

    found: dict[str, Spread]
    missing: dict[str, str]
    inputs: tuple[str, ...]
    remarks: tuple[str, ...] = ()
    final: bool = True


def flat(value: Any) -> Floats:
    """A value in a measure's own shape as one row: item after item, and for each, time after time."""
    return np.ravel(list(value.values()) if isinstance(value, dict) else value)


def rounded_text(value: float, complement: float | None = None) -> str:
    """To three digits. A probability comes with its complement, and near 1 shows two digits of that."""
    return number_text(float(f"{value:.3g}"), 4) if complement is None else probability_text(value, complement, 3)
