"""The life of a sub-diagram, which many blocks may use."""

from functools import cached_property

import numpy as np

from relgui.core.result import Floats, Method, Result
from relgui.laws.life import Curves, Life


class CachedLife(Life):
    """Answers each question once, so that diagrams that use each other many times over cost no more than their size."""

    def __init__(self, life: Life) -> None:
        self.life = life
        self._latest: tuple[Floats, Curves] | None = None

    def curves(self, times: Floats) -> Curves:
        if self._latest is None or not np.array_equal(self._latest[0], times):
            up, down, density = self.life.curves(times)
            # Near 1, R is taken from Q, or its rounding would grow with the number of uses.
            self._latest = times.copy(), Curves(np.where(down < 0.5, 1 - down, up), down, density)
        return Curves(*(curve.copy() for curve in self._latest[1]))

    @cached_property
    def _outline(self) -> tuple[tuple[float, ...], tuple[float, ...], float, Method]:
        life = self.life
        return tuple(set(life.scales())), tuple(set(life.kinks())), life.final_reliability(), life.method()

    def scales(self) -> tuple[float, ...]:
        return self._outline[0]

    def kinks(self) -> tuple[float, ...]:
        return self._outline[1]

    def final_reliability(self) -> float:
        return self._outline[2]

    def method(self) -> Method:
        return self._outline[3]

    def mean(self) -> Result[float]:
        return self.life.mean()
