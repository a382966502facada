"""`relgui export`: a picture, a table, a report or another program's file, by the suffix of its name."""

import argparse
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from relgui.analysis.charts import Chart, LineChart
from relgui.analysis.overview import plots
from relgui.analysis.overview.tables import curve_rows, summary_rows
from relgui.analysis.systems import open_system
from relgui.cli.options import add_model_arguments, measures_of, project_of, times_of
from relgui.core.problems import InputError, shortened
from relgui.edits.projects import with_diagram
from relgui.files.foreign.writing import MODEL_SUFFIXES, export_model
from relgui.files.tables import write_csv
from relgui.model.project import Project

_PICTURES, _REPORTS = (".png", ".svg"), (".pdf", ".html", ".htm")
_USED_BY = {
    "plot": (*_PICTURES, ".csv"), "size": _PICTURES, "log_x": _PICTURES, "log_y": _PICTURES, "summary": (".csv",),
    "decimal_comma": (".csv",), "steps": _REPORTS, "formulas": _REPORTS,
}  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=f"ends in {', '.join(_WRITERS)}")
    add("--plot", metavar="MEASURE", help="picture this measure's curves, not the diagram")
    add("--size", metavar="WIDTH[xHEIGHT]", help="a picture's size in pixels")
    add("--log-x", action="store_true", help="give a plot a logarithmic time axis")
    add("--log-y", action="store_true", help="give a plot a logarithmic value axis")
    add("--summary", action="store_true", help="write the table of figures as CSV, not the curves")
    add("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")
    add("--steps", action="store_true", help="add the steps of the solution to a report")
    add("--formulas", action="store_true", help="add the closed forms to a report")


def run(options: argparse.Namespace) -> None:
    suffix = options.output.suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"Cannot tell what to write to '{options.output}'. End its name in {', '.join(_WRITERS)}.")
    for name, suffixes in _USED_BY.items():
        if getattr(options, name) and suffix not in suffixes:
            raise InputError(f"--{name.replace('_', '-')} is for {' and '.join(suffixes[:3])} files, not {suffix}.")
    _WRITERS[suffix](project_of(options), options)


def _write_table(project: Project, options: argparse.Namespace) -> None:
    times, measures = times_of(options, project), measures_of(options)
    if options.summary:
        if times is not None and len(times) != 1:
            raise InputError("--summary gives its figures at one time, so --at takes only one.")
        rows = summary_rows(project, options.diagram, None if times is None else float(times[0]))
    else:
        wanted = [*plots.measures_plotted(options.plot), *(measures or ())] if options.plot else measures
        rows = curve_rows(project, options.diagram, wanted, times, options.against)
    write_csv(options.output, rows, decimal_comma=options.decimal_comma)


def _chart(project: Project, options: argparse.Namespace) -> Chart:
    system, times = open_system(project, options.diagram), times_of(options, project)
    if times is None and system.traits.timeless:
        raise InputError(f"Nothing in diagram '{system.diagram.name}' changes over time, so there is nothing to plot.")
    if times is None:
        chart = plots.sampled_chart(system, plots.PlotRequest(options.plot, log_time=options.log_x), options.against)
    else:
        chart = plots.chart_of(system, options.plot, times, options.against)
    if isinstance(chart, LineChart):
        return replace(chart, title=system.diagram.name, log_x=options.log_x, log_y=options.log_y)
    return replace(chart, title=system.diagram.name, log=options.log_x or options.log_y)


def _write_picture(project: Project, options: argparse.Namespace) -> None:
    sides = re.fullmatch(r"([0-9]{1,9})(?:[x×]([0-9]{1,9}))?", options.size or "", re.IGNORECASE)
    if options.size and not sides:
        raise InputError(f"--size takes WIDTH or WIDTHxHEIGHT in pixels, not '{shortened(options.size)}'.")
    diagram = project.diagram(options.diagram)
    subject = _chart(project, options) if options.plot else diagram
    _start_drawing(project, options)
    from relgui.gui.export.pictures import drawing_of, pixels_for, write_picture

    drawing = drawing_of(subject)
    pixels = pixels_for(drawing, int(sides[1]), int(sides[2]) if sides[2] else None) if sides else None
    write_picture(options.output, drawing_of(subject, pixels) if options.plot else drawing, pixels, diagram.name)


def _write_report(project: Project, options: argparse.Namespace) -> None:
    from relgui.report.contents import ReportOptions, make_report

    times, measures = times_of(options, project), measures_of(options)
    if times is not None and len(times) == 1:
        project = with_diagram(project, structs.replace(project.diagram(options.diagram), mission_time=float(times[0])))
    asked = (measures is not None) or (times is not None and len(times) > 1)
    table = curve_rows(project, options.diagram, measures, times, options.against) if asked else ()
    report = make_report(project, options.diagram, ReportOptions(options.steps, options.formulas, table))
    _start_drawing(project, options)
    from relgui.gui.export.reports import write_report

    for _ in write_report(options.output, report):
        pass


def _write_model(project: Project, options: argparse.Namespace) -> None:
    for note in export_model(project, options.diagram, options.output):
        print(f"relgui: note: {note}", file=sys.stderr)


def _start_drawing(project: Project, options: argparse.Namespace) -> None:
    try:
        from relgui.gui.export.headless import ensure_application, letters_without_font
    except ImportError as error:
        raise InputError(f"Cannot draw: {error}. `python3 start.py` names what Qt lacks.") from error
    ensure_application()
    if options.output.suffix.lower() in (".png", ".pdf"):
        names = (vertex.name for vertex in project.diagram(options.diagram).vertices)
        if missing := letters_without_font("".join([project.title, *names])):
            print(f"relgui: warning: No installed font has '{shortened(missing)}'; boxes stand in.", file=sys.stderr)


_WRITERS: dict[str, Callable[[Project, argparse.Namespace], None]] = {
    **dict.fromkeys(_PICTURES, _write_picture),
    ".csv": _write_table,
    **dict.fromkeys(_REPORTS, _write_report),
    **dict.fromkeys(MODEL_SUFFIXES, _write_model),
}
