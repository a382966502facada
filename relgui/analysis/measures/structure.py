"""Measures of a block diagram's structure: sets and importance."""

from functools import partial

from relgui.analysis.measures.measure import Measure
from relgui.core.deferred import Deferred

_sets, _count = Deferred("analysis.measures.of_structure:sets"), Deferred("analysis.measures.of_structure:count")
_importance = Deferred("analysis.measures.of_structure:importance")
_part_count = Deferred("analysis.measures.of_structure:part_count")
_of_logic = partial(Measure, applies=lambda traits: traits.parts)
MEASURES = (
    _of_logic(
        "minimal_paths", "Minimal path sets", "paths", "sets", "none",
        "The sets of blocks that keep the system up on their own, and hold no block to spare.",
        partial(_sets, "paths"),
    ),
    _of_logic(
        "minimal_cuts", "Minimal cut sets", "cuts", "sets", "none",
        "The sets of blocks whose failure brings the system down, and that hold no block to spare.",
        partial(_sets, "cuts"),
    ),
    _of_logic(
        "path_count", "Number of minimal path sets", "paths", "count", "none",
        "How many minimal path sets there are, however many are listed.",
        partial(_count, "paths"),
    ),
    _of_logic(
        "cut_count", "Number of minimal cut sets", "cuts", "count", "none",
        "How many minimal cut sets there are, however many are listed.",
        partial(_count, "cuts"),
    ),
    _of_logic(
        "birnbaum", "Birnbaum importance", "IB", "curves", "ratio",
        "How much the system's unreliability grows with the block's: the chance that the block decides the outcome.",
        partial(_importance, "birnbaum"), columns=_part_count,
    ),
    _of_logic(
        "criticality", "Criticality importance", "IC", "curves", "ratio",
        "Given that the system has failed, the chance that mending this block alone would bring it back.",
        partial(_importance, "criticality"), columns=_part_count,
    ),
    _of_logic(
        "fussell_vesely", "Fussell-Vesely importance", "FV", "curves", "ratio",
        "Given that the system has failed, the chance that a minimal cut set holding this block has failed.",
        partial(_importance, "fussell_vesely"), columns=_part_count,
    ),
    _of_logic(
        "raw", "Risk achievement worth", "RAW", "curves", "ratio",
        "The factor by which the system's unreliability grows when this block has failed.",
        partial(_importance, "raw"), columns=_part_count,
    ),
    _of_logic(
        "rrw", "Risk reduction worth", "RRW", "curves", "ratio",
        "The factor by which the system's unreliability shrinks when this block is made perfect.",
        partial(_importance, "rrw"), columns=_part_count,
    ),
)  # fmt: skip
