"""The figure that each drawn part shows on the canvas."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import isinf

import numpy as np

from relgui.core.deferred import Deferred
from relgui.core.problems import InputError
from relgui.core.result import Result
from relgui.solvers.solver import NotCoveredError, Solver
from relgui.system.model import Component, StandbyGroup, SystemModel
from relgui.system.system import Chances

_joint_chain = Deferred("solvers.by_part.joint_chain:JointChain")
_MOST_GROUPS, _MOST_IN_A_GROUP = 20, 6
"""The values on the canvas must follow an edit at once."""


def by_item(model: SystemModel, solve: Callable[[Component], Result[Chances] | None]) -> dict[str, Result[Chances]]:
    """By drawn id. A switch shows its whole group, and a block in a branch what it would do running from time 0."""
    known: dict[Component, Result[Chances] | None] = {}
    values: dict[str, Result[Chances]] = {}
    for part in model.drawn_parts():
        if model.simulated and isinstance(part.inner, SystemModel):
            continue
        if part not in known:
            known[part] = solve(part)
        if (result := known[part]) is not None:
            values |= dict.fromkeys(part.origin.ids[: 1 if isinstance(part.inner, StandbyGroup) else None], result)
    return values


def part_reliability(solver: Solver, time: float, part: Component) -> Result[Chances]:
    life = solver.life_of(part)
    band = life.band(np.array([time])) if life.method().kind == "simulated" else None
    low, high = [(float(end.reliability[0]), float(end.unreliability[0])) for end in band] if band else (None, None)
    return Result(life.chances_at(time), life.method(), (low, high) if low and high else None)


def part_availability(solver: Solver, model: SystemModel, time: float, part: Component) -> Result[Chances] | None:
    """With the crews of `model` to itself; in the long run if the time is infinite. None if that cannot be had."""
    try:
        if model.crews is not None and sum(user.copies for user in part.crew_users) > model.crews:
            process = solver.model_process(replace(part.alone(), crew_limit=model.crews, first_come=model.first_come))
        else:
            process = solver.process_of(part)
        result = process.long_run() if isinf(time) else process.at(np.array([time]))
    except (NotCoveredError, InputError):
        return None
    value, *ends = [(float(each.working[0]), float(each.down[0])) for each in (result.value, *(result.band or ()))]
    return Result(value, result.method, (ends[0], ends[1]) if ends else None)


def in_their_groups(solver: Solver, model: SystemModel) -> dict[str, Result[Chances]]:
    """By drawn id, the long run of the blocks in small standby groups, counting the time for which they wait."""
    groups = [part for part in model.parts.values() if isinstance(part.inner, StandbyGroup) and part.repairable]
    values: dict[str, Result[Chances]] = {}
    for group in groups if len(groups) <= _MOST_GROUPS and not model.simulated else ():
        alone = replace(group.alone(), crew_limit=model.crews, first_come=model.first_come)
        blocks = [part for part in alone.drawn_parts() if not isinstance(part.inner, StandbyGroup)]
        if not all(part.is_unit for part in blocks) or sum(part.copies for part in blocks) > _MOST_IN_A_GROUP:
            continue
        with suppress(NotCoveredError):
            chain = _joint_chain(alone, alone.parts, solver)
            for part in blocks:
                down = chain.all_down(((part.id,),))[0]
                values |= dict.fromkeys(part.origin.ids, Result((1 - down, down), chain.method))
    return values
