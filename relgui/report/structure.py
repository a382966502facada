"""The cut sets and the importance of the parts, for a report."""

import math
from collections.abc import Iterator

from relgui.analysis.charts import BarChart
from relgui.analysis.formulas.formula import MOST_CHARACTERS_READ
from relgui.analysis.importance import importance_table
from relgui.analysis.measures.table import MEASURES
from relgui.analysis.opened_logic import logic_of
from relgui.analysis.sets import minimal_sets, single_points, structure_function
from relgui.core.display import number_text
from relgui.core.typed import sentence
from relgui.model.diagram import Diagram
from relgui.model.project import Project
from relgui.report.parts import Heading, Paragraph, Part, listing

MOST_SETS = 100
MOST_RANKED = 100
MOST_BARS = 15
_IMPORTANCES = ("birnbaum", "criticality", "fussell_vesely", "raw", "rrw")


def cut_set_parts(project: Project, diagram: Diagram, when: str) -> Iterator[Part]:
    found, names = (
        minimal_sets(project, diagram.name, "cuts", MOST_SETS),
        {node.id: node.name for node in diagram.vertices},
    )
    chance = f"Chance that all have failed{when}"
    yield Paragraph(
        "The system is down when all parts of any one set have failed. "
        "A set of one is a single point of failure, unless the part has redundancy inside it."
    )
    rows = (
        [
            str(rank),
            ", ".join(names.get(key, key) for key in each.ids),
            str(len(each.ids)),
            "" if found.time is None else found.chance_text(each),
        ]
        for rank, each in enumerate(found.sets, 1)
    )
    yield from listing(["No.", "Parts", "Size", chance], rows, found.count, ("No.", "Size", chance))
    if found.note:
        yield Paragraph(found.note, small=True)
    if single := [names[id] for id in single_points(project, diagram.name)]:
        more = f", and {len(single) - MOST_SETS:,} more" if len(single) > MOST_SETS else ""
        yield Paragraph(f"Single points of failure: {', '.join(single[:MOST_SETS])}{more}.")
    else:
        yield Paragraph("There is no single point of failure.")
    forms = zip(("By paths", "By cuts", "Its dual"), structure_function(project, diagram.name), strict=True)
    short = [f"{title}: {form}" for title, form in forms if form and len(form) <= MOST_CHARACTERS_READ]
    if short and len(logic_of(project, diagram.name).parts) > 1:
        yield Heading("Structure function", 2)
        yield from map(Paragraph, short)
        yield Paragraph(
            'A name means that the part works; + is "or" and · is "and". The dual exchanges the two.', small=True
        )


def importance_parts(project: Project, diagram: Diagram, when: str) -> Iterator[Part]:
    table, measures = importance_table(project, diagram.name), [MEASURES[name] for name in _IMPORTANCES]
    ranked = sorted(table.rows, key=lambda row: math.inf if math.isnan(row.criticality) else -row.criticality)
    yield Paragraph(
        f"How much each block matters to the unreliability{when}, the most critical first. {table.note}".strip()
    )
    titles = ["Q", *(measure.title.removesuffix(" importance") for measure in measures)]
    rows = (
        [row.name, *(number_text(getattr(row, key), 4) for key in ("unreliability", *_IMPORTANCES))] for row in ranked
    )
    yield from listing(["Block", *titles], rows, len(ranked), titles, MOST_RANKED)
    yield Paragraph("\n".join(f"{measure.title}: {measure.explanation}" for measure in measures), small=True)
    if len(top := [row for row in ranked[:MOST_BARS] if math.isfinite(row.criticality)]) > 1:
        values = [row.criticality for row in top]
        yield BarChart([row.name for row in top], values, MEASURES["criticality"].title, note=sentence(table.method))
