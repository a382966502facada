"""A smooth function through the solved draws, which stands in for the solver in many more."""

from collections.abc import Iterator

import numpy as np

from relgui.analysis.uncertainty.columns import Columns
from relgui.analysis.uncertainty.estimates import Indices
from relgui.analysis.uncertainty.spread import LEVELS
from relgui.core.result import Floats

_LENGTHS = (0.7, 1.7, 4.0, 12.0)
"""Of the kernel, in standard deviations of the inputs."""
_RIDGES = (1e-11, 1e-8, 1e-5, 1e-2)
_RIDGES_FOR_NOISE = (1e-4, 1e-3, 1e-2, 1e-1)
_FEWEST_FOR_EACH = 64
"""With fewer points, all columns share one length and ridge, or each would find one that fits by luck."""
_CEILING = 60.0
_VALUES_AT_ONCE = 1 << 18


class Surrogate:
    """Kernel ridge regression with a linear trend, on the logarithms of the columns that are positive.

    `points` are the solved draws' `coordinates`, and `values` has a row of them for each column of the measure. Only
    the first `typical` draws are a fair sample: the others hold the fit in the tails. It smooths `noisy` values.
    """

    def __init__(self, columns: Columns, points: Floats, values: Floats, typical: int, *, noisy: bool = False) -> None:
        self._ridges = _RIDGES_FOR_NOISE if noisy else _RIDGES
        self._columns, self._typical = columns, typical
        # Where R has underflowed in some draws, -ln R is bent smoothly towards a ceiling.
        self._bent = np.asarray(np.isinf(values).any(axis=1))
        values = np.where(self._bent[:, None], -np.expm1(-np.abs(values) / _CEILING), values)
        self._positive, self._signed = values.min(axis=1) > 0, values.min(axis=1) < 0
        self._targets = np.where(self._positive[:, None], np.log(np.maximum(values, 1e-308)), values)
        self._centre = self._targets[:, :typical].mean(axis=1, keepdims=True)
        centred = (self._targets - self._centre).T
        spread = np.maximum(centred.std(axis=0), 1e-300)
        # An input that matters little is given a long length, so that the points count where it does matter.
        slopes = np.linalg.lstsq((points[0].T - points[0].mean(axis=1)), centred / spread, rcond=None)[0]
        weight = np.sqrt((slopes**2).mean(axis=1)) + 1e-12
        weight += 0.05 * weight.max()
        self._stretch = np.sqrt(weight / weight.sum())[:, None]
        self._points = points * self._stretch
        self._lengths, self._weights, self._misses = np.zeros(len(values)), 0 * centred, 0 * centred
        least = np.full(len(values), np.inf)
        for length, weights, misses in self._fits(centred):
            score = np.abs(misses[:typical] / spread).mean(axis=0)
            score = score if typical >= _FEWEST_FOR_EACH else np.full(len(score), score.mean())
            better, least = score < least, np.minimum(score, least)
            self._lengths[better] = length
            self._weights[:, better], self._misses[:, better] = weights[:, better], misses[:, better]

    @staticmethod
    def fits(columns: Columns, values: Floats) -> Indices:
        """The rows that it can be fitted to."""
        return np.flatnonzero((~np.isnan(values) if columns.is_pair else np.isfinite(values)).all(axis=1))

    def at(self, rows: Indices, points: Floats) -> Floats:
        fitted, step = np.empty((len(rows), points.shape[2])), _VALUES_AT_ONCE // len(self._weights)
        for length in np.unique(self._lengths[rows]):
            own = np.flatnonzero(self._lengths[rows] == length)
            weights = self._weights[:, rows[own]].T
            for start in range(0, points.shape[2], step):
                run = slice(start, start + step)
                fitted[own, run] = weights @ self._kernel(points[..., run] * self._stretch, length)
        return self._restored(rows, fitted + self._centre[rows])

    def errors(self) -> Floats:
        """By measure, statistic and row: how far the misses may shift each statistic.

        A percentile moves by the mean miss of the draws that rank near it, and the mean by that of all.
        """
        rows, count = np.arange(len(self._targets)), self._typical
        solved, misses = self._targets[:, :count], self._misses[:count].T
        true, fitted = (self._columns.sides(self._restored(rows, each)) for each in (solved, solved - misses))
        ranked = np.take_along_axis(true - fitted, np.argsort(solved - misses / 2)[None], axis=2)
        width = max(4, count // 10)
        starts = (min(max(round(level * count - width / 2), 0), count - width) for level in LEVELS)
        near = [ranked, *(ranked[..., start : start + width] for start in starts)]
        bounds = [np.abs(each.mean(axis=2)) + 2 * each.std(axis=2, ddof=1) / np.sqrt(each.shape[2]) for each in near]
        return np.stack(bounds, axis=1)

    def _fits(self, centred: Floats) -> Iterator[tuple[float, Floats, Floats]]:
        """Each length with the weights of a fit, and at each point the miss of the fit that leaves it out."""
        for length in _LENGTHS:
            sizes, vectors = np.linalg.eigh(self._kernel(self._points, length))
            projected = vectors.T @ centred
            for ridge in self._ridges:
                inverse = 1 / (np.maximum(sizes, 0.0) + ridge)
                weights = vectors @ (inverse[:, None] * projected)
                yield length, weights, weights / (vectors**2 @ inverse)[:, None]

    def _kernel(self, points: Floats, length: float) -> Floats:
        ours, theirs = self._points[1], points[1]
        kernel: Floats = (ours.T / length**2) @ theirs
        kernel -= (ours**2).sum(axis=0)[:, None] / (2 * length**2)
        kernel -= (theirs**2).sum(axis=0) / (2 * length**2)
        np.exp(kernel, out=kernel)
        kernel += self._points[0].T @ points[0]
        kernel += 1
        return kernel

    def _restored(self, rows: Indices, fitted: Floats) -> Floats:
        """On the measure's own scale, and within its range."""
        with np.errstate(over="ignore", divide="ignore"):
            values = np.where(self._positive[rows, None], np.exp(fitted), fitted)
            values[self._bent[rows]] = -_CEILING * np.log1p(-np.minimum(values[self._bent[rows]], 1.0))
        is_chance = self._columns.measures[0].unit == "probability" and not self._columns.is_pair
        return np.clip(values, np.where(self._signed[rows, None], -np.inf, 0.0), 1.0 if is_chance else np.inf)
