"""A diagram with redundancy added, and what that gains."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from relgui.analysis.question import Question, hours_a_year
from relgui.analysis.solve import Solution, solve
from relgui.core.display import number_text, probability_text
from relgui.core.problems import InputError
from relgui.core.result import weakest
from relgui.core.units import unit_factor
from relgui.kinds.blocks.edits.redundancy import Style, add_redundancy
from relgui.kinds.blocks.kind import block_diagram
from relgui.model.diagram import ItemKey
from relgui.model.project import Project


class Variant(NamedTuple):
    project: Project
    name: str
    effect: str = ""


def variant(
    project: Project,
    original: str,
    name: str,
    keys: Collection[ItemKey],
    style: Style,
    counts: int | Mapping[str, int],
    question: Question = "reliability",
) -> Iterator[Variant]:
    """The edited project at once, and then again with its effect. Under another `name`, the original stays."""
    diagram = block_diagram(project, original, "Adding redundancy")
    # The original's notes describe the original.
    start = diagram if name == original else replace(diagram, name=name, notes=())
    edited = add_redundancy(project, start, keys, style, counts)
    yield Variant(edited, name)
    figures, lines = _EFFECTS[question]
    try:
        before = solve(project, original, figures)
        after = solve(edited, name, figures, before.times)
    except InputError as error:
        yield Variant(edited, name, f"The effect cannot be shown. {error}")
        return
    effect = lines(before, after)
    method = weakest(result.method for each in (after, before) if (result := each.results[figures[0]]))
    yield Variant(edited, name, "\n".join(effect if method.kind == "exact" else [*effect, f"Method: {method}"]))


def _on_reliability(before: Solution, after: Solution) -> list[str]:
    chances = [probability_text(each["reliability"][0], each["unreliability"][0]) for each in (before, after)]
    at = f"({number_text(before.times[0])} {before.time_unit})" if before.times[0] else ""
    lines = [f"R{at}: {chances[0]} → {chances[1]}"]
    if before["mttf"] != after["mttf"]:
        lines.append(f"MTTF: {number_text(before['mttf'])} → {number_text(after['mttf'])} {before.time_unit}")
    return lines


def _on_availability(before: Solution, after: Solution) -> list[str]:
    def change(text: Callable[[Solution], str]) -> str:
        return f"{text(before)} → {text(after)}"

    year = float(unit_factor("yr", before.time_unit))
    return [
        f"Down time: {change(lambda each: number_text(hours_a_year(each['steady_unavailability']), 4))} hours a year",
        f"Outages: {change(lambda each: number_text(each['failure_frequency'] * year, 4))} a year",
        f"A: {change(lambda each: probability_text(each['steady_availability'], each['steady_unavailability']))}",
    ]


_EFFECTS = {
    "reliability": (("reliability", "unreliability", "mttf"), _on_reliability),
    "availability": (("steady_availability", "steady_unavailability", "failure_frequency"), _on_availability),
}
