"""The plots of a system: which there are, over what times, and their charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from relgui.analysis.charts import MOST_CURVES, BarChart, Chart, LineChart, Series
from relgui.analysis.measures import life
from relgui.analysis.measures.measure import Measure, Query, time_unit_of
from relgui.analysis.measures.table import MEASURES, measure_named
from relgui.analysis.overview.outline import Outline, explanation_of, moment_of, outline_of
from relgui.analysis.sampling import first_times, refined
from relgui.analysis.system import System
from relgui.analysis.times import life_horizon, mission_time, round_up, whole_if_discrete
from relgui.model.display import names_in
from relgui.model.problems import InputError
from relgui.model.project import BlockDiagram, Diagram
from relgui.model.result import Floats, Result
from relgui.model.typed import sentence

FAILURE_MODES, STACKED_STATES = "failure_modes", "stacked_states"
_FURTHEST_MISSION = 5
"""A plot is stretched to take in the mission time, but not by more than this factor."""
_SETTLING = ("availability", "unavailability", "states", "rewards")
_UNTIL_FIRST_FAILURE = ("reliability_with_repair", "unreliability_with_repair")
_COMPOSED = {
    FAILURE_MODES: (
        "Failed open and short",
        "The two ways to fail, open and short, and their sum.",
        ("fail_open", "fail_short", "unreliability"),
    ),
    STACKED_STATES: ("States, stacked", "The chance of each state at time t, in layers that add up to 1.", ("states",)),
}


@dataclass(frozen=True)
class PlotRequest:
    """None leaves the choice to the system. `mission` only guides the range: another one needs no new plot."""

    name: str | None = None
    stop: float | None = None
    log_time: bool = False
    mission: float | None = field(default=None, compare=False)


def plot_names(outline: Outline) -> list[str]:
    """Those that show something, the usual one first."""
    names = ["states", STACKED_STATES] * outline.markov + ["rewards"] * outline.rewards
    names += ["reliability", "unreliability"] * outline.ages + [FAILURE_MODES] * (outline.shorts and outline.ages)
    names += ["availability", "unavailability"] * outline.repairable + ["density", "hazard"] * outline.ages
    return names + ["steady_states"] * outline.markov + [*_UNTIL_FIRST_FAILURE] * (outline.repairable > outline.markov)


def plot_title(name: str) -> str:
    return _COMPOSED[name][0] if name in _COMPOSED else MEASURES[name].title


def plot_explanation(name: str, markov: bool) -> str:
    return _COMPOSED[name][1] if name in _COMPOSED else explanation_of(MEASURES[name], markov)


def measures_plotted(name: str) -> tuple[str, ...]:
    return _COMPOSED[name][2] if name in _COMPOSED else (name,)


def requested_plot(system: System, request: PlotRequest) -> tuple[str, Chart] | None:
    """The plot asked for if the system has it, or else its usual one; None if it has no plot at all."""
    if not (names := plot_names(outline_of(system))):
        return None
    name = request.name if request.name in names else names[0]
    return name, sampled_chart(system, replace(request, name=name))


def sampled_chart(system: System, request: PlotRequest, against: str | None = None) -> Chart:
    """At times that are chosen by the curves' breakpoints and shape."""
    draw = partial(chart_of, system, request.name or "reliability", against=against)
    return refined(system, plot_times(system, request), draw, lambda chart: getattr(chart, "series", ()))


def plot_times(system: System, request: PlotRequest) -> Floats:
    measure = _measure_behind(request.name or "reliability")
    if not measure.needs_times:
        return np.empty(0)
    stop = whole_if_discrete(system, request.stop or _usual_stop(system, measure.name, _own_mission(system, request)))
    if not request.log_time:
        return first_times(system, measure, stop)
    marks = [*system.life().scales(), _own_mission(system, request) or stop]
    earliest = max(min(stop / 1000, min(marks) / 10), stop * 1e-15)
    return first_times(system, measure, stop, 1.0 if system.discrete else 10.0 ** math.floor(math.log10(earliest)))


