"""Observed lives as arrays."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from relgui.core.problems import InputError
from relgui.core.result import Floats
from relgui.model.life_data import LifeRow


class Sample(NamedTuple):
    """`units` failed after `low` and by `high`. Open ends are infinite. Rows are distinct, and sorted."""

    low: Floats
    high: Floats
    units: Floats

    @classmethod
    def of(cls, rows: Sequence[LifeRow]) -> Self:
        """An InputError names a row whose ends are in the wrong order."""
        low, high, count = np.array(rows, dtype=np.float64).reshape(-1, 3).T
        if len(wrong := np.flatnonzero((low > high) | (np.isnan(low) & np.isnan(high)))):
            cause = "it ends before it begins" if low[wrong[0]] > high[wrong[0]] else "it has no time"
            raise InputError(f"row {wrong[0] + 1}: {cause}.")
        return cls(np.nan_to_num(low, nan=-np.inf), np.nan_to_num(high, nan=np.inf), count).merged()

    def merged(self) -> Self:
        order = np.lexsort((self.high, self.low))
        low, high, count = (column[order] for column in self)
        is_first = np.ones(len(low), dtype=bool)
        is_first[1:] = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
        return type(self)(low[is_first], high[is_first], np.add.reduceat(count, np.flatnonzero(is_first)))

    def only(self, chosen: NDArray[np.bool_]) -> Self:
        return type(self)(*(column[chosen] for column in self))

    @property
    def exact(self) -> NDArray[np.bool_]:
        return np.equal(self.low, self.high)

    @property
    def suspended(self) -> NDArray[np.bool_]:
        return np.isinf(self.high)

    @property
    def has_intervals(self) -> bool:
        """Whether any failure's time is not known exactly."""
        return not np.all(self.exact | self.suspended)

    @property
    def failures(self) -> int:
        return int(self.units[~self.suspended].sum())

    @property
    def suspensions(self) -> int:
        return int(self.units[self.suspended].sum())

    @property
    def middles(self) -> Floats:
        """A time for each row: that of its failure or suspension, or the middle of its interval."""
        return np.where(self.suspended, self.low, (np.maximum(self.low, 0) + self.high) / 2)

    @property
    def total_time(self) -> float:
        return float(np.sum(self.units * self.middles))
