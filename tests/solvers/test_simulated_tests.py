"""Simulated proof tests, held against closed forms and against histories that can be followed by hand."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.model.part import ProofTest
from tests.drawings import drawn
from tests.solvers.closed_forms import PAIR, constant
from tests.spared import project_of, side_by_side, simulated, unit, weibull, within_band

ALONE = "in>A>out"


@pytest.fixture(autouse=True)
def fewer_histories(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 10_000)
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.WORK", 5e7)


def proved(life, interval, repair=None, dormant=None, **test):
    return unit(life, repair, dormant, test=ProofTest(interval, **test))


def downs(project, *times):
    return simulated(project).availability(np.array(times, float)).value.down.tolist()


def holds(truth, result, field=None):
    return within_band(truth, *(getattr(each, field) if field else each for each in (result.value, *result.band)))


def saw_average(exposure):
    return 1 + math.expm1(-exposure) / exposure


def test_the_figure_at_a_test_is_that_just_before_it():
    system, times = simulated(project_of(ALONE, A=proved(2, 0.1))), np.array([0, 0.1, 0.15, 0.3, 0.30001])
    assert holds(-np.expm1(-2 * np.array([0, 0.1, 0.05, 0.1, 1e-5])), system.availability(times), "down")
    assert holds(saw_average(0.2), system.averages(np.array([0.3])), "down")
    assert holds(-3 * math.expm1(-0.2), system.expected_failures(np.array([0.3])))
    assert holds(saw_average(0.2), system.long_run(), "unavailability")
    assert holds(-10 * math.expm1(-0.2), system.long_run(), "failure_frequency")


def test_each_kind_of_failure_is_found_in_its_own_way():
    system = simulated(project_of(ALONE, A=proved(1, 1, 4, first=0.5, detected=0.5, coverage=0.6, overhaul=2)))
    detected = 1 - 0.5 / 4.5 * -math.expm1(-4.5 * 0.4)
    assert holds(detected * math.exp(-0.5 * 0.4), system.availability(np.array([0.4])), "up")
    system = simulated(project_of(ALONE, A=proved(1, 1, first=0.5, detected=0.5, coverage=0.6, overhaul=2)))
    exposures = 0.3 * np.array([0.4, 0.5, 0.2, 0.2]) + 0.2 * np.array([1.9, 2, 0.2, 0.7])
    assert holds(np.exp(-exposures), system.availability(np.array([1.9, 2, 2.2, 2.7])), "up")


def test_the_undetected_failures_leave_out_what_diagnostics_find():
    system, times = simulated(project_of(ALONE, A=proved(1, 1, detected=0.75))), np.array([2.0])
    assert holds(-2 * math.expm1(-0.25), system.undetected_failures(times))
    assert holds(-8 * math.expm1(-0.25), system.expected_failures(times))


def test_what_no_test_finds_brings_the_long_run_down():
    assert simulated(project_of(ALONE, A=proved(1, 1, coverage=0.999))).long_run().value.unavailability == 1


def test_a_test_that_finds_nothing_leaves_the_age():
    system = simulated(project_of(ALONE, A=proved(weibull(2, 1), 1)))
    new = -math.expm1(-1) * math.exp(-0.25)
    assert holds(math.exp(-2.25) + new, system.availability(np.array([1.5])), "up")


def test_a_repair_begins_at_the_test_and_goes_on_through_the_next():
    project = project_of(ALONE, A=proved(constant(1), 2, constant(3)))
    assert downs(project, 0.9, 1, 4.9, 5, 5.9, 6, 8.9, 9) == [0, 1, 1, 0, 0, 1, 1, 0]
    assert simulated(project).long_run().value.unavailability == approx(3 / 4, rel=1e-4)


def test_a_crew_is_asked_for_when_the_failure_is_found():
    """A fails first, but is found last."""
    blocks = {"A": proved(constant(1), 4, constant(2)), "B": proved(constant(2), 3, constant(2))}
    assert downs(project_of(PAIR, crews=1, **blocks), 4.9, 5.5, 6) == [1, 1, 0]
    assert downs(project_of("in>A>out in>B", crews=1, **blocks), 5.9, 6.1) == [1, 0]


def test_a_planned_outage_is_down_time_but_no_failure():
    project = project_of(ALONE, A=proved(0, 1, first=0, duration=0.25, overhaul=1.25))
    assert downs(project, 0, 0.1, 0.25, 1, 1.25, 1.4, 1.5) == [0, 1, 0, 0, 1, 1, 0]
    system = simulated(project)
    assert system.averages(np.array([2.0])).value.down == approx(3 / 8)
    assert system.expected_failures(np.array([2.0])).value == 0
    assert system.long_run().value[1:3] == approx((2 / 5, 0))


def test_a_failure_counts_while_the_other_channel_is_out():
    project = project_of(PAIR, A=proved(0, 10, first=1, duration=1), B=unit(1, constant(0)))
    system, times = simulated(project), np.array([1.0, 3.0])
    assert holds([0, 1], system.expected_failures(times))
    life = system.life_with_repair()
    assert within_band([1, math.exp(-1)], life.survival(times), *(end.reliability for end in life.band(times)))


@pytest.mark.parametrize("other", [2, math.sqrt(2)])
def test_tests_keep_step_in_the_long_run_only_if_their_intervals_do(other):
    system = simulated(project_of(PAIR, A=proved(1, 1), B=proved(1, other)))
    times = (np.arange(200_000) + 0.5) / 100
    assert holds(np.mean(np.expm1(-(times % 1)) * np.expm1(-(times % other))), system.long_run(), "unavailability")


def test_a_switch_passes_over_a_spare_with_a_hidden_failure():
    project = side_by_side([unit(constant(3)), proved(0, 2, dormant=constant(0.5))])
    assert downs(project, 2.9, 3, 4, 4.1) == [0, 1, 1, 0]


def test_a_switch_turns_to_a_spare_for_a_planned_outage():
    assert downs(side_by_side([proved(0, 1, duration=0.5), unit(0)]), 1.2) == [0]
    system = simulated(side_by_side([proved(0, 1, duration=0.5), unit(0)], success=0))
    assert system.availability(np.array([1.2, 1.6])).value.down.tolist() == [1, 0]
    assert system.expected_failures(np.array([1.6])).value == 0


def test_a_failed_start_is_found_at_once():
    spare = proved(0, 10, constant(1)) | {"start_failure": 1}
    assert downs(side_by_side([unit(constant(1)), spare]), 1.5, 2) == [1, 0]


def test_a_simulated_life_is_not_split():
    inner = replace(drawn(PAIR, A=unit(1), B=unit(1)), name="Pair", simulate=True)
    with pytest.raises(InputError, match="'A' stands for a diagram whose life is simulated"):
        downs(project_of(ALONE, inner, A=proved(None, 1, detected=0.5) | {"diagram": "Pair"}), 1)


def test_a_tested_block_fails_short_with_and_without_repair():
    project = project_of(PAIR, A=proved(1, 1) | {"short_share": 0.3}, B=unit(0))
    times, truth = np.array([0.5]), -0.3 * math.expm1(-0.5)
    assert open_system(project).life().curves(times).unreliability == approx(truth)
    assert holds(truth, simulated(project).availability(times + 1), "down")


def test_a_tested_hot_spare_is_a_block_in_parallel():
    life, times = weibull(2, 1.5), np.array([0.9, 1, 2.6])
    blocks = [proved(life, 1, constant(0.2), life, first=first, coverage=0.7, overhaul=2) for first in (1, 0.5)]
    truth = open_system(side_by_side(blocks, "J")).availability(times).value.down
    assert holds(truth, simulated(side_by_side(blocks, keep_age=True)).availability(times), "down")


def test_a_lasting_failure_in_a_planned_outage_gives_no_infinite_mean_time():
    system = open_system(project_of(ALONE, A=proved(1, 1, coverage=0.7, duration=0.1)))
    with pytest.raises(InputError, match="'A' has failures that are never repaired"):
        system.life_with_repair().mean()
