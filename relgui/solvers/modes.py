"""The chances of working, being open and being short, and how those of independent parts combine."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from relgui.core.result import Floats
from relgui.laws.copies import copies_chances, copies_slope

_CANCELLED = 1e-4
_GAUSS_POINTS = 12


class Modes(NamedTuple):
    """Arrays over time. `opening` and `shorting` are the rates of failing each way; a plain failure counts as open."""

    working: Floats
    open: Floats
    short: Floats
    opening: Floats
    shorting: Floats

    @classmethod
    def of(cls, up: Floats, down: Floats, flow: Floats) -> "Modes":
        return cls(up, down, np.zeros(np.shape(up)), flow, np.zeros(np.shape(up)))

    @classmethod
    def across(cls, before: Floats, after: Floats) -> "Modes":
        """The runs of `Process.across`, from two tables of modes, for a part that only fails or only comes back."""
        # The smaller of the two chances shows a small change better.
        failing = np.where(before[0] < 0.5, after[0] < before[0], after[1:3].sum(axis=0) > before[1:3].sum(axis=0))
        return cls(*np.hstack([before, after, np.where(failing, after, before), np.where(failing, before, after)]))

    @property
    def down(self) -> Floats:
        return self.open + self.short

    @property
    def flow(self) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.maximum(self.opening + self.shorting, 0.0)

    def split(self, open_share: float, short_share: float) -> "Modes":
        """The same failures, shared out anew between open and short."""
        down, flow = self.down, self.flow
        flows = (flow * share if share else np.zeros_like(flow) for share in (open_share, short_share))
        return Modes(self.working, down * open_share, down * short_share, *flows)


class Logic(Protocol):
    """A monotone function of independent parts. Arrays have a row for each part."""

    def chances(self, up: Floats, down: Floats) -> tuple[Floats, Floats]: ...
    def birnbaum(self, up: Floats, down: Floats) -> Floats: ...


class CopiesLogic(NamedTuple):
    """`need` of `copies` like parts, which share one row."""

    copies: int
    need: int

    def chances(self, up: Floats, down: Floats) -> tuple[Floats, Floats]:
        return copies_chances(up[0], down[0], self.copies, self.need)

    def birnbaum(self, up: Floats, down: Floats) -> Floats:
        return copies_slope(up[0], down[0], self.copies, self.need)[None]


def combined(logic: Logic, parts: Sequence[Modes], length: int, shorts: bool = False) -> Modes:
    """`length` is that of every array. With `shorts`, a path of shorted parts is a failure too."""
    working, opened, short, opening, shorting = np.reshape(parts, (len(parts), 5, length)).transpose(1, 0, 2)
    conducts, failed_open, open_flow = _through(logic, working + short, opened, opening)
    if not shorts:
        return Modes.of(np.where(failed_open < 0.5, 1 - failed_open, conducts), failed_open, open_flow)
    failed_short, not_short, short_flow = _through(logic, short, working + opened, shorting)
    works = np.where(conducts < not_short, conducts - failed_short, not_short - failed_open)
    if (lost := works < _CANCELLED * np.minimum(conducts, not_short)).any():
        works[lost] = _difference(logic, working[:, lost], opened[:, lost], short[:, lost])
    return Modes(works, failed_open, failed_short, open_flow, short_flow)


def all_needed(parts: Sequence[Modes], length: int) -> Modes:
    """Of independent stages in series, without short circuits."""
    up, down, flow = np.ones(length), np.zeros(length), np.zeros(length)
    for part in parts:
        up, down, flow = up * part.working, down + up * part.down, flow * part.working + up * part.flow
    return Modes.of(up, down.clip(max=1.0), flow)


def _through(logic: Logic, up: Floats, down: Floats, flows: Floats) -> tuple[Floats, Floats, Floats]:
    if not flows.any():
        return *logic.chances(up, down), np.zeros(up.shape[1])
    weights = logic.birnbaum(up, down)
    with np.errstate(invalid="ignore"):
        return *logic.chances(up, down), (weights * np.where(weights > 0, flows, 0.0)).sum(axis=0)


def _difference(logic: Logic, working: Floats, opened: Floats, short: Floats) -> Floats:
    """The chance of a path less that of a shorted path, as the integral of a slope: a subtraction would cancel."""
    total = np.zeros(working.shape[1])
    for point, weight in zip(*np.polynomial.legendre.leggauss(_GAUSS_POINTS), strict=True):
        slopes = logic.birnbaum(short + working * (1 + point) / 2, opened + working * (1 - point) / 2)
        total += (slopes * working).sum(axis=0) * weight / 2
    return total
