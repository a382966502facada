"""`relgui solve`: measures as a table for people, or as JSON."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from relgui.analysis.measures.measure import Measure
from relgui.analysis.measures.safety import BAND_ALONE
from relgui.analysis.measures.table import MEASURES, leaves_out_repair
from relgui.analysis.overview.figures import group_figures, time_text
from relgui.analysis.overview.findings import Finding, limit_text
from relgui.analysis.overview.leading import at_a_glance, leading_figures
from relgui.analysis.question import question_of
from relgui.analysis.solve import Solution, outage_measures, solve
from relgui.analysis.systems import open_system
from relgui.analysis.uncertainty.spread import AIM, STATISTICS, TITLES, Spread
from relgui.cli.options import add_model_arguments, add_uncertainty_argument, measures_of, project_of, times_of
from relgui.cli.streams import aligned
from relgui.core.display import THIN_SPACE, number_text, probability_text, with_unit
from relgui.core.result import Floats, Result
from relgui.model.project import Project
from relgui.system.system import System

DIGITS = 9
MOST_COLUMNS = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add_uncertainty_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--methods", action="store_true", help="add to the JSON how each measure was obtained")
    parser.epilog = f"measures: {', '.join(MEASURES)}"


def run(options: argparse.Namespace) -> None:
    project = project_of(options)
    measures, times = measures_of(options), times_of(options, project)
    solution = solve(
        project,
        options.diagram,
        measures,
        times,
        options.against,
        table=("curve", "curves"),
        uncertainty=options.uncertainty,
    )
    for warning in [*solution.warnings, *(_on_missing(solution) if options.json else ())]:
        print(f"relgui: warning: {warning}", file=sys.stderr)
    if options.json:
        print(as_json(solution, options.methods))
    elif measures is None:
        print(_usual_text(open_system(project, solution.diagram), solution))
    else:
        print(as_text(solution) + _on_repair(project, solution))
    if solution.uncertainty and not options.json:
        print(f"\n{_uncertainty_text(solution)}")


def _uncertainty_text(solution: Solution) -> str:
    rows = [["Uncertainty of the inputs", *TITLES]]
    methods: dict[str, list[str]] = {}
    for name, spread in solution.uncertainty.items():
        rows += _spread_rows(MEASURES[name], spread, solution)
        methods.setdefault(f"{spread.method}, {spread.accuracy}", []).append(name)
    how = [f"Method: {method}, for {', '.join(names)}" for method, names in methods.items()]
    return "\n\n".join([aligned(rows), "\n".join(how)])


def _spread_rows(measure: Measure, spread: Spread, solution: Solution) -> Iterator[list[str]]:
    title, unit = measure.title, measure.unit_text(solution.time_unit)
    labels = [f"{title}: {key}" for key in spread.mean] if isinstance(spread.mean, dict) else [title]
    if measure.needs_times:
        labels = [f"{label} at {time_text(time, solution.time_unit)}" for label in labels for time in solution.times]
    for label, texts in zip(cycle(labels), spread.texts(measure.unit == "probability")):
        yield [with_unit(label, unit), *(text.replace(THIN_SPACE, "") for text in texts)]


def _usual_text(system: System, solution: Solution) -> str:
    """Under availability, the headline's figures come first, in a table of their own."""
    if question_of(system) == "safety":
        return _safety_text(system, solution)
    apart = outage_measures(system)
    rest = replace(
        solution,
        results={name: result for name, result in solution.results.items() if name not in apart},
        missing={name: reason for name, reason in solution.missing.items() if name not in apart},
    )
    return as_text(rest, _headline(system, solution) if apart else "") + _on_repair(system.project, rest)


def _safety_text(system: System, solution: Solution) -> str:
    """The figures of safety come first, in a table of their own."""
    names = outage_measures(system)
    first, rest = (
        replace(
            solution,
            results={name: result for name, result in solution.results.items() if (name in names) == leads},
            missing={name: reason for name, reason in solution.missing.items() if (name in names) == leads},
        )
        for leads in (True, False)
    )
    return as_text(rest, f"{as_text(replace(first, diagram=''))}\n{BAND_ALONE}") + _on_repair(system.project, rest)


def _headline(system: System, solution: Solution) -> str:
    def figures(group: Any) -> list[Finding]:
        refused = any(MEASURES[name].group == group for name in solution.missing)
        return [] if refused else group_figures(system, group)

    long_run, rows = figures("long_run"), []
    for group, key, title in leading_figures(system.traits._replace(rewards=False), "availability", long_run):
        # A(t) stands in the table by time.
        for each in (at_a_glance(one, title) for one in ([] if key == "availability" else figures(group))):
            if each.key == key:
                interval = f", 95 % interval {each.interval}" if each.interval else ""
                rows.append([title, each.text_with_unit, each.brief_method + interval])
    reasons = [f"Not available: mttff. {solution.missing['mttff']}"] if "mttff" in solution.missing else []
    table = aligned([[cell.replace(THIN_SPACE, "") for cell in row] for row in rows])
    return "\n".join(filter(None, [table, *reasons]))


