"""TMR/simplex without repair, which has a closed form for any three lives."""

import math
from collections.abc import Sequence

import numpy as np

from relgui.core.result import Floats, Method, weakest
from relgui.laws.families import Competing
from relgui.laws.life import Curves, Life
from relgui.laws.limits import with_limits
from relgui.solvers.solver import Solver
from relgui.system.model import Component, StandbyGroup


def simplex_life(part: Component, solver: Solver) -> Life | None:
    if not (isinstance(group := part.inner, StandbyGroup) and group.simplex) or group.shares_sets:
        return None
    life = SimplexLife([solver.model_life(branch) for branch in group.branches])
    return life if group.life is None else Competing((life, group.life.distribution))


class SimplexLife(Life):
    """A branch is left alone, with a chance of a half, once either other has failed: R = (ΣRᵢ - R₁R₂R₃) / 2."""

    def __init__(self, lives: Sequence[Life]) -> None:
        self._lives = lives

    def curves(self, times: Floats) -> Curves:
        return with_limits(self._curves, times)

    def _curves(self, times: Floats) -> Curves:
        up, down, density = np.array([life.curves(times) for life in self._lives]).transpose(1, 0, 2)
        next_up, next_down, last_down = np.roll(up, 1, 0), np.roll(down, 1, 0), np.roll(down, 2, 0)
        with np.errstate(invalid="ignore"):
            failing = (density * (next_down + next_up * last_down)).sum(axis=0) / 2
        failed = ((down * next_down).sum(axis=0) - down.prod(axis=0)) / 2
        return Curves(np.minimum((up.sum(axis=0) - up.prod(axis=0)) / 2, 1.0), np.minimum(failed, 1.0), failing)

    def scales(self) -> tuple[float, ...]:
        return tuple({time for life in self._lives for time in life.scales()})

    def kinks(self) -> tuple[float, ...]:
        return tuple({time for life in self._lives for time in life.kinks()})

    def final_reliability(self) -> float:
        finals = [life.final_reliability() for life in self._lives]
        return (sum(finals) - math.prod(finals)) / 2

    def method(self) -> Method:
        return weakest(life.method() for life in self._lives)
