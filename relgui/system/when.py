"""What a chance is given for: a time without repair, the long run, or the average from 0 to a time."""

import math
from dataclasses import dataclass
from typing import TypeAlias

LONG_RUN = math.inf
"""The time of a result that answers the question of availability."""


@dataclass(frozen=True)
class UpTo:
    """The average from 0 to `time`, with repair and tests. It answers the question of safety."""

    time: float


When: TypeAlias = float | UpTo
