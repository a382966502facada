"""Which blocks matter most."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from relgui.analysis.systems import open_system
from relgui.analysis.times import mission_time
from relgui.core.problems import InputError
from relgui.core.result import Floats, Method
from relgui.laws.bundle import Bundle
from relgui.model.project import Project
from relgui.solvers.component_system import ComponentSystem
from relgui.system.model import StandbyGroup
from relgui.system.system import System

if TYPE_CHECKING:
    from relgui.logic.sets.importance import Importances

_MOST_DECISIONS_AT_ONCE = 2000


class Importance(NamedTuple):
    """Of one part, which `ids` show on the canvas: a block with its repeats, or a switch with all its branches."""

    id: str
    name: str
    ids: tuple[str, ...]
    unreliability: float
    birnbaum: float
    criticality: float
    fussell_vesely: float
    raw: float
    rrw: float


class ImportanceTable(NamedTuple):
    """A value is NaN where it is not defined or cannot be had, and `note` then says why."""

    time: float
    unreliability: float
    rows: tuple[Importance, ...]
    method: Method
    note: str


def importance_table(project: Project, name: str | None, time: float | None = None) -> ImportanceTable:
    """At a time, by default the mission time. The rows are in the diagram's order."""
    *_, table = importance_tables(project, name, time)
    return table


def importance_tables(project: Project, name: str | None, time: float | None = None) -> Iterator[ImportanceTable]:
    """The table as it fills: on a large diagram first without Fussell-Vesely, which takes by far the longest."""
    system = open_system(project, name)
    if reason := why_no_importance(system):
        raise InputError(reason)
    time = mission_time(system) if time is None else time
    model, found = _components(system).model, importances(system, np.array([time]))
    unreliability, notes = float(found.unreliability[0]), []
    if unreliability == 0:
        notes.append("The system cannot have failed at this time, so ratios to its unreliability are not defined.")
    if any(isinstance(part.inner, StandbyGroup) for part in model.parts.values()):
        notes.append("A switch or simplex voter counts as one part, together with its branches.")
    before, after = [found.down, found.birnbaum, found.criticality], [found.raw, found.rrw]

    def table(fussell_vesely: Floats, *more_notes: str) -> ImportanceTable:
        rows = tuple(
            Importance(id, model.parts[id].name, tuple(model.parts[id].origin.ids), *values)
            for id, values in zip(part_ids(system), np.hstack([*before, fussell_vesely, *after]).tolist(), strict=True)
        )
        return ImportanceTable(time, unreliability, rows, system.life().method(), " ".join([*more_notes, *notes]))

    unknown = np.full_like(found.up, np.nan)
    if model.plan.size > _MOST_DECISIONS_AT_ONCE:
        yield table(unknown, "Fussell-Vesely is still being worked out.")
    try:
        yield table(found.fussell_vesely)
    except InputError as error:
        yield table(unknown, f"{error} Criticality is a lower bound on it.")


def why_no_importance(system: System) -> str | None:
    if not system.traits.parts:
        return "Importance is defined for the blocks of a block diagram."
    if system.traits.shorts:
        return "Importance is not defined for blocks that fail in two ways, open and short."
    if system.life().method().kind == "simulated":
        return "Importance is not worked out for a diagram that is simulated."
    return None


def part_ids(system: System) -> tuple[str, ...]:
    """What the rows of `importances` stand for."""
    return _components(system).model.structure.parts


def importances(system: System, times: Floats) -> "Importances":
    from relgui.logic.sets.importance import Importances

    model, solver = _components(system).model, _components(system).solver
    up, down, _ = Bundle([solver.life_of(model.parts[id]) for id in part_ids(system)]).curves(times)
    return Importances(model.structure, up, down)


def _components(system: System) -> ComponentSystem:
    assert isinstance(system, ComponentSystem)
    return system
