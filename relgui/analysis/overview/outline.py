"""Which figures and plots say something about a system."""

from dataclasses import dataclass
from functools import lru_cache

from relgui.analysis.measures.measure import Measure, time_unit_of
from relgui.analysis.system import System
from relgui.analysis.times import mission_time, whole_if_discrete
from relgui.model.project import BlockDiagram, MarkovGraph
from relgui.model.references import used_diagrams

# In a Markov graph these do include repair, as far as it leads from one up state to another.
_MARKOV_EXPLANATIONS = {
    "reliability": "The chance that the system has not yet been in a down state at time t.",
    "unreliability": "The chance that the system has been in a down state by time t.",
    "mttf": "The mean time until the first down state, from the initial state; textbooks often call it MTBF.",
}


@dataclass(frozen=True)
class Outline:
    """`ages`: reliability changes over time. `fails`: there is a way to be down at all."""

    markov: bool
    time_unit: str
    fails: bool
    ages: bool
    repairable: bool
    shorts: bool
    rewards: bool

    @property
    def timeless(self) -> bool:
        """Whether it is a diagram of plain probabilities."""
        return not (self.markov or self.ages or self.repairable)


@lru_cache(maxsize=1)
def outline_of(system: System) -> Outline:
    diagram, unit = system.diagram, time_unit_of(system.project, system.diagram)
    if isinstance(diagram, MarkovGraph):
        fails, rewards = any(not state.up for state in diagram.states), any(state.rewards for state in diagram.states)
        return Outline(True, unit, fails, fails, system.repairable, False, rewards)
    parts = [each for each in used_diagrams(system.project, diagram) if isinstance(each, BlockDiagram)]
    shorts = any(node.short_share is not None for each in parts for node in each.nodes)
    return Outline(False, unit, True, bool(system.life().scales()), system.repairable, shorts, False)


@lru_cache(maxsize=1)
def moment_of(system: System, time: float | None) -> float:
    """The time at which figures are given: this one, or else the mission time."""
    return mission_time(system) if time is None else whole_if_discrete(system, time)


def explanation_of(measure: Measure, markov: bool) -> str:
    return _MARKOV_EXPLANATIONS.get(measure.name, measure.explanation) if markov else measure.explanation
