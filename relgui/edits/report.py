"""Keeps the plan of the report in step with the diagrams and parameters that it names."""

from collections.abc import Iterable

from msgspec.structs import replace

from relgui.model.report import ReportPlan


def following_diagram(plan: ReportPlan, old: str, new: str | None) -> ReportPlan:
    """The plan once a diagram is renamed, or for None removed. What cannot do without it goes with it."""

    def followed(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(filter(None, (new if name == old else name for name in names)))

    comparisons = [replace(each, diagrams=followed(each.diagrams)) for each in plan.comparisons]
    sweeps = [
        replace(each, diagrams=followed(each.diagrams), against=new if each.against == old else each.against)
        for each in plan.sweeps
        # A target is solved for the first diagram, so another must not take its place.
        if new or old not in (each.diagrams[0], each.against)
    ]
    kept = tuple(each for each in comparisons if new or len(each.diagrams) > 1)
    return replace(plan, diagrams=followed(plan.diagrams), comparisons=kept, sweeps=tuple(sweeps))


def following_parameter(plan: ReportPlan, old: str, new: str | None) -> ReportPlan:
    """The plan once a parameter is renamed, or for None removed with its sweeps."""
    sweeps = (
        replace(each, parameter=new) if each.parameter == old else each
        for each in plan.sweeps
        if new or each.parameter != old
    )
    return replace(plan, sweeps=tuple(sweeps))
