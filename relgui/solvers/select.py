"""The choice of method: for each question, the methods in the order in which they are tried.

A method takes its subject and the solver. It gives a solution, or None if it is not meant for such a subject. Or it
raises a NotCoveredError that says why it fails on this one. What no method covers is simulated, for the last reason.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from relgui.laws.life import Life
from relgui.solvers import first_failure, independent, open_short
from relgui.solvers.monte_carlo.lives import SimulatedFirstFailure, SimulatedLife
from relgui.solvers.monte_carlo.process import SimulatedProcess
from relgui.solvers.process import Process, WithFallback, with_copies
from relgui.solvers.renewal.equation import by_renewal
from relgui.solvers.solver import NotCoveredError, Solver, not_simulated
from relgui.solvers.standby.convolved import by_convolution
from relgui.solvers.standby.simplex import simplex_life
from relgui.solvers.state_space import lives, processes
from relgui.system.model import Component, SystemModel

Subject = TypeVar("Subject")
Solution = TypeVar("Solution")
_ASKED_FOR = "as asked"

INNER_LIFE = (independent.sub_diagram_life, lives.graph_life, simplex_life, lives.standby_life, by_convolution)
"""One copy of a component that has something inside it, without repair."""
MODEL_LIFE = (open_short.open_and_short, independent.plan_life)
UNIT_PROCESS = (
    independent.sub_diagram_process,
    independent.unrepaired,
    independent.two_states,
    processes.unit_on_chain,
    by_renewal,
)
"""One copy of a component, with repair."""
MODEL_PROCESS = (independent.plan_process, processes.shared_crews)
FIRST_FAILURE = (first_failure.by_stages,)


class BestMethods(Solver):
    def unit_life(self, part: Component) -> Life:
        if part.life is not None:
            return part.life.distribution
        return self.once(("life", part.inner), lambda: self._inner_life(part))

    def model_life(self, model: SystemModel) -> Life:
        return self._first(MODEL_LIFE, model)

    def process_of(self, part: Component) -> Process:
        return self.once(("process", part), lambda: with_copies(self._first(UNIT_PROCESS, part), part))

    def model_process(self, model: SystemModel) -> Process:
        return self._first(MODEL_PROCESS, model)

    def system_life(self, model: SystemModel) -> Life:
        """Of the solved diagram. If any part of it is simulated, so is the whole, which gives it a true band."""
        try:
            return not_simulated(self.model_life(_unless_asked(model)))
        except NotCoveredError as reason:
            return SimulatedLife(model, self, str(reason))

    def system_first_failure(self, model: SystemModel) -> Life:
        try:
            return not_simulated(self._first(FIRST_FAILURE, _unless_asked(model)))
        except NotCoveredError as reason:
            return SimulatedFirstFailure(model, self, str(reason))

    def system_process(self, model: SystemModel) -> Process:
        try:
            process = self.model_process(_unless_asked(model))
        except NotCoveredError as reason:
            return SimulatedProcess(model, self, str(reason))
        return WithFallback(process, lambda reason: SimulatedProcess(model, self, reason))

    def _inner_life(self, part: Component) -> Life:
        if isinstance(part.inner, SystemModel) and part.inner.simulate:
            return SimulatedLife(part.inner, self, _ASKED_FOR)
        try:
            return self._first(INNER_LIFE, part)
        except NotCoveredError as reason:
            return SimulatedLife(part.alone(), self, str(reason))

    def _first(self, methods: Sequence[Callable[[Subject, Solver], Solution | None]], subject: Subject) -> Solution:
        reason = NotCoveredError("no method covers it")
        for method in methods:
            try:
                if (solution := method(subject, self)) is not None:
                    return solution
            except NotCoveredError as refusal:
                reason = refusal
        raise reason


def _unless_asked(model: SystemModel) -> SystemModel:
    if model.simulated:
        raise NotCoveredError(_ASKED_FOR)
    return model
