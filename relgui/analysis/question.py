"""What a diagram is asked about: its first failure without repair, or its being up and down in the long run."""

import math
from typing import Literal, TypeAlias

from relgui.core.result import Result
from relgui.core.units import HOURS
from relgui.system.system import System

Question: TypeAlias = Literal["reliability", "availability"]
LONG_RUN = math.inf
"""The time of a result that answers the question of availability."""


def chances_of(system: System, time: float) -> Result[tuple[float, float]]:
    """R and Q at a time; or, at LONG_RUN, the availability and the unavailability."""
    if time != LONG_RUN:
        return Result(system.life().chances_at(time), system.life().method())
    run = system.long_run()
    return Result(run.value[:2], run.method, run.band and (run.band[0][:2], run.band[1][:2]))


def hours_a_year(unavailability: float) -> float:
    return unavailability * float(HOURS["yr"])
