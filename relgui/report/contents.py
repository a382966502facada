"""A whole report on one diagram."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

import numpy as np

from relgui.analysis.charts import LineChart
from relgui.analysis.overview import items, plots
from relgui.analysis.overview.figures import all_findings, time_text
from relgui.analysis.overview.findings import Finding
from relgui.analysis.overview.settling import long_run_warning
from relgui.analysis.question import question_of
from relgui.analysis.systems import find_problems, open_system
from relgui.analysis.times import moment_of
from relgui.core import progress
from relgui.core.deferred import Deferred
from relgui.core.display import number_text, probability_text
from relgui.core.problems import InputError
from relgui.core.quantities import NoValueError
from relgui.core.result import Method
from relgui.core.typed import sentence
from relgui.kinds.placing import is_drawable, why_not_drawn
from relgui.kinds.registry import kind_of
from relgui.model.diagram import Diagram
from relgui.model.project import Project
from relgui.report import safety
from relgui.report.gates import gate_parts
from relgui.report.inputs import input_parts
from relgui.report.parts import MOST_ROWS, Drawn, Heading, Paragraph, Part, Report, listing
from relgui.report.structure import cause_parts, cut_set_parts, importance_parts
from relgui.report.uncertainty import uncertainty_parts
from relgui.report.working import formula_parts, step_parts
from relgui.system.model import SystemModel
from relgui.system.system import System

_UNPLOTTED = (
    plots.STACKED_STATES, "unreliability_with_repair", "mean_availability", "mean_unavailability", "expected_failures",
    "time_in_states", "reach_probabilities",
)  # fmt: skip
_SHEET_ZOOM = 0.7
_MOST_NODES_IN_FRONT = 300
"""The inputs and the drawing of a larger model fill many pages, and would bury the findings."""
_COLUMNS_A_TABLE, _MOST_COLUMNS = 5, 60
_KINDS_OF_METHOD = {
    "exact": "Exact: nothing is approximated, and only the rounding of the arithmetic remains.",
    "numerical": "Numerical: correct to the relative tolerance that is stated.",
    "simulated": "Simulated: an estimate from seeded random runs, to be read with its 95 % confidence interval.",
}


@dataclass(frozen=True)
class ReportOptions:
    """`values` is a further table, header first, of what was asked for by name or time.

    `against` is the baseline for the gains among the formulas and the steps. With `working_only` the report is the
    worked solution: the diagram, its inputs, the steps and the formulas.
    """

    steps: bool = False
    formulas: bool = False
    values: Sequence[Sequence[object]] = ()
    against: str | None = None
    working_only: bool = False
    uncertainty: bool = False


def make_report(project: Project, name: str | None, options: ReportOptions) -> Report:
    """An InputError if the diagram cannot be solved. A section that is refused says why, and the rest stands.

    While letters lack a value there are no figures, so any report is the worked solution.
    """
    diagram = project.diagram(name)
    if options.against is not None:
        project.diagram(options.against)
    working_only = options.working_only or project.letters_of(diagram)
    sections = (_working_sections if working_only else _all_sections)(project, diagram, options)
    parts: list[Part] = []
    for index, (title, section) in enumerate(sections.items()):
        progress.report(title, index / len(sections))
        if found := _as_far_as_it_goes(section):
            parts += [Heading(title), *found]
    kind = kind_of(diagram).heading or sentence(kind_of(diagram).title)
    named = f"{kind} “{diagram.name}”" if project.title not in ("", diagram.name) else kind
    return Report(project.title or diagram.name, f"{named} · {date.today().isoformat()}", parts)


def _all_sections(project: Project, diagram: Diagram, options: ReportOptions) -> dict[str, Iterable[Part]]:
    system = open_system(project, diagram.name)
    traits, used = system.traits, project.used_diagrams(diagram)
    when = "" if traits.timeless else f" at {time_text(moment_of(system, None), traits.time_unit)}"
    findings, refusals = all_findings(system)
    has_causes = traits.parts and question_of(system) != "reliability"
    sections: dict[str, Iterable[Part]] = {
        "Diagram": _diagrams(project, used, system),
        "Results": _results(system, findings, refusals, when),
        "Gates": gate_parts(system, when) if traits.tree else (),
        "Contributions": safety.contribution_parts(system) if question_of(system) == "safety" else (),
        "Causes of down time": cause_parts(project, diagram) if has_causes else (),
        "Uncertainty": uncertainty_parts(system, findings) if options.uncertainty else (),
        "Values": _values(options.values),
        "Plots": _plots(system),
        "Inputs": input_parts(project, used),
        "Life data": _life_data(project, diagram),
        "Assumptions": _assumptions(system),
        "Method": _methods(system, findings),
    }
    if traits.parts:
        sections["Minimal cut sets"] = cut_set_parts(project, diagram, when)
        sections["Importance"] = importance_parts(project, diagram, when)
    if options.formulas:
        sections["Formulas"] = formula_parts(project, diagram, options.against)
    if options.steps:
        sections["Steps"] = step_parts(project, diagram, options.against)
    if sum(len(each.vertices) for each in used) > _MOST_NODES_IN_FRONT:
        for long in ("Inputs", "Diagram"):
            sections[long] = sections.pop(long)
    return sections


def _working_sections(project: Project, diagram: Diagram, options: ReportOptions) -> dict[str, Iterable[Part]]:
    used, lacking = project.used_diagrams(diagram), []
    steps: Iterable[Part] = step_parts(project, diagram, options.against)
    try:
        open_system(project, diagram.name)
    except NoValueError as error:
        lacking = [Paragraph(sentence(NoValueError(error.names)))]
    except InputError as error:
        # A structure function needs no laws. Without even that, the steps raise the error again.
        steps, lacking = list(steps), [Paragraph(sentence(error))]
    return {
        "Diagram": _diagrams(project, used),
        "Inputs": chain(input_parts(project, used), lacking),
        "Life data": _life_data(project, diagram),
        "Values": _values(options.values),
        "Steps": steps,
        "Formulas": formula_parts(project, diagram, options.against),
    }


def _life_data(project: Project, diagram: Diagram) -> Iterator[Part]:
    if project.life_data:
        yield from Deferred("report.life_data:life_data_parts")(project, diagram)


def _as_far_as_it_goes(section: Iterable[Part]) -> list[Part]:
    parts: list[Part] = []
    try:
        parts.extend(section)
    except InputError as error:
        parts.append(Paragraph(f"Not available. {error}"))
    return parts


def _diagrams(project: Project, used: list[Diagram], system: System | None = None) -> Iterator[Part]:
    """With a `system`, the first shows its values."""
    for diagram in used:
        if diagram is not used[0]:
            yield Heading(diagram.name, 2)
        sheets = kind_of(diagram).sheets(diagram)
        zoom = _SHEET_ZOOM if len(sheets) > 1 else 1.0
        if len(sheets) > 1:
            yield Paragraph("The number in a triangle is the sheet on which that gate is drawn.", small=True)
        if not is_drawable(diagram):
            yield Paragraph(why_not_drawn(diagram))
        elif system is not None and diagram is used[0]:
            values = items.item_values(system, None)
            yield from (Drawn(diagram, values.texts, zoom=zoom, scope=system.scope, outline=each) for each in sheets)
            item = "state" if system.traits.states else "gate and event" if system.traits.tree else "block"
            caption = f"Each {item} shows its {values.meaning}."
            if isinstance(system.model, SystemModel) and any(system.model.all_groups()):
                caption += " A spare counts as running from the start, and a switch stands for its whole group."
            yield Paragraph(caption, small=True)
        else:
            yield from (Drawn(diagram, zoom=zoom, scope=project.scope(), outline=each) for each in sheets)


def _results(system: System, findings: list[Finding], refusals: list[str], when: str) -> Iterator[Part]:
    yield from safety.verdict_parts(system, findings)
    if when and system.diagram.mission_time is None:
        yield Paragraph(f"The diagram has no mission time of its own, so figures are given{when}.")
    if warning := long_run_warning(system):
        yield Paragraph(f"Warning. {warning}")
    rows = ([each.name, each.text, each.unit, each.interval, each.repair, each.brief_method] for each in findings)
    yield from listing(["Figure", "Value", "Unit", "95 % interval", "Repair", "Method"], rows, len(findings), ["Value"])
    yield from (Paragraph(f"Some figures are missing. {reason}") for reason in refusals)
    meanings = {each.explanation: each.title for each in findings}
    if meanings:
        yield Paragraph("\n".join(f"{title}: {meaning}" for meaning, title in meanings.items()), small=True)
    if system.traits.states:
        states = system.diagram.vertices
        yield Heading("State probabilities", 2)
        titles = [sentence(when.strip()), "Long run", "Chance of ending here"]
        columns: list[items.StateColumn | None] = [None, None, None]
        try:
            columns[0] = items.states_at(system, None)
        except InputError as error:
            yield Paragraph(f"Some figures are missing. {error}")
        try:
            columns[1:] = items.states_in_the_end(system) or (None, None)
        except InputError as error:
            yield Paragraph(f"Some figures are missing. {error}")
        order = list(range(len(states)))
        if len(order) > MOST_ROWS and (now := columns[0]) is not None:
            yield Paragraph("The likeliest states come first.")
            order.sort(key=lambda index: -now.values[index])
        cells = (
            [states[index].name_with_id, *(column.text(index) if column else "" for column in columns)]
            for index in order
        )
        yield from listing(["State", *titles], cells, len(states), titles)


def _values(table: Sequence[Sequence[object]]) -> Iterator[Part]:
    """A wide table is cut into several, each of which repeats the first column."""

    def text(cell: object) -> str:
        if isinstance(cell, float):
            return probability_text(cell) if 0.999 < cell < 1 else number_text(cell)
        return "" if cell is None else str(cell)

    if table and len(table[0]) == 2:
        rows = ([text(row[0]), ", ".join(map(text, row[1:]))] for row in table[1:])
        yield from listing(list(map(text, table[0])), rows, len(table) - 1)
    elif table:
        if len(table[0]) > _MOST_COLUMNS:
            raise InputError(f"A table of {len(table[0]):,} columns is too wide for a report; export it as CSV.")
        for start in range(1, len(table[0]), _COLUMNS_A_TABLE):
            cut = ([text(row[0]), *map(text, row[start : start + _COLUMNS_A_TABLE])] for row in table)
            header = next(cut)
            yield from listing(header, cut, len(table) - 1, header)


def _plots(system: System) -> Iterator[Part]:
    traits = system.traits
    for name in plots.plot_names(traits, question_of(system)):
        if name not in _UNPLOTTED:
            yield from _as_far_as_it_goes(_plot(system, name))


def _plot(system: System, name: str) -> Iterator[Part]:
    chart = plots.sampled_chart(system, plots.PlotRequest(name))
    if isinstance(chart, LineChart):
        time = moment_of(system, None)
        chart = replace(chart, marks=[(time, time_text(time, chart.x_unit))])
    yield chart


def _assumptions(system: System) -> Iterator[Part]:
    yield from map(Paragraph, system.assumptions())
    yield from map(Paragraph, safety.ASSUMPTIONS if question_of(system) == "safety" else ())
    if warnings := find_problems(system.project, system.diagram.name):
        yield Heading("Warnings", 2)
        yield from listing(["Warning"], ([each.message] for each in warnings), len(warnings))


def _methods(system: System, findings: list[Finding]) -> Iterator[Part]:
    uses: dict[Method, list[str]] = {}
    if states := system.states(np.array([moment_of(system, None)])):
        uses[states.method] = ["State probabilities"]
    for finding in findings:
        uses.setdefault(finding.result.method, []).append(finding.title)
    rows = ([sentence(method), ", ".join(titles)] for method, titles in uses.items())
    yield from listing(["Method", "Figures"], rows, len(uses))
    kinds = [meaning for kind, meaning in _KINDS_OF_METHOD.items() if any(method.kind == kind for method in uses)]
    if kinds:
        yield Paragraph("\n".join(kinds), small=True)
