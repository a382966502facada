"""Results by part where tests make the long run periodic.

At any one moment of the period, the parts are independent. So each result is worked out there, and then averaged.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from relgui.core.result import Floats, Result
from relgui.solvers.by_part.parts import is_lone_group, opened_up, perfect
from relgui.solvers.modes import Modes
from relgui.solvers.process import Process
from relgui.solvers.schedules import Given, Rule
from relgui.solvers.solver import NotCoveredError, Solver
from relgui.system.model import Component, SystemModel

_VALUES_AT_ONCE = 400_000


def averaging(model: SystemModel, solver: Solver, opened: bool) -> tuple[Modes, Rule] | None:
    """The long run and its rule. None unless there are tests, and every level that has some is independent."""

    def independent(level: SystemModel) -> bool:
        insides = (opened_up(part, opened) for part in level.parts.values())
        return not (is_lone_group(level) or level.dependent) and all(independent(e) for e in insides if e and e.tests)

    with suppress(NotCoveredError):
        if model.tests and model.coherent and not model.simulated and independent(model):
            process = solver.once(("process", model), lambda: solver.model_process(model))
            return process.over_schedules if process.scheduled else None
    return None


def run_length(parts: int) -> int:
    """How many moments are taken at once."""
    return max(_VALUES_AT_ONCE // max(parts, 1), 1)


class Moments:
    """Some moments of the long run. Arrays end with an axis for them."""

    def __init__(self, solver: Solver, given: Given) -> None:
        self._solver, self._given, self._known = solver, given, dict[Process, Result[Modes]]()

    def modes(self, part: Component) -> Modes:
        if (process := self._solver.process_of(part)) not in self._known:
            self._known[process] = process.long_run_given(self._given, self._known)
        return self._known[process].value

    def if_perfect(self, part: Component) -> Modes:
        """It may still be out for its tests, at the same moments."""
        process, given = self._solver.process_of(perfect(part)), self._given
        if process.scheduled and (own := self._solver.process_of(part).cycles[0]) in given:
            given = {process.cycles[0]: given[own]}
        return process.long_run_given(given, {}).value

    def effects(self, model: SystemModel, opened: bool, untested: Callable[[SystemModel], Floats]) -> Floats:
        """By single part, the four `Effects` and the chance that a cut with the part is down.

        `untested` gives those five for a level that has no tests.
        """
        parts = [model.parts[key] for key in model.structure.parts]
        up, down = np.array([(each.working, each.down) for each in map(self.modes, parts)]).swapaxes(0, 1)
        # Loads networkx, which the window has no use for.
        from relgui.solvers.by_part.entries import EntryImportances

        level, whole, rows = EntryImportances(model, up, down), model.plan.chances(up, down)[1], []
        in_cuts = np.where(whole > 0, level.fussell_vesely * whole, 0.0)
        for row, entry in enumerate(model.entries().values()):
            own, slope = level.down[row], level.birnbaum[row]
            if len(entry) > 1:
                best = self._whole_with(model, {part.id: self.if_perfect(part) for part in entry})
                worst = level.if_perfect[row] + slope
                rows.append(np.array([[own, best, whole - best, worst - best, own * np.nan]]))
                continue
            if (inside := opened_up(entry[0], opened)) is None:
                out = self.if_perfect(entry[0]).down
                inner = np.array([[own, out, own - out, 1 - out, own]])
            else:
                inner = self.effects(inside, opened, untested) if inside.tests else untested(inside)[:, :, None]
            owns, left, saved, birnbaum, cuts = (inner + np.zeros_like(own)).swapaxes(0, 1)
            cuts = in_cuts[row] * np.divide(cuts, own, out=np.zeros_like(cuts), where=own > 0)
            rows.append(
                np.stack([owns, level.if_perfect[row] + slope * left, slope * saved, slope * birnbaum, cuts], 1)
            )
        return np.concatenate(rows)

    def _whole_with(self, model: SystemModel, changed: dict[str, Modes]) -> Floats:
        modes = [changed.get(key) or self.modes(model.parts[key]) for key in model.plan.parts]
        return model.plan.chances(np.array([each.working for each in modes]), np.array([each.down for each in modes]))[
            1
        ]
