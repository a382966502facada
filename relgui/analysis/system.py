"""What the measures ask of a diagram, whichever its kind."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from relgui.laws.breakpoints import Breakpoints, life_breakpoints
from relgui.laws.life import Life
from relgui.model.project import Diagram, Project
from relgui.model.quantities import Scope
from relgui.model.result import Floats, LongRun, Result


class UpDown(NamedTuple):
    """The chances of being up and down over time, each with its own relative accuracy."""

    up: Floats
    down: Floats


class System(ABC):
    """A diagram that is free of errors, solved part by part as it is asked. None means: does not apply."""

    def __init__(self, project: Project, diagram: Diagram) -> None:
        self.project = project
        self.diagram = diagram
        self.scope = Scope.of(project)

    @property
    def discrete(self) -> bool:
        """Whether times are whole steps."""
        return False

    @property
    @abstractmethod
    def repairable(self) -> bool:
        """Whether anything comes back to life, so that availability says more than reliability does."""

    @abstractmethod
    def life(self) -> Life:
        """The time to the first failure: of blocks without repair, of a Markov graph until its first down state."""

    @abstractmethod
    def life_with_repair(self) -> Life:
        """The time to the first system failure, while redundant parts get repaired."""

    @abstractmethod
    def availability(self, times: Floats) -> Result[UpDown]: ...

    @abstractmethod
    def long_run(self) -> Result[LongRun]: ...

    @abstractmethod
    def item_values(self, time: float) -> dict[str, tuple[float, float]]:
        """For the canvas, by id: each block's R or each state's probability at one time, with its complement."""

    @abstractmethod
    def settling_time(self) -> float | None:
        """About how long availability and state probabilities take to settle; None if they never change."""

    def breakpoints(self, stop: float, step: float, *, repair: bool) -> Breakpoints:
        """For curves up to `stop` that are drawn in steps of `step`: those with repair, or those of the life."""
        return life_breakpoints(self.life(), stop, step)

    def assumptions(self) -> list[str]:
        """Sentences for a report, on what the results take for granted."""
        return []

    def failure_modes(self, times: Floats) -> Result[tuple[Floats, Floats]] | None:
        """The chances of having failed open, and short."""
        return None

    def states(self, times: Floats) -> Result[dict[str, Floats]] | None:
        return None

    def rewards(self, times: Floats) -> Result[dict[str, Floats]] | None:
        return None

    def steady_states(self) -> Result[dict[str, float]] | None:
        return None

    def steady_rewards(self) -> Result[dict[str, float]] | None:
        return None

    def absorption(self) -> Result[dict[str, float]] | None:
        """The chance of ending in each absorbing state."""
        return None


def without_repair(life: Life, times: Floats) -> Result[UpDown]:
    """R and Q, as the availability of something that stays down once it has failed."""
    curves, band = life.curves(times), life.band(times)
    return Result(UpDown(*curves[:2]), life.method(), band and (UpDown(*band[0][:2]), UpDown(*band[1][:2])))
