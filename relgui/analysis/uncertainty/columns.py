"""A measure's value as one row of numbers, whatever its shape."""

from typing import Any

import numpy as np

from relgui.analysis.measures.measure import Measure, Query
from relgui.analysis.measures.safety import sil_of
from relgui.analysis.measures.table import MEASURES
from relgui.core.result import Floats, Method
from relgui.laws.integrals import cumulative_hazard

NUMERICAL_SHAPES = ("curve", "number", "curves", "numbers", "times")

_STEPS = {"sil": ("pfd_avg", sil_of)}
"""Measures that fall in steps as another rises. Their columns hold the other, which is smooth."""


def pair_of(measure: Measure) -> tuple[Measure, ...]:
    """A chance of working and its complement, in that order; or the measure alone."""
    other = MEASURES.get(measure.complement or "")
    if other is None or other.complement != measure.name:
        return (measure,)
    return tuple(each for each in MEASURES.values() if each in (measure, other))


class Columns:
    """A chance and its complement share their columns. These hold -ln of the first, which keeps the digits of both."""

    def __init__(
        self, measures: tuple[Measure, ...], query: Query, value: Any, plotted: bool, first_wanted: bool
    ) -> None:
        self.measures, self.is_pair, self._value = measures, len(measures) == 2, value
        self.name = measures[0].name
        self.is_falling = self.is_pair or self.name in _STEPS
        """Whether the first measure falls as its column rises, which turns the percentiles round."""
        self._sources = (MEASURES[_STEPS[self.name][0]],) if self.name in _STEPS else measures
        self.nominal = self.row(query)[0]
        self.count = len(self.nominal)
        self.judged_sides = slice(0 if first_wanted else 1, None)
        self.judged = [1, 3] if plotted else [0, 1, 2, 3]
        """The measures and the statistics whose error counts."""
        sizes = np.abs(self.sides(self.nominal)).min(axis=0)
        self.floor = float(sizes.max(where=np.isfinite(sizes), initial=0.0)) if plotted else 0.0
        """Errors are judged against the value, but against no less than this."""

    def row(self, query: Query) -> tuple[Floats, Method]:
        """NaN where this query has no value."""
        results = [measure.compute(query) for measure in self._sources]
        rows = [self._flat(None if result is None else result.value) for result in results]
        method = results[0].method if results[0] else Method()
        return np.abs(cumulative_hazard(*rows)) if self.is_pair else rows[0], method

    def limits(self, query: Query) -> Floats:
        """The row, then the lower and the upper end of its 95 % sampling interval. NaN where one is lacking."""
        tables = []
        for result in (measure.compute(query) for measure in self._sources):
            value, ends = (None, None) if result is None else (result.value, result.band)
            if result is not None and result.method.kind != "simulated":
                ends = value, value
            tables.append(np.array([self._flat(each) for each in (value, *(ends or (None, None)))]))
        table = np.abs(cumulative_hazard(tables[0][[0, 2, 1]], tables[1])) if self.is_pair else tables[0]
        # What no history showed has only its limits.
        table[0] = np.select([~np.isnan(table[0]), table[1] == 0, table[2] == np.inf], [table[0], 0.0, np.inf], np.nan)
        return table

    def sides(self, values: Floats) -> Floats:
        """Along a new first axis, the values of each of its measures."""
        if self.name in _STEPS:
            return np.where(np.isnan(values), np.nan, _STEPS[self.name][1](values))[None]
        return np.array([np.exp(-values), -np.expm1(-values)]) if self.is_pair else values[None]

    def shaped(self, row: Floats) -> Any:
        """In the measure's own shape."""
        if isinstance(self._value, dict):
            rows = row.reshape(len(self._value), len(row) // max(len(self._value), 1))
            return dict(zip(self._value, rows if self.measures[0].needs_times else row.tolist(), strict=True))
        return row if self.measures[0].needs_times else row.tolist() if isinstance(self._value, list) else float(row[0])

    def _flat(self, value: Any) -> Floats:
        if isinstance(self._value, dict):
            value = [(value or {}).get(key, np.nan * np.asarray(each)) for key, each in self._value.items()]
        elif value is None or np.shape(value) != np.shape(self._value):
            value = np.full(np.shape(self._value), np.nan)
        return np.array(value, dtype=np.float64).ravel()
