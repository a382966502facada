"""A report's section on how the results vary with the uncertain inputs."""

from collections.abc import Iterator

from relgui.analysis.overview import plots
from relgui.analysis.overview.findings import Finding
from relgui.analysis.overview.leading import at_a_glance, leading_figures
from relgui.analysis.question import question_of
from relgui.analysis.times import moment_of
from relgui.analysis.uncertainty.figures import SHARE_MEANING, banded_charts, figure_spreads
from relgui.analysis.uncertainty.inputs import inputs_of
from relgui.analysis.uncertainty.spread import TITLES, rounded_text
from relgui.report.parts import Heading, Paragraph, Part, listing
from relgui.system.system import System

_MEANING = (
    "The figures above use each parameter's value. Here the uncertain parameters are drawn from their laws, and nine "
    "draws in ten lie between the 5 % and the 95 % points. This is not the sampling error of a simulation."
)


def uncertainty_parts(system: System, findings: list[Finding]) -> Iterator[Part]:
    project, name, question = system.project, system.diagram.name, question_of(system)
    leading = [
        finding if question == "reliability" else at_a_glance(finding, title)
        for _, key, title in leading_figures(system.traits, question, findings)
        for finding in findings
        if finding.key == key
    ]
    *_, spreads = figure_spreads(project, name, moment_of(system, None), leading)
    yield Paragraph(_MEANING)
    rows = [
        [each.finding.name, each.finding.text, *each.texts, each.finding.unit, each.method] for each in spreads.found
    ]
    yield from listing(["Figure", "Value", *TITLES, "Unit", "Method"], rows, len(rows), ["Value", *TITLES])
    for finding, reason in zip(leading, spreads.figures, strict=True):
        if isinstance(reason, str):
            yield Paragraph(f"No uncertainty is given for {finding.name}. {reason}")
    yield from map(Paragraph, spreads.remarks)
    yield Heading("Uncertain inputs", 2)
    inputs = inputs_of(project, [system.diagram])
    rows = [
        [parameter, each.law, *map(rounded_text, (system.scope.value(parameter), *ends))]
        for each in inputs
        for parameter, ends in each.intervals(system.scope).items()
    ]
    yield from listing(["Parameter", "Law", "Value", "5 %", "95 %"], rows, len(rows), ["Value", "5 %", "95 %"])
    if len(inputs) > 1 and spreads.found:
        yield Heading("Causes of the spread", 2)
        titles = [each.finding.title for each in spreads.found]
        ranked = spreads.found[0].ranking().labels
        rows = [[title, *(f"{100 * each.shares[title]:.0f} %" for each in spreads.found)] for title in ranked]
        yield from listing(["Input", *titles], rows, len(rows), titles)
        yield Paragraph(SHARE_MEANING, small=True)
    if plotted := plots.requested_plot(system, plots.PlotRequest()):
        *_, chart = banded_charts(project, name, *plotted)
        yield chart
