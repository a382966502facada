"""A process's averages and expected failures from time 0 on, by quadrature between its breakpoints."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from relgui.core.result import Floats, Result, weakest
from relgui.laws.running_integrals import INSTANT, Integrand, NotConvergedError, as_shares, integrals_up_to
from relgui.solvers.modes import Modes
from relgui.solvers.periodic import common_period
from relgui.solvers.schedules import Schedule
from relgui.solvers.solver import NotCoveredError

if TYPE_CHECKING:
    from relgui.solvers.process import Process

_FEWEST_PERIODS, _MANY_TESTS = 16, 500
_INSTANTS_AT_ONCE = 500


def averages(process: "Process", times: Floats) -> Result[Floats]:
    """The shares of time up and down, a row each."""

    def up_and_down(modes: Modes) -> Floats:
        return np.array([modes.working, modes.down])

    chances = _rows(process.at, up_and_down)
    totals = _by_periods(process, times, lambda ends: _integrals(process, chances, ends), up_and_down)
    return as_shares(totals, chances)


def expected_failures(process: "Process", times: Floats) -> Result[Floats]:
    """The integral of the failure flow, plus the failures that come at certain instants."""

    def flow_and_down(modes: Modes) -> Floats:
        # A narrow peak of the flow can slip between the points, but not the step that it leaves in U.
        return np.array([modes.flow, modes.down])

    def totals(ends: Floats) -> Result[Floats]:
        result = _integrals(process, _rows(process.with_flows, flow_and_down), ends)
        result.value[0] += _failures_at_jumps(process, ends, result.value[0])
        return result

    result = _by_periods(process, times, totals, flow_and_down)
    return Result(result.value[0], result.method)


def _rows(modes_at: Callable[[Floats], Result[Modes]], pick: Callable[[Modes], Floats]) -> Integrand:
    def curves(times: Floats) -> Result[Floats]:
        result = modes_at(times)
        return Result(pick(result.value), result.method)

    return curves


def first_edges(process: "Process", stop: float) -> Floats:
    """The breakpoints for an integral of its curves from 0 to `stop`."""
    edges = np.concatenate(process.breakpoints(stop))
    return _all_schedules(process).graded(np.unique(np.append(edges, [0.0, stop]))) if process.scheduled else edges


def _integrals(process: "Process", curves: Integrand, times: Floats) -> Result[Floats]:
    edges = first_edges(process, float(times.max(initial=0.0)))
    try:
        return integrals_up_to(curves, times, edges)
    except NotConvergedError as error:
        raise NotCoveredError("its curve changes too often or too sharply to be integrated") from error


def _all_schedules(process: "Process") -> Schedule:
    return Schedule.joined([cycle for cycle in process.cycles if isinstance(cycle, Schedule)])


def _failures_at_jumps(process: "Process", times: Floats, flowing: Floats) -> Floats:
    """Up to each time, and at it. The system counts as up before time 0."""
    ends = times * (1 + INSTANT / 2)
    jumps = np.unique(np.append(0.0, process.breakpoints(float(times.max(initial=0.0))).jumps))
    jumps = jumps[(np.diff(jumps, prepend=-1.0) > INSTANT * jumps) & (jumps <= ends.max(initial=0.0))]
    runs = np.array_split(jumps, 1 + len(jumps) // _INSTANTS_AT_ONCE)
    before, after, worst, best = np.hstack([process.across(run).value.down.reshape(4, -1) for run in runs])
    # Where one block fails as another comes back, the chance that an outage begins lies between these two.
    least, most = (after - before).clip(0), np.minimum(worst - before, after - best).clip(0)
    least[0] = most[0] = after[0]
    passed = np.searchsorted(jumps, ends, side="right") - 1
    failures, doubt = np.cumsum(least)[passed], np.cumsum(most - least)[passed]
    if np.any(doubt > 1e-10 * (failures + flowing)):
        raise NotCoveredError("a block fails in the very instant in which another is restored")
    return failures


def _by_periods(
    process: "Process", times: Floats, totals: Callable[[Floats], Result[Floats]], pick: Callable[[Modes], Floats]
) -> Result[Floats]:
    """What `totals` gives. Once a periodic process has reached its long run, the later periods are not followed."""
    if not process.cycles:
        return totals(times)
    period = common_period(cycle.period for cycle in process.cycles)
    stop = float(times.max(initial=0.0))
    # Where tests are many, it pays to look for the long run early.
    fewest, gain = (4, 2) if _all_schedules(process).count(stop) > _MANY_TESTS else (_FEWEST_PERIODS, 4)
    horizon = period * max(fewest, 2 * math.ceil(Fraction(process.settling_time() or 0.0) / period))
    with suppress(NotCoveredError):
        while gain * horizon < stop:
            run, folded = process.long_run(), times.copy()
            late = times > float(horizon)
            folded[late] = [float(horizon + Fraction(time * (1 + 1e-15)) % period) for time in times[late].tolist()]
            result = totals(np.append(folded, [float(horizon / 2), float(horizon)]))
            rates, (half, whole) = pick(run.value), result.value[:, -2:].T
            method = weakest([result.method, run.method])
            if np.all(np.abs(whole - half - rates[:, 0] * float(horizon / 2)) <= (method.tolerance or 0.0) * whole):
                return Result(result.value[:, :-2] + rates * (times - folded), method)
            horizon *= 4
    return totals(times)
