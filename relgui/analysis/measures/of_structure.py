"""How the measures of structure are worked out."""

from typing import Literal

from relgui.analysis.importance import importances, part_ids, why_no_importance
from relgui.analysis.measures.measure import Query
from relgui.analysis.sets import minimal_sets, set_count
from relgui.core.result import Floats, Method, Result
from relgui.kinds.registry import kind_of

MOST_SETS_LISTED = 100_000


def sets(kind: Literal["paths", "cuts"], query: Query) -> Result[list[list[str]]] | None:
    if not kind_of(query.diagram).has_logic:
        return None
    time = float(query.times[0]) if len(query.times) else None
    found = minimal_sets(query.project, query.diagram.name, kind, MOST_SETS_LISTED, time)
    order = "smallest" if found.time is None else "most probable"
    listed = f"{order} first" if len(found.sets) == found.count else f"only the {len(found.sets):,} {order}"
    if len(found.sets) < found.count:
        query.remarks.append(f"Of the minimal {kind}, {listed} are listed.")
    return Result([list(each.ids) for each in found.sets], Method("exact", listed))


def count(kind: Literal["paths", "cuts"], query: Query) -> Result[int] | None:
    if not kind_of(query.diagram).has_logic:
        return None
    return Result(set_count(query.project, query.diagram.name, kind), Method("exact", "counted without listing"))


def importance(name: str, query: Query) -> Result[dict[str, Floats]] | None:
    if why_no_importance(query.system):
        return None
    rows = getattr(importances(query.system, query.times), name)
    return Result(dict(zip(part_ids(query.system), rows, strict=True)), query.system.life().method())


def part_count(query: Query) -> int:
    return len(part_ids(query.system)) if kind_of(query.diagram).has_logic else 0
