"""The steps and the What if of each kind of diagram. A kind that is not listed gets the defaults."""

from typing import NamedTuple

from relgui.core.deferred import Deferred
from relgui.kinds.registry import kind_of
from relgui.model.diagram import Diagram


class Analyses(NamedTuple):
    structure_steps: Deferred = Deferred("analysis.steps.structure:structure_steps")
    reliability_steps: Deferred = Deferred("analysis.steps.blocks:reliability_steps")
    availability_steps: Deferred = Deferred("analysis.steps.availability:availability_steps")
    what_if: Deferred | None = None


ANALYSES = {
    "blocks": Analyses(what_if=Deferred("analysis.blocks.what_if:what_if")),
    "tree": Analyses(
        structure_steps=Deferred("analysis.steps.tree.structure:tree_structure_steps"),
        reliability_steps=Deferred("analysis.steps.tree.top_event:unreliability_steps"),
        availability_steps=Deferred("analysis.steps.tree.top_event:unavailability_steps"),
        what_if=Deferred("analysis.tree.what_if:tree_what_if"),
    ),
}


def analyses_of(diagram: Diagram) -> Analyses:
    return ANALYSES.get(kind_of(diagram).name, Analyses())