def chart_of(system: System, name: str, times: Floats, against: str | None = None) -> Chart:
    """`name` is that of any measure with curves or with a number for each item, or of a composed plot."""
    measure, diagram = _measure_behind(name), system.diagram
    query, unit = Query(system.project, diagram, np.unique(times), against), time_unit_of(system.project, diagram)
    if measure.shape not in ("curve", "curves", "numbers"):
        raise InputError(f"'{name}' has no curve to plot. Try: {', '.join(plot_names(outline_of(system)))}.")
    if system.discrete and np.any(times % 1):
        raise InputError(f"Diagram '{diagram.name}' is in discrete time, so times must be whole steps.")
    if (result := measure.compute(query)) is None:
        raise InputError(f"'{name}' does not apply to diagram '{diagram.name}'.")
    note = sentence(result.method)
    if measure.shape == "numbers":
        labels = _labels(diagram, measure, list(result.value))
        bars = sorted(zip(labels, result.value.values(), strict=True), key=lambda bar: -bar[1])
        return BarChart([label for label, _ in bars], [value for _, value in bars], measure.title, note=note)
    title = measure.symbol if measure.name.endswith("_gain") else f"{measure.title} {measure.symbol}"
    if name == FAILURE_MODES:
        parts = [MEASURES[part] for part in measures_plotted(name)]
        series = [replace(_curve(query, part, part.compute(query)), name=part.title) for part in parts]
        title = "Chance of having failed"
    else:
        series = [_curve(query, measure, result)] if measure.shape == "curve" else _curves(query, measure, result)
    if system.repairable and isinstance(diagram, BlockDiagram) and measure in life.MEASURES:
        title += ", no repair"
    return LineChart(
        series, "Time", unit, title, measure.unit_text(unit), note=note, probability=measure.unit == "probability",
        steps=system.discrete, stacked=name == STACKED_STATES,
    )  # fmt: skip


def _measure_behind(name: str) -> Measure:
    return measure_named(measures_plotted(name)[0])


def _own_mission(system: System, request: PlotRequest) -> float | None:
    return request.mission if system.diagram.mission_time is None else mission_time(system)


def _usual_stop(system: System, name: str, mission: float | None) -> float:
    stop = None
    if name in _SETTLING and (settling := system.settling_time()):
        stop = round_up(max(min(settling, 1e300), 10.0 if system.discrete else 0.0))
        # The automatic mission time follows R, which may fall long after these have settled.
        mission = mission or moment_of(system, None)
    elif name in _UNTIL_FIRST_FAILURE and 0 < (mean := system.life_with_repair().mean().value) < 1e300:
        stop = round_up(3 * mean)
    stop = stop or life_horizon(system)
    if mission and (stop is None or stop <= mission <= _FURTHEST_MISSION * stop):
        return round_up(min(mission, 1e300) * 1.05)
    return stop or 10.0


def _curve(query: Query, measure: Measure, result: Result[Any] | None) -> Series:
    if result is None:
        raise InputError(f"'{measure.name}' does not apply to diagram '{query.diagram.name}'.")
    other = MEASURES[measure.complement].compute(query) if measure.complement else None
    return Series(measure.symbol, query.times, result.value, result.band, None if other is None else other.value)


def _curves(query: Query, measure: Measure, result: Result[dict[str, Floats]]) -> list[Series]:
    """Of many curves, those that rise highest. The states that are left over are summed."""
    keys, values = list(result.value), np.array(list(result.value.values()))
    highest = np.argsort(-np.nan_to_num(np.abs(values)).max(axis=1), kind="stable")
    kept = sorted(highest[: MOST_CURVES - (len(keys) > MOST_CURVES)].tolist())
    labels, states = _labels(query.diagram, measure, [keys[index] for index in kept]), measure.name == "states"
    series = [Series(label, query.times, values[index]) for label, index in zip(labels, kept, strict=True)]
    if states and len(kept) < len(keys):
        rest = values[highest[len(kept) :]].sum(axis=0)
        series.append(Series(f"The other {len(keys) - len(kept):,} states", query.times, rest))
    if states:
        rows = np.array([each.y for each in series])
        series = [replace(each, complement=np.delete(rows, at, axis=0).sum(axis=0)) for at, each in enumerate(series)]
    return series


def _labels(diagram: Diagram, measure: Measure, keys: Sequence[str]) -> list[str]:
    if measure.name in ("rewards", "steady_rewards"):
        return list(keys)
    names = names_in(diagram)
    return [names.get(key, key) for key in keys]
