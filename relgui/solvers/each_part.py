"""The figure that each drawn part shows on the canvas."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import isinf

import numpy as np

from relgui.core.deferred import Deferred
from relgui.core.problems import InputError
from relgui.core.result import Result
from relgui.logic.rows import Rows, with_rows
from relgui.solvers.process import Process
from relgui.solvers.solver import NotCoveredError, Solver
from relgui.system.model import Component, StandbyGroup, SystemModel
from relgui.system.system import Chances

_joint_chain = Deferred("solvers.by_part.joint_chain:JointChain")
_MOST_GROUPS, _MOST_IN_A_GROUP = 20, 6
"""The values on the canvas must follow an edit at once."""


def by_item(
    model: SystemModel, solve: Callable[[Component], Result[Chances] | None], *, apart: bool = False
) -> dict[str, Result[Chances]]:
    """By drawn id. A switch shows its whole group, and a block in a branch what it would do running from time 0.

    A member of a common-cause group has its shared failures too, unless its hidden parts are given `apart`.
    """
    known: dict[Component, Result[Chances] | None] = {}
    values: dict[str, Result[Chances]] = {}
    parts = [part for part in model.drawn_parts() if not (model.simulated and isinstance(part.inner, SystemModel))]
    for part in parts if apart else [*(part for part in parts if part.cause is None), *_whole_members(model)]:
        if part not in known:
            known[part] = solve(part)
        if (result := known[part]) is not None:
            alone = isinstance(part.inner, StandbyGroup) or part.cause is not None
            values |= dict.fromkeys([part.id] if alone else part.origin.ids, result)
    return values


def _whole_members(model: SystemModel) -> Iterator[Component]:
    """Each member as a sub-diagram of its own parts and its sets."""
    for owns, sets in _members(model):
        first = owns[0]
        assert first.cause is not None
        rows = [[own.id, *(each.id for each in sets if len(owns) == 1 or own.id in _names(each))] for own in owns]
        structure = with_rows(first.alone().structure, {first.id: Rows(rows, first.cause.need)})
        inner = SystemModel(structure, {part.id: part for part in (*owns, *sets)})
        yield Component(first.origin, inner=replace(inner, crew_limit=model.crews, first_come=model.first_come))


def _members(model: SystemModel) -> list[tuple[list[Component], list[Component]]]:
    """For each block in a common-cause group, its own parts and its sets."""
    found: dict[str, tuple[list[Component], list[Component]]] = {}
    for part in {part.id: part for part in model.drawn_parts() if part.cause}.values():
        for block in part.cause.blocks if part.cause else ():
            found.setdefault(block, ([], []))[part.is_set].append(part)
    return [(owns, sets) for owns, sets in found.values() if owns]


def _names(part: Component) -> tuple[str, ...]:
    return part.cause.members if part.cause else ()


def part_reliability(solver: Solver, time: float, part: Component) -> Result[Chances]:
    life = solver.life_of(part)
    band = life.band(np.array([time])) if life.method().kind == "simulated" else None
    low, high = [(float(end.reliability[0]), float(end.unreliability[0])) for end in band] if band else (None, None)
    return Result(life.chances_at(time), life.method(), (low, high) if low and high else None)


def part_availability(solver: Solver, model: SystemModel, time: float, part: Component) -> Result[Chances] | None:
    """With the crews of `model` to itself; in the long run if the time is infinite. None if that cannot be had."""
    try:
        process = _with_all_crews(solver, model, part)
        result = process.long_run() if isinf(time) else process.at(np.array([time]))
    except (NotCoveredError, InputError):
        return None
    return result.map(lambda modes: (float(modes.working[0]), float(modes.down[0])))


def _with_all_crews(solver: Solver, model: SystemModel, part: Component) -> Process:
    if model.crews is not None and sum(user.copies for user in part.crew_users) > model.crews:
        return solver.model_process(replace(part.alone(), crew_limit=model.crews, first_come=model.first_come))
    return solver.process_of(part)


def part_average(solver: Solver, model: SystemModel, time: float, part: Component) -> Result[Chances] | None:
    """Likewise its shares of time up and down from 0 on. None if they cannot be had exactly."""
    try:
        result = _with_all_crews(solver, model, part).averages(np.array([time]))
    except (NotCoveredError, InputError):
        return None
    return None if result.band else Result((float(result.value[0, 0]), float(result.value[1, 0])), result.method)


def in_their_groups(solver: Solver, model: SystemModel) -> dict[str, Result[Chances]]:
    """By drawn id, the long run of the blocks in small standby groups, counting the time for which they wait."""
    groups = [part for part in model.parts.values() if isinstance(part.inner, StandbyGroup) and part.repairable]
    values: dict[str, Result[Chances]] = {}
    members = {owns[0].id: [*owns, *sets] for owns, sets in _members(model) if len(owns) == 1}
    for group in groups if len(groups) <= _MOST_GROUPS and not model.simulated else ():
        if len(group.set_keys) > _MOST_IN_A_GROUP:
            continue
        alone = replace(group.alone(), crew_limit=model.crews, first_come=model.first_come)
        blocks = [part for part in alone.drawn_parts() if not (isinstance(part.inner, StandbyGroup) or part.is_set)]
        if not all(part.is_unit for part in blocks) or sum(part.copies for part in blocks) > _MOST_IN_A_GROUP:
            continue
        with suppress(NotCoveredError):
            chain = _joint_chain(alone, alone.parts, solver)
            for part in (part for part in blocks if part.cause is None or part.id in members):
                down = chain.any_down([(each.id,)] for each in members.get(part.id, [part]))
                values |= dict.fromkeys(part.origin.ids, Result((1 - down, down), chain.method))
    return values
