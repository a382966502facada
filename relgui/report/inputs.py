"""Everything that was entered, as it was typed and as it was read."""

from collections.abc import Iterator

from relgui.core.units import TIME_UNIT_NAMES
from relgui.kinds.registry import kind_of
from relgui.laws.entered import entered_text
from relgui.model.diagram import Diagram
from relgui.model.project import Project
from relgui.report.parts import Heading, Paragraph, Part, listing


def input_parts(project: Project, diagrams: list[Diagram]) -> Iterator[Part]:
    scope = project.scope()
    if diagrams[0].discrete:
        yield Paragraph("Time is counted in steps.")
    else:
        yield Paragraph(f"Times are in {TIME_UNIT_NAMES[project.time_unit]}, unless another unit is written.")
    if project.parameters:
        yield Heading("Parameters", 2)
        rows = (
            [name, entered_text(value, scope) or "a letter without a value"]
            for name, value in project.parameters.items()
        )
        yield from listing(["Name", "Value"], rows, len(project.parameters))
    for diagram in diagrams:
        where = f" of {diagram.name}" if len(diagrams) > 1 else ""
        for table in kind_of(diagram).inputs(diagram, scope):
            yield Heading(f"{table.title}{where}", 2)
            yield from listing(table.header, table.rows, table.count)
            if table.remark:
                yield Paragraph(table.remark)
