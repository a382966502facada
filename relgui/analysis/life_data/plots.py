"""The plots of a data set: its probability plot, and its survival curve."""

from typing import NamedTuple

import numpy as np

from relgui.analysis.charts import LineChart, Paper, Series
from relgui.analysis.life_data.summary import Fits, fits_of
from relgui.core.result import Floats
from relgui.laws.fitting.empirical import Steps, empirical_steps
from relgui.laws.fitting.fit import Fit
from relgui.laws.fitting.sample import Sample
from relgui.laws.table import LAWS
from relgui.model.life_data import FittedKind, LifeData

_MOST_POINTS, _LINE_POINTS = 400, 300
_TAIL = np.geomspace(1e-13, 0.01, 300)
_PAPER_CHANCES = np.concatenate([_TAIL, np.linspace(0.01, 0.99, 400)[1:-1], 1 - _TAIL[::-1]])


class Study(NamedTuple):
    """A data set's fits, with the two plots of each."""

    fits: Fits
    probability: dict[FittedKind, LineChart]
    survival: dict[FittedKind, LineChart]


def study_of(data: LifeData) -> Study:
    study = Study(fits_of(data), {}, {})
    if study.fits.fits:
        sample, unit = Sample.of(data.rows), data.time_unit or ""
        steps, end = empirical_steps(sample), float(np.where(sample.suspended, sample.low, sample.high).max())
        for fit in study.fits.fits:
            study.probability[fit.kind] = _probability_plot(fit, steps, end, unit)
            study.survival[fit.kind] = _survival_plot(fit, steps, end, unit)
    return study


@np.errstate(all="ignore")
def _probability_plot(fit: Fit, steps: Steps, end: float, unit: str) -> LineChart:
    times, chances = steps.plotting_positions()
    is_log, line, title = fit.kind != "normal", fit.line, LAWS[fit.kind].title
    times, chances = (each[times > 0] if is_log else each for each in (times, chances))
    kept = _thinned(len(times))
    first = float(times.min(initial=end))
    last = end if end > first else 2 * end
    ends = np.log([first, last]) if is_log else np.array([first, last])
    y = ends[0] + np.ptp(ends) * np.linspace(-0.06, 1.06, _LINE_POINTS)
    y = y if is_log else y[y >= 0]
    fitted = np.exp(line.log_chances(y)[0])
    margins = fit.margins(fitted.clip(_PAPER_CHANCES[0], _PAPER_CHANCES[-1]))
    low, high = (np.exp(line.log_chances(y + sign * margins)[0]) for sign in (-1, 1))
    series = [
        Series(f"{title} fit, with its 95 % band", fit.times(y), fitted, (low, high)),
        Series("Data", times[kept], chances[kept], dots=True),
    ]
    heights = line.standard.quantile(_PAPER_CHANCES)
    paper = Paper(_PAPER_CHANCES[np.isfinite(heights)], heights[np.isfinite(heights)])
    note = _note(steps, len(kept) < len(times))
    return LineChart(
        series, x_unit=unit, y_title="Share failed", note=note, probability=True, log_x=is_log, paper=paper
    )


@np.errstate(all="ignore")
def _survival_plot(fit: Fit, steps: Steps, end: float, unit: str) -> LineChart:
    kept = _thinned(len(steps.ends))

    def staircase(values: Floats) -> Floats:
        return np.repeat(np.concatenate([[1], values[kept]]), 2)

    corners = np.concatenate([[0], np.column_stack([steps.starts[kept], steps.ends[kept]]).ravel(), [end]])
    band = steps.band and (staircase(steps.band[0]), staircase(steps.band[1]))
    times = np.linspace(0, end, _LINE_POINTS)
    fitted = np.exp(fit.line.log_chances(times if fit.kind == "normal" else np.log(times))[1])
    name = "Kaplan-Meier, with its 95 % band" if band else "Turnbull"
    series = [
        Series(f"{LAWS[fit.kind].title} fit", times, fitted),
        Series(name, corners, staircase(steps.reliability), band),
    ]
    note = _note(steps, len(kept) < len(steps.ends))
    return LineChart(series, x_unit=unit, y_title="Share still working", note=note, probability=True)


def _thinned(count: int) -> np.typing.NDArray[np.intp]:
    """Which of so many points to draw. The tails, which probability paper stretches, keep the most."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    tail = np.geomspace(1, count, _MOST_POINTS // 4) - 1
    places = np.concatenate([tail, count - 1 - tail, np.linspace(0, count - 1, _MOST_POINTS // 2)])
    return np.unique(places.round().astype(np.intp))


def _note(steps: Steps, is_thinned: bool) -> str:
    remarks = {"Not every failure is drawn.": is_thinned, "Turnbull's estimate has not settled.": not steps.is_settled}
    return " ".join(text for text, holds in remarks.items() if holds)
