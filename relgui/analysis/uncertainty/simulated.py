"""The spread of a simulated measure: a surrogate through short, independent simulations of some draws."""

import numpy as np

from relgui.analysis.measures.measure import Query
from relgui.analysis.uncertainty.columns import Columns
from relgui.analysis.uncertainty.draws import CHECKED_DRAWS, Draws
from relgui.analysis.uncertainty.estimates import Estimate, Indices, sampled
from relgui.analysis.uncertainty.spread import AIM
from relgui.analysis.uncertainty.surrogate import Surrogate
from relgui.core.problems import InputError
from relgui.core.result import Floats
from relgui.solvers.monte_carlo.batches import short_run
from relgui.solvers.monte_carlo.estimates import SCORE, UNSEEN

SIMULATED_DRAWS = 64
GAPS = "no band is given where the simulation sees too few failures, or its noise swamps the spread"
_SHARE_OF_WORK = 1 / 12
_MOST_UNSEEN, _MOST_UNSEEN_IN_PLOT = 1 / 32, 1 / 4
"""The share of draws that may show no failure. Up to the first, they lie outside the band."""
_WIDEST_GUIDE = 3
"""The ratio of its limits up to which an outermost draw is of use."""
_QUARTILES_APART = 1.349
_MOST_VALUES = 1 << 22


class SimulatedDraws:
    """The simulations of one measure, each with its sampling interval."""

    def __init__(self, columns: Columns, query: Query) -> None:
        self._columns, self._tables = columns, dict[int, Floats]()
        self._nominal = columns.limits(query)
        if np.isnan(self._nominal[1]).all():
            raise InputError("It is simulated and has no sampling interval, so its noise cannot be told from a spread.")
        if _is_unseen(self._nominal).all():
            raise InputError(_unseen_text(self._nominal, "its simulation"))

    def row(self, query: Query, draw: int) -> Floats:
        with short_run(draw, _SHARE_OF_WORK):
            self._tables[draw] = self._columns.limits(query)
        return np.asarray(self._tables[draw][0])

    @np.errstate(all="ignore")
    def estimate(self, draws: Draws, typical: range, detailed: bool) -> tuple[Estimate, int]:
        """With the number of draws that it rests on. An InputError says why no column has statistics."""
        columns, count = self._columns, len(typical)
        table = np.stack([self._tables[draw] for draw in typical], axis=2)
        unseen = _is_unseen(table)
        most_unseen = _MOST_UNSEEN_IN_PLOT if columns.floor else _MOST_UNSEEN
        seen = (unseen.mean(axis=1) <= most_unseen) & ~_is_unseen(self._nominal)
        if not seen.any():
            raise InputError(_unseen_text(table, "the simulations of some draws"))
        values = self._values(table)
        usable = seen & np.isfinite(values).all(axis=1) & ~np.isnan(table).any(axis=(0, 2))
        if not usable.any():
            raise InputError("It is simulated, and some draws give it no finite value.")
        # The variance among the draws is that of the inputs plus that of the noise.
        noise = np.median(table[2] - table[1], axis=1) / (2 * SCORE)
        scatter = np.subtract(*np.quantile(values, [0.75, 0.25], axis=1)) / _QUARTILES_APART
        clear = usable & (scatter**2 >= 2 * noise**2)
        if not clear.any():
            raise InputError("It is simulated, and the sampling noise swamps what spread the inputs may cause.")
        # A plot's error is judged by the height of its curve, so noise in a low stretch needs no gap.
        rows = np.flatnonzero(usable if columns.floor else clear)
        guides = [draw for draw in self._tables if draw not in typical and self._can_guide(draw, rows)]
        values = np.column_stack([values[rows], *(self._tables[draw][0, rows] for draw in guides)])
        points = draws.coordinates(CHECKED_DRAWS)[..., [*typical, *guides]]
        surrogate = Surrogate(columns, points, values, count, noisy=True)

        def evaluate(some: Indices, size: int) -> Floats:
            return surrogate.at(some, draws.coordinates(size))

        fitted = sampled(columns, evaluate, len(rows), AIM, CHECKED_DRAWS, _MOST_VALUES, detailed)
        # The misses hold each draw's own noise. The ordinary interval stands for an error that all draws share.
        errors = fitted.errors, fitted.relative(surrogate.errors(), columns), self._sampling_errors()[rows]
        fitted.errors = np.linalg.norm(errors, axis=0)
        if columns.floor:
            # An edge among the draws that showed nothing is known only to their limit.
            limits = np.abs(columns.sides(table[2]) - columns.sides(table[1])).min(axis=0)
            doubts = limits.max(axis=1, where=unseen, initial=0.0) / columns.floor
            fitted.errors += np.where(unseen.mean(axis=1) > _MOST_UNSEEN, doubts, 0.0)[rows]
        estimate = Estimate.blank(columns, columns.count, detailed)
        estimate.errors[np.setdiff1d(np.arange(columns.count), rows)] = 0.0
        estimate.take(rows, fitted)
        return estimate, count + len(guides)

    def _values(self, table: Floats) -> Floats:
        """What no history showed counts as seen in half of one, so that it has a logarithm."""
        value, low, high = table
        if self._columns.is_pair:
            value = np.where(np.isinf(value), low + np.log(2 * UNSEEN), value)
        return np.asarray(np.where(value == 0, high / (2 * UNSEEN), value))

    def _can_guide(self, draw: int, rows: Indices) -> bool:
        _, low, high = table = self._tables[draw][:, rows]
        return bool(np.isfinite(table).all() and (high - low <= (_WIDEST_GUIDE - 1) * np.abs(low)).all())

    def _sampling_errors(self) -> Floats:
        """Half the ordinary result's interval, relative to that result."""
        value, low, high = (self._columns.sides(row)[self._columns.judged_sides] for row in self._nominal)
        width, size = np.abs(high - low).min(axis=0) / 2, np.maximum(np.abs(value).min(axis=0), self._columns.floor)
        return np.asarray(np.nan_to_num(np.where(width == 0, 0.0, width / size), nan=np.inf, posinf=np.inf))


def _is_unseen(table: Floats) -> np.ndarray:
    """Where the simulation gives only a limit."""
    return np.asarray(((table[0] == 0) | np.isinf(table[0])) & (table[1] < table[2]))


def _unseen_text(table: Floats, where: str) -> str:
    either = ", or no survival," if np.isinf(table[0]).any() else ""
    return f"It is simulated, and no failure{either} is seen in {where}."
