"""What a diagram is asked about: its first failure without repair, or its being up and down in the long run."""

import math

from relgui.core.result import Result
from relgui.core.units import HOURS
from relgui.model.diagram import Question as Question
from relgui.system.system import System

LONG_RUN = math.inf
"""The time of a result that answers the question of availability."""


def question_of(system: System) -> Question:
    """The one that was chosen; or else availability, if it can go down and come up again."""
    return system.diagram.asked or (
        "availability" if system.traits.repairable and system.traits.fails else "reliability"
    )


def chances_of(system: System, time: float) -> Result[tuple[float, float]]:
    """R and Q at a time; or, at LONG_RUN, the availability and the unavailability."""
    if time != LONG_RUN:
        return Result(system.life().chances_at(time), system.life().method())
    run = system.long_run()
    return Result(run.value[:2], run.method, run.band and (run.band[0][:2], run.band[1][:2]))


def hours_a_year(unavailability: float) -> float:
    return unavailability * float(HOURS["yr"])
