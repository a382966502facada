"""The measures of a safety function, under their names in IEC 61508."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relgui.analysis.measures.measure import Measure, Query, part_of
from relgui.core.result import Floats, Result
from relgui.core.units import HOURS

SIL_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)
"""The PFDavg must be below these for SIL 1 to 4."""
_SOON = 1e-100


def sil_of(pfd: Floats) -> Floats:
    """From 0 to 4, by the probability alone."""
    return np.asarray(np.less.outer(pfd, SIL_LIMITS).sum(axis=-1), np.float64)


def _pfd_avg(query: Query) -> Result[Floats] | None:
    return part_of(query.averages, lambda shares: shares.down)


def _sil(query: Query) -> Result[Floats] | None:
    if query.time_unit == "steps" or (result := part_of(query.averages, lambda shares: sil_of(shares.down))) is None:
        return None
    if result.band is None:
        return result
    # A simulation that saw no down time shows only what its upper limit does.
    best, worst = result.band
    return Result(np.where(query.averages.value.down > 0, result.value, worst), result.method, (worst, best))


def _per_hour(query: Query, failures: Callable[[Floats], Result[Floats]]) -> Result[Floats] | None:
    """At time 0 it is the limit."""
    if query.time_unit == "steps":
        return None
    times = np.where(query.times > 0, query.times, _SOON)
    return part_of(failures(times), lambda counts: counts / (times * float(HOURS[query.time_unit])))


_safety = partial(Measure, question="availability", applies=lambda traits: traits.tested)
MEASURES = (
    _safety(
        "pfd_avg", "Average probability of failure on demand", "PFDavg", "curve", "probability",
        "The share of the time from 0 to t in which the safety function would not act: its mean unavailability.",
        _pfd_avg,
    ),
    _safety(
        "pfh", "Average frequency of dangerous failure", "PFH", "curve", "per hour",
        "The expected failures of the function from 0 to t, per hour. It counts detected and undetected failures.",
        lambda query: _per_hour(query, query.system.expected_failures),
    ),
    _safety(
        "pfh_undetected", "PFH of undetected failures", "PFHu", "curve", "per hour",
        "The PFH without the failures of the function whose last step is a failure that diagnostics find.",
        lambda query: _per_hour(query, query.system.undetected_failures),
    ),
    _safety(
        "sil", "Safety integrity level", "SIL", "curve", "level",
        "The band of the PFDavg, from 1 to 4; 0 if it is 0.1 or more. Architectural and systematic requirements are "
        "not assessed.",
        _sil,
    ),
)  # fmt: skip
