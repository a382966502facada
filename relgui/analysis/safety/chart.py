"""The saw tooth of PFD(t) over the SIL bands."""

import math
from contextlib import suppress
from itertools import pairwise

import numpy as np

from relgui.analysis.charts import LineChart, Series
from relgui.analysis.measures.safety import SIL_LIMITS
from relgui.analysis.safety.split import BANDS, time_in_bands
from relgui.analysis.times import moment_of
from relgui.core.display import number_text
from relgui.core.problems import InputError
from relgui.core.result import Floats
from relgui.core.typed import sentence
from relgui.system.system import System

_MOST_POINTS = 24_000
_BESIDE = 1e-9
_DECADES_BELOW_THE_AVERAGE = 1.5


def saw_tooth_times(system: System, times: Floats) -> Floats:
    """With both sides of every jump, and more times after each, where a logarithmic axis shows a steep rise."""
    start, stop = times[0], times[-1]
    jumps = np.unique(np.append(system.breakpoints(stop, stop / len(times), repair=True).jumps, [0.0, stop]))
    jumps = jumps[jumps <= stop][: _MOST_POINTS // 2]
    shares = np.geomspace(1e-3, 1, min(_MOST_POINTS // len(jumps) - 2, 20), endpoint=False)
    rising = (jumps[:-1, None] + np.diff(jumps)[:, None] * shares).ravel()
    times = np.unique(np.concatenate([times, jumps * (1 - _BESIDE), jumps * (1 + _BESIDE), rising]))
    return np.asarray(times[(times >= start) & (times <= stop)])


def pfd_chart(system: System, times: Floats, mission: float | None) -> LineChart:
    """The average, and each band's share of the time, are those up to the mission time."""
    result, mission = system.availability(times), moment_of(system, mission)
    band = result.band and (result.band[0].down, result.band[1].down)
    average = float(system.averages(np.array([mission])).value.down[0])
    labels = list(map(sentence, BANDS))
    with suppress(InputError):
        shares = time_in_bands(system, np.array([mission])).value
        labels = [f"{sentence(name)}: {percent_text(float(shares[name][0]))}" for name in BANDS]
    zones = [
        (low, high, label) for (high, low), label in zip(pairwise([1.0, *SIL_LIMITS, 1e-300]), labels, strict=True)
    ]
    floor = 10.0 ** math.floor(math.log10(average) - _DECADES_BELOW_THE_AVERAGE) if average > 0 else 0.0
    return LineChart(
        [Series("PFD(t)", times, result.value.down, band)], "Time", system.traits.time_unit,

        "PFD(t)", note=sentence(result.method), probability=True, log_y=True,
        levels=[(average, f"PFDavg {number_text(average, 3)}")] if average > 0 else [], zones=zones, floor=floor,
    )  # fmt: skip


def percent_text(share: float) -> str:
    """A share that is not quite none or all never reads as if it were."""
    return "< 0.1 %" if 0 < share < 1e-3 else "> 99.9 %" if 0.999 < share < 1 else f"{100 * share:.3g} %"
