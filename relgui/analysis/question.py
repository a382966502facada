"""What a diagram is asked about: its first failure without repair, or its being up and down in the long run."""

import math

from relgui.core.result import Result
from relgui.core.units import HOURS
from relgui.model.diagram import Question as Question
from relgui.system.system import System, Traits

LONG_RUN = math.inf
"""The time of a result that answers the question of availability."""


def has_choice(traits: Traits) -> bool:
    """Whether the two questions have different answers: the system can go down and come up again."""
    return traits.repairable and traits.fails


def question_for(asked: Question | None, traits: Traits) -> Question:
    """The one that was chosen, or else availability. Without repair it is reliability, whatever was chosen."""
    return (asked or "availability") if has_choice(traits) else "reliability"


def question_of(system: System) -> Question:
    return question_for(system.diagram.asked, system.traits)


def chances_of(system: System, time: float) -> Result[tuple[float, float]]:
    """R and Q at a time; or, at LONG_RUN, the availability and the unavailability."""
    if time != LONG_RUN:
        return Result(system.life().chances_at(time), system.life().method())
    run = system.long_run()
    return Result(run.value[:2], run.method, run.band and (run.band[0][:2], run.band[1][:2]))


def hours_a_year(unavailability: float) -> float:
    return unavailability * float(HOURS["yr"])
