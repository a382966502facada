"""Runs a plan's decisions over arrays, a whole layer at a time."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relgui.core.progress import report
from relgui.core.result import Floats

Terms: TypeAlias = NDArray[np.int32]
FAILS, WORKS, FIRST_PART = 0, 1, 2
_VALUES_IN_CACHE = 1 << 15
_VALUES_PER_PASS = 1 << 18
_MOST_VALUES = 1 << 24
_FEWEST_COLUMNS = 64
_WORK_WORTH_REPORTING = 1 << 24


class Decisions(NamedTuple):
    """A decision lies in a higher `layer` than every term that it uses."""

    condition: Terms
    high: Terms
    low: Terms
    layer: Terms


class _Layer(NamedTuple):
    """Rows of the table of values."""

    target: NDArray[np.intp]
    condition: NDArray[np.intp]
    high: NDArray[np.intp]
    low: NDArray[np.intp]

    def pieces(self, length: int) -> Iterator["_Layer"]:
        """Short runs, whose intermediate arrays stay in the processor's cache."""
        for start in range(0, len(self.target), length):
            yield _Layer(*(rows[start : start + length] for rows in self))


def layer_order(decisions: Decisions) -> tuple[NDArray[np.intp], list[slice]]:
    """The positions of the decisions from the lowest layer up, and the run of those that each layer takes."""
    order = np.argsort(decisions.layer, kind="stable")
    starts = np.flatnonzero(np.diff(decisions.layer[order], prepend=-1)).tolist()
    return order, [slice(start, stop) for start, stop in pairwise([*starts, len(order)])]


