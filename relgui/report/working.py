"""The formulas and the steps of a solution, for a report."""

from collections.abc import Iterator

from relgui.analysis.formulas.sheet import formula_sheet
from relgui.analysis.steps.working import worked_steps
from relgui.model.diagram import Diagram
from relgui.model.project import Project
from relgui.report.parts import Drawn, Formula, Heading, Paragraph, Part

MOST_STEPS = 200
_STEP_ZOOM = 0.6


def formula_parts(project: Project, diagram: Diagram, against: str | None = None) -> Iterator[Part]:
    title = ""
    for formula in formula_sheet(project, diagram.name, against):
        if title != formula.title:
            yield Heading(title := formula.title, 2)
        yield Paragraph(formula.remark) if formula.remark else Formula(formula.latex)
        holds = formula.condition and f"Holds {formula.condition}."
        if remarks := " ".join(filter(None, [holds, formula.value and f"In numbers: {formula.value}"])):
            yield Paragraph(remarks, small=True)


def step_parts(project: Project, diagram: Diagram, against: str | None = None) -> Iterator[Part]:
    *_, steps = worked_steps(project, diagram.name, None, against)
    drawn = set()
    for number, step in enumerate(steps[:MOST_STEPS], 1):
        yield Heading(f"{number}. {step.title}", 2)
        if step.text:
            yield Paragraph(step.text)
        if step.latex:
            yield Formula(step.latex)
        # On paper, a diagram that a step comes back to can be found further up.
        if step.diagram is not None and (shape := (step.diagram.vertices, step.diagram.edges)) not in drawn:
            drawn.add(shape)
            yield Drawn(step.diagram, dict(step.values), lit=step.marked, zoom=_STEP_ZOOM, scope=project.scope())
    if len(steps) > MOST_STEPS:
        yield Paragraph(f"These are the first {MOST_STEPS} of {len(steps):,} steps.", small=True)
