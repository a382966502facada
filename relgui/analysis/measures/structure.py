"""Measures of a block diagram's structure: sets and importance."""

from functools import partial
from typing import Literal

from relgui.analysis.importance import importances, part_ids, why_no_importance
from relgui.analysis.measures.measure import Measure, Query
from relgui.analysis.sets import minimal_sets, set_count
from relgui.core.result import Floats, Method, Result
from relgui.kinds.registry import kind_of

MOST_SETS_LISTED = 100_000


def _sets(kind: Literal["paths", "cuts"], query: Query) -> Result[list[list[str]]] | None:
    if not kind_of(query.diagram).has_logic:
        return None
    time = float(query.times[0]) if len(query.times) else None
    found = minimal_sets(query.project, query.diagram.name, kind, MOST_SETS_LISTED, time)
    order = "smallest" if found.time is None else "most probable"
    listed = f"{order} first" if len(found.sets) == found.count else f"only the {len(found.sets):,} {order}"
    if len(found.sets) < found.count:
        query.remarks.append(f"Of the minimal {kind}, {listed} are listed.")
    return Result([list(each.ids) for each in found.sets], Method("exact", listed))


def _count(kind: Literal["paths", "cuts"], query: Query) -> Result[int] | None:
    if not kind_of(query.diagram).has_logic:
        return None
    return Result(set_count(query.project, query.diagram.name, kind), Method("exact", "counted without listing"))


def _importance(name: str, query: Query) -> Result[dict[str, Floats]] | None:
    if why_no_importance(query.system):
        return None
    rows = getattr(importances(query.system, query.times), name)
    return Result(dict(zip(part_ids(query.system), rows, strict=True)), query.system.life().method())


def _part_count(query: Query) -> int:
    return len(part_ids(query.system)) if kind_of(query.diagram).has_logic else 0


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