class Schedule:
    def __init__(self, leaves: int, decisions: Decisions, top: int, coherent: bool = True) -> None:
        self._coherent = coherent
        self._leaves, self._top, self._terms = leaves, top, leaves + len(decisions.layer)
        order, self._runs = layer_order(decisions)
        self._table = np.array([order + leaves, *(column[order] for column in decisions[:3])], dtype=np.intp)
        self._widest = max((run.stop - run.start for run in self._runs), default=1)

    @cached_property
    def _layers(self) -> list[_Layer]:
        """With a row for every term."""
        return self._cut(self._table)

    def _cut(self, table: NDArray[np.intp]) -> list[_Layer]:
        target, condition, high, low = table
        return [_Layer(target[run], condition[run], high[run], low[run]) for run in self._runs]

    @cached_property
    def _packed(self) -> tuple[list[_Layer], int, int]:
        """The layers with each row used again after its last reader; the number of rows; the row of the top."""
        layers = len(self._runs)
        readers = np.repeat(np.arange(layers), [run.stop - run.start for run in self._runs])
        last_read = np.full(self._terms, -1)
        for terms in self._table[1:]:
            np.maximum.at(last_read, terms, readers)
        last_read[[FAILS, WORKS, self._top]] = layers
        dying = np.argsort(last_read, kind="stable")
        starts = np.searchsorted(last_read[dying], np.arange(layers + 1)).tolist()
        row_of, free, rows = np.arange(self._terms), dying[:0], self._leaves
        for run, (start, stop) in zip(self._runs, pairwise(starts), strict=True):
            count = run.stop - run.start
            if (lacking := count - len(free)) > 0:
                free, rows = np.concatenate([free, np.arange(rows, rows + lacking)]), rows + lacking
            row_of[self._table[0, run]] = free[:count]
            free = np.concatenate([row_of[dying[start:stop]], free[count:]])
            # Rows in rising order are quicker to read and write than scattered ones.
            free.sort(kind="stable")
        return self._cut(row_of[self._table]), rows, int(row_of[self._top])

    def forward(self, *inputs: Floats) -> Floats:
        """From the parts' R, or R and Q, or R, Q and density, the same curves of the whole."""
        layers, rows, top = self._packed
        result = np.empty((len(inputs), inputs[0].shape[1]))
        for columns in self._passes(rows * len(inputs), result.shape[1]):
            result[:, columns] = self._filled(layers, rows, [each[:, columns] for each in inputs])[:, top]
        np.minimum(result[:2], 1.0, out=result[:2])
        return result

    def all_values(self, *inputs: Floats) -> Floats:
        return self._filled(self._layers, self._terms, list(inputs))

    def backward(self, up: Floats, down: Floats) -> Floats:
        slopes = np.empty_like(up)
        for columns in self._passes(3 * self._terms, up.shape[1]):
            ups, downs = self.all_values(up[:, columns], down[:, columns])
            weights = np.zeros_like(ups)
            weights[self._top] = 1
            for target, condition, high, low in reversed(self._layers):
                weight = weights[target]
                swing = ups[high] * downs[low] - ups[low] * downs[high]
                # In a coherent plan, only rounding can make it negative.
                _add_rows(weights, condition, weight * (np.maximum(swing, 0) if self._coherent else swing))
                _add_rows(weights, high, weight * ups[condition])
                _add_rows(weights, low, weight * downs[condition])
            slopes[:, columns] = weights[FIRST_PART : self._leaves]
        return slopes

    def _passes(self, rows: int, columns: int) -> Iterator[slice]:
        """Runs of columns, few enough at a time to bound the memory."""
        most = max(_VALUES_PER_PASS // rows, min(_FEWEST_COLUMNS, _MOST_VALUES // rows), 1)
        # A deep, narrow plan pays for each pass through its layers, not for its width.
        most = max(most, min(_VALUES_IN_CACHE * len(self._runs) // self._terms, _MOST_VALUES // rows))
        count = -(-columns // most)
        for index in range(count):
            if self._terms * columns > _WORK_WORTH_REPORTING:
                report("Evaluating the diagram", index / count)
            yield slice(columns * index // count, columns * (index + 1) // count)

    def _filled(self, layers: list[_Layer], rows: int, inputs: list[Floats]) -> Floats:
        columns = inputs[0].shape[1]
        values = np.empty((len(inputs), rows, columns), dtype=np.result_type(inputs[0], np.float64))
        values[:, :FIRST_PART] = 0
        values[0, WORKS] = values[1:2, FAILS] = 1
        for table, given in zip(values, inputs, strict=True):
            table[FIRST_PART : self._leaves] = given
        length = min(max(_VALUES_IN_CACHE // (columns * len(inputs)), 1), self._widest)
        pieces = [piece for layer in layers for piece in layer.pieces(length)] if length < self._widest else layers
        # Rows are gathered into scratch space, without a check of bounds: new arrays cost more than the arithmetic.
        scratch = np.empty((4, len(inputs) * length, columns), dtype=values.dtype)
        if len(inputs) == 1:
            _decide_reliability(values[0], pieces, scratch)
            return values
        with np.errstate(invalid="ignore", over="ignore"):
            for piece in pieces:
                _decide_curves(values, piece, scratch)
        return values


def _decide_reliability(table: Floats, layers: list[_Layer], scratch: Floats) -> None:
    """The subtraction costs no accuracy: its rounding error is a share of a term that the result exceeds."""
    highs, lows, conditions, _ = scratch
    for target, condition, high, low in layers:
        result, floor = table.take(high, 0, highs[: len(high)], "clip"), table.take(low, 0, lows[: len(low)], "clip")
        result -= floor
        result *= table.take(condition, 0, conditions[: len(condition)], "clip")
        result += floor
        table[target] = result


def _gathered(values: Floats, rows: NDArray[np.intp], scratch: Floats) -> Floats:
    return values.take(rows, 1, scratch[: len(values) * len(rows)].reshape(len(values), len(rows), -1), "clip")


def _decide_curves(values: Floats, layer: _Layer, scratch: Floats) -> None:
    high, low = _gathered(values, layer.high, scratch[0]), _gathered(values, layer.low, scratch[1])
    condition, swing = _gathered(values, layer.condition, scratch[2]), None
    if len(values) == 3:
        # R(high) - R(low), in a form that keeps its digits where both are near 0 and where both are near 1.
        swing, other = np.multiply(high[:2], low[1::-1], scratch[3, : 2 * len(layer.high)].reshape(high[:2].shape))
        swing -= other
        swing *= condition[2]
    high *= condition[0]
    low *= condition[1]
    high += low
    if swing is not None:
        high[2] += swing
    for table, result in zip(values, high, strict=True):
        table[layer.target] = result


def _add_rows(table: Floats, rows: NDArray[np.intp], amounts: Floats) -> None:
    """Rows may repeat. NumPy's unbuffered addition is quick only in one dimension."""
    width = table.shape[1]
    np.add.at(table.reshape(-1), (rows[:, None] * width + np.arange(width)).reshape(-1), amounts.reshape(-1))