def _on_missing(solution: Solution) -> list[str]:
    """A line for each reason, with the measures that it withholds."""
    names: dict[str, list[str]] = {}
    for name, reason in solution.missing.items():
        names.setdefault(reason, []).append(name)
    return [f"Not available: {', '.join(each)}. {reason}" for reason, each in names.items()]


def _on_repair(project: Project, solution: Solution) -> str:
    figures = [measure for name, measure in MEASURES.items() if measure.group and solution.results.get(name)]
    left_out = [each.name for each in figures if leaves_out_repair(each, open_system(project, solution.diagram).traits)]
    return f"\nRepair is left out of {', '.join(left_out)}." if left_out else ""


def as_json(solution: Solution, with_methods: bool) -> str:
    """A simulated measure brings its method and its band unasked."""
    results = {name: result for name, result in solution.results.items() if result is not None}
    with_methods |= any(result.method.kind == "simulated" for result in results.values())
    methods = {name: str(result.method) for name, result in results.items() if with_methods}
    bands = {name: result.band for name, result in results.items() if result.band is not None}
    members = {"times": solution.times, **{name: solution[name] for name in solution.results}}
    extras: dict[str, Any] = {"methods": methods, "bands": bands, "missing": solution.missing}
    spreads = solution.uncertainty.items()
    extras["uncertainty"] = {name: dict(zip(STATISTICS, each.statistics, strict=True)) for name, each in spreads}
    extras["uncertainty_errors"] = {name: each.error for name, each in spreads if with_methods or each.error > AIM}
    members |= {key: value for key, value in extras.items() if value}
    sys.set_int_max_str_digits(0)
    return json.dumps(_plain(members), allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, np.generic):
        return _plain(value.item())
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def as_text(solution: Solution, headline: str = "") -> str:
    sys.set_int_max_str_digits(0)
    times = [f"t ({solution.time_unit})", *(number_text(time, DIGITS) for time in solution.times)]
    columns, single, sections = [times], [], []
    methods: dict[str, list[str]] = {}
    for name, result in solution.results.items():
        measure = MEASURES[name]
        title = with_unit(measure.title, measure.unit_text(solution.time_unit))
        if name in solution.missing:
            single.append([measure.title, "not available"])
            continue
        if result is None:
            single.append([measure.title, "none" if measure.shape.startswith("formula") else "does not apply"])
            continue
        methods.setdefault(str(result.method), []).append(name)
        other = solution.results.get(measure.complement or "")
        if measure.shape == "curve":
            columns.append([title, *_cells(measure, result, other)])
        elif measure.shape == "number":
            single.append([title, *_cells(measure, result, other)])
        elif measure.shape == "count":
            single.append([title, f"{result.value:,}"])
        else:
            sections.append(f"{title}\n{_listing(measure, result.value, times)}")
    tables = [aligned(list(zip(*columns, strict=True))) if len(columns) > 1 else "", aligned(single)]
    how = [
        f"Method: {method}" + (f" for {', '.join(names)}" if len(methods) > 1 else "")
        for method, names in methods.items()
    ]
    return "\n\n".join(
        part
        for part in (solution.diagram, headline, *tables, *sections, "\n".join([*_on_missing(solution), *how]))
        if part
    )


def _number(measure: Measure, value: float, complement: float | None = None) -> str:
    if measure.unit != "probability":
        return number_text(value, DIGITS)
    return probability_text(value, complement, DIGITS).replace(THIN_SPACE, "")


def _cells(measure: Measure, result: Result[Any], complement: Result[Any] | None) -> list[str]:
    if result.band is not None:
        rows = _with_limits(result)
        opposite = _with_limits(complement)[:, [0, 2, 1]] if complement else 1 - rows
        return [_estimate(measure, row, others) for row, others in zip(rows, opposite, strict=True)]
    values = np.atleast_1d(result.value)
    others = [None] * len(values) if complement is None else np.atleast_1d(complement.value)
    return [_number(measure, value, other) for value, other in zip(values, others, strict=True)]


def _with_limits(result: Result[Any]) -> Floats:
    return np.column_stack([result.value, *(result.band or (result.value,) * 2)])


def _estimate(measure: Measure, row: Floats, complements: Floats) -> str:
    """A simulated value and its limits, to five digits or until a probability differs from 1."""
    texts = [
        probability_text(value, other, 4) if measure.unit == "probability" and other < 1e-4 else number_text(value, 5)
        for value, other in zip(row, complements, strict=True)
    ]
    return (limit_text(*row) or "{} [{}, {}]".format(*texts)).replace(THIN_SPACE, "")


def _listing(measure: Measure, value: Any, times: list[str]) -> str:
    if measure.shape == "curves":
        rows = [times, *([key, *(_number(measure, each) for each in curve)] for key, curve in value.items())]
        return aligned(list(zip(*rows, strict=True)) if len(rows) <= MOST_COLUMNS < len(times) else rows)
    if measure.shape in ("numbers", "formulas"):
        return aligned(
            [[key, each if isinstance(each, str) else _number(measure, each)] for key, each in value.items()]
        )
    if measure.shape == "sets":
        return "\n".join("{" + ", ".join(members) + "}" for members in value) or "none"
    if measure.shape == "times":
        return ", ".join(number_text(time, DIGITS) for time in value) or "none"
    return str(value)
