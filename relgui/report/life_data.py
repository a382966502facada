"""The data sets that a diagram's laws follow."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from relgui.analysis.life_data.plots import study_of
from relgui.analysis.life_data.summary import ESTIMATE_HEADER, estimates_of, uptime_of
from relgui.core.problems import InputError, listed
from relgui.core.typed import sentence
from relgui.edits.life_data import set_aside
from relgui.laws.table import LAWS
from relgui.model.diagram import Diagram
from relgui.model.project import Project
from relgui.report.numbers import Number
from relgui.report.parts import Heading, Paragraph, Part, listing


def life_data_parts(project: Project, diagram: Diagram) -> Iterator[Part]:
    for name in project.data_of(diagram):
        yield Heading(name, 2)
        yield from _data_set(project, name)
    parts = (vertex for each in project.used_diagrams(diagram) for vertex in each.vertices)
    laws = dict.fromkeys((getattr(part, "life", None), getattr(part, "repair", None)) for part in parts)
    for lives, repairs in (map(project.data_followed_by, pair) for pair in laws):
        if lives and repairs:
            with suppress(InputError):
                uptime = uptime_of(project.life_data[lives], project.life_data[repairs])
                yield Heading(f"{lives} with {repairs}", 2)
                yield Paragraph("\n".join(uptime.working(project.life_data[lives].time_unit)))


def _data_set(project: Project, name: str) -> Iterator[Part]:
    data = project.life_data[name]
    fits, plots, _ = study_of(data)
    if data.description:
        yield Paragraph(data.description)
    yield Paragraph(f"Source: {data.source or 'not given'}\n{fits.counts_text()}")
    if others := set_aside(project, name):
        yield Paragraph(f"Warning. These results do not use the fitted value of {listed(others)}.")
    if data.confidence and not fits.failures:
        yield Paragraph(f"{fits.bound_text(data.confidence)} This bound is used as the rate.")
    elif data.law in fits.refused:
        yield Paragraph(sentence(fits.refused[data.law]))
    for fit in (each for each in fits.fits if each.kind == data.law):
        ranking = ", ".join(f"{LAWS[each.kind].title} {each.aic:.1f}" for each in fits.fits)
        yield Paragraph(f"{LAWS[fit.kind].title} law by maximum likelihood, in {listed(data.parameters.values())}.")
        columns = estimates_of(fit, data.time_unit)
        rows = zip(
            ESTIMATE_HEADER[1:], *([Number(each, 5) for each in values] for values in columns.values()), strict=True
        )
        yield from listing(["", *columns], rows)
        yield Paragraph("\n".join([f"AIC, where lower is better: {ranking}.", *fits.cautions()]), small=True)
        yield replace(plots[fit.kind], title=f"{name}: {LAWS[fit.kind].title} probability plot")
