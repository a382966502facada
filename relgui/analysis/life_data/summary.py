"""What a data set says, in figures and in words. The command line, the window and the report all show this."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from relgui.core.display import count_text, number_text, probability_text
from relgui.core.problems import InputError
from relgui.core.units import unit_factor
from relgui.laws.fitting.fit import Fit, ranked_fits, rate_bound
from relgui.laws.fitting.sample import Sample
from relgui.laws.table import LAWS
from relgui.model.life_data import FittedKind, LifeData

BOUND_LEVELS = (0.6, 0.9, 0.95)
FEW_FAILURES = 5
ESTIMATE_HEADER = ("Figure", "Estimate", "Lower 95 %", "Upper 95 %")


class Uptime(NamedTuple):
    """The totals of a list of up times and a list of repair times, in one unit."""

    up: float
    failures: int
    down: float
    repairs: int

    @property
    def mtbf(self) -> float:
        return self.up / self.failures

    @property
    def mttr(self) -> float:
        return self.down / self.repairs

    @property
    def availability(self) -> float:
        return self.mtbf / (self.mtbf + self.mttr)

    def working(self, unit: str | None) -> list[str]:
        up, down, mtbf, mttr = (_timed(time, unit, 6) for time in (self.up, self.down, self.mtbf, self.mttr))
        share = probability_text(self.availability, self.mttr / (self.mtbf + self.mttr))
        return [
            f"MTBF = total up time / failures = {up} / {self.failures:,} = {mtbf}",
            f"MTTR = total repair time / repairs = {down} / {self.repairs:,} = {mttr}",
            f"Availability = MTBF / (MTBF + MTTR) = {mtbf} / ({mtbf} + {mttr}) = {share}",
        ]


def uptime_of(lives: LifeData, repairs: LifeData) -> Uptime:
    """In the unit of the lives. An InputError says why the lists do not give it."""
    up, down = Sample.of(lives.rows), Sample.of(repairs.rows)
    if up.has_intervals or down.has_intervals:
        raise InputError("MTBF and MTTR need exact times, not intervals.")
    if not (up.failures and down.failures and up.total_time):
        raise InputError("MTBF and MTTR need some up time, a failure and a finished repair.")
    factor = unit_factor(repairs.time_unit, lives.time_unit) if repairs.time_unit and lives.time_unit else 1
    return Uptime(up.total_time, up.failures, down.total_time * float(factor), down.failures)


@dataclass(frozen=True)
class Fits:
    """The laws fitted to a table of lives. `fits` has the best first, and `refused` says why the others have none."""

    failures: int
    suspensions: int
    total_time: float
    time_unit: str | None
    fits: list[Fit]
    refused: dict[FittedKind, str]
    uptime: Uptime | None = None
    notes: tuple[str, ...] = ()
    lives: LifeData | None = None
    """What was fitted, where it came from a table or a script."""

    @property
    def best(self) -> Fit:
        if not self.fits:
            raise InputError(self.why_none())
        return self.fits[0]

    def rate_bound(self, confidence: float = 0.95) -> float:
        """The one-sided upper bound on a constant rate, where nothing has failed."""
        if self.failures:
            raise InputError("something has failed, so the exponential fit has the bounds of the rate.")
        return rate_bound(self.total_time, confidence)

    def counts_text(self) -> str:
        return f"{count_text(self.failures, 'failure')} and {count_text(self.suspensions, 'suspension')}"

    def bound_text(self, confidence: float) -> str:
        rate, level = self.rate_bound(confidence), number_text(100 * confidence)
        return (
            f"With {level} % confidence, a constant rate is at most −ln(1 − {number_text(confidence)}) / "
            f"{_timed(self.total_time, self.time_unit, 6)} = {_timed(rate, self.time_unit and f'/{self.time_unit}')}."
        )

    def why_none(self) -> str:
        kind, reason = next(iter(self.refused.items()))
        if not self.failures:
            return reason + (f" {self.bound_text(0.95)}" if self.total_time > 1e-100 else "")
        return f"there is no {kind} fit: {reason}" if len(self.refused) == 1 else f"no law fits: {reason}"

    def cautions(self) -> list[str]:
        texts = []
        if self.fits and self.failures < FEW_FAILURES:
            texts.append(f"With only {count_text(self.failures, 'failure')}, the fits and their bounds are rough.")
        if len(close := [LAWS[fit.kind].title for fit in self.fits if fit.aic - self.fits[0].aic < 2]) > 1:
            texts.append(f"The data cannot tell these laws apart, as their AIC is within 2: {', '.join(close)}.")
        return texts


def fits_of(data: LifeData, kind: FittedKind | None = None) -> Fits:
    """Of one law, or of all five."""
    sample = Sample.of(data.rows)
    fits, refused = ranked_fits(sample, *filter(None, [kind]))
    return Fits(sample.failures, sample.suspensions, sample.total_time, data.time_unit, fits, refused)


def estimate_rows(fit: Fit, unit: str | None) -> list[list[str]]:
    """The fit's parameters and B10, each with its bounds, under ESTIMATE_HEADER."""
    return [[title, *(number_text(each, 5) for each in values)] for title, values in estimates_of(fit, unit).items()]


def estimates_of(fit: Fit, unit: str | None) -> dict[str, list[float]]:
    """The same as numbers, by their titles."""
    keys, rows = LAWS[fit.kind].keys, []
    for name, value in fit.values.items():
        key = keys[name]
        title = key.title if key.symbol in key.title else f"{key.title} {key.symbol}"
        rows.append((title, key.domain.unit(unit) if unit else "", value, *fit.bounds[name]))
    rows.append(("B10 life", unit or "", *fit.b_life()))
    return {f"{title} ({of})" if of else title: row for title, of, *row in rows}


def values_text(kind: str, values: dict[str, float], unit: str | None) -> str:
    """Such as β = 2.1, η = 81.87 h."""
    keys = LAWS[kind].keys
    units = {name: keys[name].domain.unit(unit) if unit else "" for name in values}
    return ", ".join(f"{keys[name].symbol} = {_timed(value, units[name])}" for name, value in values.items())


def fit_members(fit: Fit) -> dict[str, Any]:
    """As in the JSON of `relgui fit`."""

    def plain(values: tuple[float, ...]) -> list[float | str]:
        return [value if math.isfinite(value) else str(value) for value in values]

    b10, *ends = plain(fit.b_life())
    bounds = {key: plain(pair) for key, pair in fit.bounds.items()}
    members = {"law": fit.law, "log_likelihood": fit.log_likelihood, "bounds": bounds}
    return {**members, "aic": fit.aic, "b10": b10, "b10_bounds": ends}


def _timed(value: float, unit: str | None, digits: int = 4) -> str:
    return f"{number_text(value, max(digits, 5 if 1e4 <= value < 1e5 else 0))} {unit or ''}".strip()
