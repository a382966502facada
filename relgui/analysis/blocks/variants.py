"""A diagram with redundancy added, and what that gains."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from relgui.analysis.solve import solve
from relgui.core.display import number_text, probability_text
from relgui.core.problems import InputError
from relgui.kinds.blocks.edits.redundancy import Style, add_redundancy
from relgui.kinds.blocks.kind import block_diagram
from relgui.model.diagram import ItemKey
from relgui.model.project import Project

_FIGURES = ("reliability", "unreliability", "mttf")


class Variant(NamedTuple):
    project: Project
    name: str
    effect: str = ""


def variant(
    project: Project, original: str, name: str, keys: Collection[ItemKey], style: Style, counts: int | Mapping[str, int]
) -> Iterator[Variant]:
    """The edited project at once, and then again with its effect. Under another `name`, the original stays."""
    diagram = block_diagram(project, original, "Adding redundancy")
    # The original's notes describe the original.
    start = diagram if name == original else replace(diagram, name=name, notes=())
    edited = add_redundancy(project, start, keys, style, counts)
    yield Variant(edited, name)
    try:
        before = solve(project, original, _FIGURES)
        after = solve(edited, name, _FIGURES, before.times)
    except InputError as error:
        yield Variant(edited, name, f"The effect cannot be shown. {error}")
        return
    chances = [probability_text(each["reliability"][0], each["unreliability"][0]) for each in (before, after)]
    at = f"({number_text(before.times[0])} {before.time_unit})" if before.times[0] else ""
    lines = [f"R{at}: {chances[0]} → {chances[1]}"]
    if before["mttf"] != after["mttf"]:
        lines.append(f"MTTF: {number_text(before['mttf'])} → {number_text(after['mttf'])} {before.time_unit}")
    if (result := after.results["reliability"]) and result.method.kind != "exact":
        lines.append(f"Method: {result.method}")
    yield Variant(edited, name, "\n".join(lines))
