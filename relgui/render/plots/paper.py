"""The upright axis of probability paper."""

from dataclasses import dataclass, field

import numpy as np

from relgui.analysis.charts import Paper
from relgui.core.display import number_text
from relgui.core.result import Floats
from relgui.render.plots.scales import Scale

_ROUND = (0.1, 0.5, 0.9, *(10.0**-power for power in range(2, 14)), *(1 - 10.0**-power for power in range(2, 8)))
_FURTHER = (0.2, 0.7, 0.3, *(factor * 10.0**-power for factor in (5, 2) for power in range(2, 14)))
_TICKS = np.array([*_ROUND, *_FURTHER])
"""The chances to label, the most wanted first."""


@dataclass(frozen=True)
class PaperScale(Scale):
    """`low` and `high` are heights on the paper."""

    paper: Paper = field(kw_only=True)

    @classmethod
    def enclosing(cls, chances: Floats, paper: Paper) -> "PaperScale":
        least, most = (chances.min(), chances.max()) if len(chances) else (0.1, 0.9)
        ends = [_TICKS[least > _TICKS].max(initial=_TICKS.min()), _TICKS[most < _TICKS].min(initial=_TICKS.max())]
        low, high = np.interp(ends, *paper).tolist()
        return cls(low, max(high, low + 1e-9), paper=paper)

    def shares(self, values: Floats) -> Floats:
        return super().shares(np.interp(values, *self.paper))

    def ticks(self, most: int, *, whole: bool = False) -> list[tuple[float, str]]:
        ticks: list[tuple[float, str]] = []
        for share, chance in zip(self.shares(_TICKS).tolist(), _TICKS.tolist(), strict=True):
            if -1e-6 <= share <= 1 + 1e-6 and all(abs(share - other) > 0.8 / most for other, _ in ticks):
                ticks.append((share, f"{number_text(100 * chance, 8)} %"))
        return ticks
