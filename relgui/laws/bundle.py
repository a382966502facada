"""Many lives evaluated together."""

from collections.abc import Sequence

import numpy as np

from relgui.core.result import Floats
from relgui.laws.families import Exponential, Fixed
from relgui.laws.life import Life


class Bundle:
    """Gives a row for each life. The commonest laws are worked out in one go, and a life used twice only once."""

    def __init__(self, lives: Sequence[Life]) -> None:
        self.distinct = list({id(life): life for life in lives}.values())
        exponential = [life for life in self.distinct if type(life) is Exponential]
        fixed = [life for life in self.distinct if type(life) is Fixed]
        self._others = [life for life in self.distinct if type(life) not in (Exponential, Fixed)]
        self._rates = np.array([life.rate for life in exponential]).reshape(-1, 1)
        chances = np.array([(life.reliability, life.unreliability, 0.0) for life in fixed])
        self._chances = chances.reshape(-1, 3).T[:, :, None]
        row_of = {id(life): row for row, life in enumerate([*exponential, *fixed, *self._others])}
        rows = [row_of[id(life)] for life in lives]
        self._rows = None if rows == list(range(len(rows))) else np.array(rows)

    def reliability(self, times: Floats) -> Floats:
        table: Floats = self._table(times, 1)[0]
        return table

    def curves(self, times: Floats) -> Floats:
        """R, Q and the density, along the first axis."""
        return self._table(times, 3)

    def _table(self, times: Floats, curves: int) -> Floats:
        table = np.empty((curves, len(self.distinct), len(times)))
        rates, first_other = len(self._rates), len(self.distinct) - len(self._others)
        with np.errstate(over="ignore"):
            exponent = np.multiply(-self._rates, times, out=table[-1, :rates])
        if curves == 3:
            np.negative(np.expm1(exponent, out=table[1, :rates]), out=table[1, :rates])
        np.exp(exponent, out=table[0, :rates])
        if curves == 3:
            np.multiply(self._rates, table[0, :rates], out=table[2, :rates])
        table[:, rates:first_other] = self._chances[:curves]
        for row, life in enumerate(self._others, first_other):
            table[:, row] = life.curves(times) if curves == 3 else life.survival(times)
        return table if self._rows is None else table.take(self._rows, axis=1)
