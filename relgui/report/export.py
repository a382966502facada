"""Writes a picture, a table, a report or another program's file, by the suffix of its name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from msgspec import structs

from relgui.analysis.charts import Chart, LineChart
from relgui.analysis.overview import plots
from relgui.analysis.overview.tables import curve_rows, summary_rows
from relgui.analysis.systems import open_system
from relgui.analysis.uncertainty.figures import banded_charts
from relgui.core.problems import InputError, shortened
from relgui.core.result import Floats
from relgui.edits.projects import with_diagram
from relgui.files.foreign.writing import MODEL_SUFFIXES, asked_for, export_model
from relgui.files.tables import write_csv
from relgui.model.project import Project
from relgui.report.contents import ReportOptions, make_report

_PICTURES, _SOLUTIONS = (".png", ".svg"), (".tex", ".md")
_REPORTS = (".pdf", ".html", *_SOLUTIONS, ".htm")
_USED_BY = {
    "plot": (*_PICTURES, ".csv"), "size": _PICTURES, "log_x": _PICTURES, "log_y": _PICTURES, "summary": (".csv",),
    "decimal_comma": (".csv",), "steps": _REPORTS, "formulas": _REPORTS,
    "uncertainty": (".csv", ".pdf", ".html", *_PICTURES, ".htm"),
}  # fmt: skip


@dataclass
class Export:
    """One file to write. The fields are the options of `relgui export`, and `run` fills `notes` and `warnings`."""

    project: Project
    path: Path
    diagram: str | None = None
    show: Sequence[str] | None = None
    times: Floats | None = None
    against: str | None = None
    plot: str | None = None
    size: tuple[int, int | None] | None = None
    log_x: bool = False
    log_y: bool = False
    summary: bool = False
    decimal_comma: bool = False
    steps: bool = False
    formulas: bool = False
    uncertainty: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def run(self) -> None:
        suffix = self.path.suffix.lower()
        if suffix not in WRITERS:
            raise InputError(f"Cannot tell what to write to '{self.path}'. End its name in {', '.join(WRITERS)}.")
        for name, suffixes in _USED_BY.items():
            if getattr(self, name) and suffix not in suffixes:
                raise InputError(f"--{name.replace('_', '-')} is for {' and '.join(suffixes[:4])} files, not {suffix}.")
        if self.times is not None and not len(self.times):
            raise InputError("--at needs at least one time.")
        WRITERS[suffix](self)

    def _write_table(self) -> None:
        if not self.summary:
            wanted = [*plots.measures_plotted(self.plot), *(self.show or ())] if self.plot else self.show
            rows = curve_rows(self.project, self.diagram, wanted, self.times, self.against, self.uncertainty)
        elif self.times is None or len(self.times) == 1:
            time = None if self.times is None else float(self.times[0])
            rows = summary_rows(self.project, self.diagram, time, uncertainty=self.uncertainty)
        else:
            raise InputError("--summary gives its figures at one time, so --at takes only one.")
        write_csv(self.path, rows, decimal_comma=self.decimal_comma)

    def _chart(self, plot: str) -> Chart:
        system = open_system(self.project, self.diagram)
        name = system.diagram.name
        if self.times is not None:
            chart = plots.chart_of(system, plot, self.times, self.against)
        elif system.traits.timeless:
            raise InputError(f"Nothing in diagram '{name}' changes over time, so there is nothing to plot.")
        else:
            chart = plots.sampled_chart(system, plots.PlotRequest(plot, log_time=self.log_x), self.against)
        if self.uncertainty:
            *_, chart = banded_charts(self.project, name, plot, chart, self.against)
        if isinstance(chart, LineChart):
            return replace(chart, title=name, log_x=self.log_x, log_y=self.log_y)
        return replace(chart, title=name, log=self.log_x or self.log_y)

    def _write_picture(self) -> None:
        diagram = self.project.diagram(self.diagram)
        if self.uncertainty and not self.plot:
            raise InputError("--uncertainty puts a band on a plot, so a picture needs --plot as well.")
        subject = self._chart(self.plot) if self.plot else diagram
        self._start_qt()
        from relgui.report.writers.pictures import drawing_of, pixels_for, sheets_of, write_sheets

        sheets = sheets_of(subject, self.project.scope())
        pixels = pixels_for(sheets[0](), *self.size) if self.size else None
        sheets = [partial(drawing_of, subject, pixels)] if self.plot else sheets
        if note := write_sheets(self.path, sheets, pixels, diagram.name):
            self.notes.append(note)

    def _write_report(self) -> None:
        project, times = self.project, self.times
        if times is not None and len(times) == 1:
            project = with_diagram(
                project, structs.replace(project.diagram(self.diagram), mission_time=float(times[0]))
            )
        asked = self.show is not None or (times is not None and len(times) > 1)
        has_numbers = not project.letters_of(project.diagram(self.diagram))
        table = (
            curve_rows(project, self.diagram, self.show, times, self.against, self.uncertainty)
            if asked and has_numbers
            else ()
        )
        options = ReportOptions(self.steps, self.formulas, table, self.against, self.path.suffix.lower() in _SOLUTIONS)
        report = make_report(project, self.diagram, replace(options, uncertainty=self.uncertainty))
        self._start_qt()
        from relgui.report.writers.reports import write_report

        for _ in write_report(self.path, report):
            pass

    def _write_model(self) -> None:
        self.notes += export_model(asked_for(self.project, self.diagram, self.show or ()), self.diagram, self.path)

    def _start_qt(self) -> None:
        try:
            from relgui.report.writers.headless import ensure_application, letters_without_font
        except ImportError as error:
            raise InputError(f"Cannot draw: {error}. `python3 start.py` names what Qt lacks.") from error
        ensure_application()
        if self.path.suffix.lower() in (".png", ".pdf", *_SOLUTIONS):
            names = (vertex.name for vertex in self.project.diagram(self.diagram).vertices)
            if missing := letters_without_font("".join([self.project.title, *names])):
                self.warnings.append(f"No installed font has '{shortened(missing)}'; boxes stand in.")


WRITERS: dict[str, Callable[[Export], None]] = {
    **dict.fromkeys(_PICTURES, Export._write_picture),
    ".csv": Export._write_table,
    **dict.fromkeys(_REPORTS, Export._write_report),
    **dict.fromkeys(MODEL_SUFFIXES, Export._write_model),
}
