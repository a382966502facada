"""Measures of what is due to each common-cause group."""

from functools import partial

from relgui.analysis.measures.measure import Measure
from relgui.core.deferred import Deferred

_by_group = partial(Measure, group="causes", columns=Deferred("analysis.cause_shares:group_count"))
MEASURES = (
    _by_group(
        "common_cause_share", "Share of unreliability due to a common cause", "", "curves", "ratio",
        "The share of the unreliability that would go if the group's members never failed together.",
        Deferred("analysis.cause_shares:of_unreliability"),
        applies=lambda traits: traits.causes, shown_in=("solve",), each="Share of Q due to {}",
    ),
    _by_group(
        "steady_common_cause_share", "Share of down time due to a common cause", "", "numbers", "ratio",
        "The share of the long run's down time that would go if the group's members never failed together.",
        Deferred("analysis.cause_shares:of_steady_unavailability"),
        applies=lambda traits: traits.causes and traits.repairable and not traits.tested, question="availability",
        shown_in=("solve",), each="Share of down time due to {}",
    ),
    _by_group(
        "pfd_common_cause_share", "Share of PFDavg due to a common cause", "", "curves", "ratio",
        "The share of the average unavailability up to time t that would go if the group's members never failed "
        "together.",
        Deferred("analysis.cause_shares:of_mean_unavailability"),
        applies=lambda traits: traits.causes and traits.tested, question="availability", of_safety=True,
        shown_in=("solve",), each="Share of PFDavg due to {}",
    ),
)  # fmt: skip
