"""The figures of a system, in groups that are worked out one by one. A time of None means the mission time."""

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from relgui.analysis.measures.measure import Query, part_of
from relgui.analysis.measures.table import MEASURES
from relgui.analysis.overview.findings import Finding
from relgui.analysis.overview.outline import Outline, explanation_of, moment_of, outline_of
from relgui.analysis.system import System
from relgui.model.display import number_text, probability_text
from relgui.model.problems import InputError
from relgui.model.quantities import PRECISE
from relgui.model.result import Result
from relgui.model.units import HOURS

INCLUDED, LEFT_OUT, BETWEEN_UP_STATES = "included", "left out", "between up states"
USUAL_LEVEL = Decimal("0.99")
_LIVES = ("b10_life", "median_life")
_PERIODS = {"yr": "year", "mo": "month", "wk": "week"}


def at_time(system: System, time: float | None) -> list[Finding]:
    outline = outline_of(system)
    names = ["reliability", "unreliability"] * outline.fails + ["fail_open", "fail_short"] * outline.shorts
    return _measured(system, names + ["density", "hazard"] * outline.ages, time, repair=False)


def mean_life(system: System) -> list[Finding]:
    return _measured(system, ["mttf"] * outline_of(system).ages, None, repair=False)


def lives(system: System, level: Decimal) -> list[Finding]:
    """B10, the median, and the time at which R has fallen to `level`."""
    outline, life = outline_of(system), system.life()
    if not outline.ages:
        return []
    reliability, unreliability = float(level), float(PRECISE.subtract(1, level))
    # One search finds all three, which matters on a large diagram.
    shares = [0.1, 0.5, unreliability]
    times = life.time_at(np.array([0.9, 0.5, reliability]), np.array(shares)).tolist()
    results = [Result(time, life.method(), life.time_band(share)) for time, share in zip(times, shares, strict=True)]
    named = [(each.name, each.title, each.symbol, each.explanation) for each in map(MEASURES.__getitem__, _LIVES)]
    title = f"Time until R falls to {probability_text(reliability, unreliability, 12)}"
    named.append(("chosen_life", title, "", "The first time at which the reliability has fallen to the chosen value."))
    return [
        Finding(key, title, symbol, result, outline.time_unit, _without_repair(outline), meaning)
        for (key, title, symbol, meaning), result in zip(named, results, strict=True)
    ]


def with_repair_at_time(system: System, time: float | None) -> list[Finding]:
    outline = outline_of(system)
    names = ["availability", "unavailability"] * outline.repairable + ["rewards"] * outline.rewards
    return _measured(system, names, time, repair=True)


def long_run(system: System) -> list[Finding]:
    outline = outline_of(system)
    rewards = _measured(system, ["steady_rewards"] * outline.rewards, None, repair=True)
    if not outline.repairable:
        return rewards
    shares = _measured(system, ["steady_availability", "steady_unavailability"], None, repair=True)
    cycle = _measured(system, ["failure_frequency", "mean_up_time", "mean_down_time"], None, repair=True)
    return [*shares, *_down_times(shares[1].result), *cycle, *rewards]


def first_failure(system: System, time: float | None) -> list[Finding]:
    """A Markov graph has none of its own: its reliability and MTTF are these already."""
    outline = outline_of(system)
    names = ["reliability_with_repair", "unreliability_with_repair"]
    return _measured(system, names * (outline.repairable and not outline.markov), time, repair=True)


def mean_first_failure(system: System) -> list[Finding]:
    outline = outline_of(system)
    return _measured(system, ["mttff"] * (outline.repairable and not outline.markov), None, repair=True)


def all_findings(
    system: System, time: float | None = None, level: Decimal = USUAL_LEVEL
) -> tuple[list[Finding], list[str]]:
    """Every figure, and the reasons why any is missing."""
    groups: list[Callable[[], list[Finding]]] = [
        lambda: at_time(system, time),
        lambda: mean_life(system),
        lambda: lives(system, level),
        lambda: with_repair_at_time(system, time),
        lambda: long_run(system),
        lambda: first_failure(system, time),
        lambda: mean_first_failure(system),
    ]
    # What stops every figure is raised here.
    outline_of(system)
    found, refusals = [], []
    for group in groups:
        try:
            found += group()
        except InputError as error:
            refusals.append(str(error))
    return found, list(dict.fromkeys(refusals))


def time_text(time: float, unit: str) -> str:
    return f"{number_text(time, 9)} {'step' if (time, unit) == (1, 'steps') else unit}"


def _measured(system: System, names: list[str], time: float | None, *, repair: bool) -> list[Finding]:
    if not names:
        return []
    outline = outline_of(system)
    time = moment_of(system, time) if any(MEASURES[name].needs_times for name in names) else 0.0
    query = Query(system.project, system.diagram, np.array([time]))
    results = {name: part_of(MEASURES[name].compute(query), _single) for name in names}
    at = "" if outline.timeless else f"({time_text(time, outline.time_unit)})"
    counted = _without_repair(outline) if not repair else INCLUDED if outline.repairable else ""
    found = []
    for name, result in results.items():
        if result is None:
            continue
        measure, other = MEASURES[name], results.get(MEASURES[name].complement or "")
        symbol, explanation = measure.symbol.replace("(t)", at), explanation_of(measure, outline.markov)
        if isinstance(result.value, dict):
            prefix = "Expected" if measure.needs_times else "Long-run"
            found += [
                Finding(name, f"{prefix} {reward}", symbol, Result(value, result.method), "", counted, explanation)
                for reward, value in result.value.items()
            ]
            continue
        unit, probability = measure.unit_text(outline.time_unit), measure.unit == "probability"
        complement = None if other is None else other.value
        found.append(Finding(name, measure.title, symbol, result, unit, counted, explanation, probability, complement))
    return found


def _single(value: object) -> object:
    """The value at the one time that was asked for."""
    if isinstance(value, dict):
        return {name: _single(each) for name, each in value.items()}
    return float(np.ravel(value)[0])  # type: ignore[call-overload]


def _without_repair(outline: Outline) -> str:
    return "" if not outline.repairable else BETWEEN_UP_STATES if outline.markov else LEFT_OUT


def _down_times(down: Result[float]) -> list[Finding]:
    """The long-run unavailability as nines, and as time lost in each period."""

    def scaled(change: Callable[[float], float]) -> Result[float]:
        ends = sorted(change(end) for end in down.band or ())
        return Result(change(down.value), down.method, (ends[0], ends[1]) if ends else None)

    nines = scaled(lambda share: abs(math.log10(share)) if share > 0 else math.inf)
    meaning = "How many nines the long-run availability begins with: 0.999 has 3."
    found = [Finding("nines", "Nines of availability", "", nines, "", INCLUDED, meaning)]
    for period, name in _PERIODS.items():
        hours = float(HOURS[period])
        unit = next((unit for unit in ("h", "min") if down.value * hours >= HOURS[unit]), "s")
        lost = scaled((hours / float(HOURS[unit])).__mul__)
        meaning = f"The mean time spent down in a {name} of {hours:g} hours, in the long run."
        found.append(Finding(f"down_per_{name}", f"Down time per {name}", "", lost, unit, INCLUDED, meaning))
    return found
