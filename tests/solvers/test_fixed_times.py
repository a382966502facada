"""Lives and repairs of fixed length: blocks that keep step, and values exactly on a jump or a level."""

import math
import random

import mpmath
import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.analysis.solve import solve
from relgui.analysis.systems import open_system
from relgui.analysis.times import parse_times
from relgui.core.quantities import Scope
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn, works
from tests.spared import exponential, project_of, unit, weibull

PAIR = "in>A>out in>B>out"


def constant(duration):
    return Law("constant", duration=duration)


def clockwork(life, repair, **more):
    return unit(constant(life), constant(repair), **more)


def first_of(*laws):
    return Law("competing", laws=laws)


def fixed(reliability):
    return Law("fixed", reliability=reliability)


def long_run(project):
    result = open_system(project).long_run()
    assert result.method.kind != "simulated"
    return result.value.unavailability, result.value.failure_frequency


@pytest.mark.parametrize("seed", range(20))
def test_blocks_in_step_against_counting_the_hours_of_their_period(seed):
    draw = random.Random(seed)
    cycles = {id: (draw.choice([2, 3, 5]), draw.choice([1, 2])) for id in "ABCDE"}
    project = project_of(BRIDGE, **{id: clockwork(*cycle) for id, cycle in cycles.items()})
    period = math.lcm(*map(sum, cycles.values()))
    failed = [{id for id, (life, repair) in cycles.items() if hour % (life + repair) >= life} for hour in range(period)]
    up = np.array([works(project.diagrams[0], each) for each in failed])
    assert long_run(project) == approx((1 - up.mean(), (np.roll(up, 1) & ~up).mean()), rel=1e-12)
    assert open_system(project).availability(np.arange(period, dtype=float)).value.up.tolist() == up.tolist()


def test_copies_and_sub_diagrams_keep_step_too():
    inner = drawn("in>X>out", X=clockwork("100 min", "10 min"))
    users = {id: {"life": None, "diagram": "Inner"} for id in "AB"}
    nested = project_of(PAIR, replace(inner, name="Inner"), **users)
    copies = project_of("in>A>out", A=clockwork("100 min", "10 min", copies=3, need=2))
    assert [long_run(nested), long_run(copies)] == [approx((1 / 11, 6 / 11))] * 2


def test_blocks_in_step_beside_one_that_is_not():
    project = project_of("in>A>C in>B>C C>out", A=clockwork(10, 1), B=clockwork(10, 1), C=unit(1, 3))
    assert long_run(project) == approx((1 - 10 / 11 * 3 / 4, 3 / 4 / 11 + 10 / 11 * 3 / 4))


def test_blocks_that_start_only_half_the_time_still_keep_step():
    """Both change only on whole hours, and are up in a third of them, never in two in a row."""
    each = unit(first_of(fixed(0.5), constant(1)), constant(1))
    run = open_system(project_of("in>A>B>out", A=each, B=each)).long_run().value
    assert (run.availability, run.failure_frequency) == approx((1 / 9, 1 / 9), rel=0.02)


def test_a_common_period_of_many_runs():
    """Periods without a common factor meet in every combination of their hours, as if they were independent."""
    cycles = {"A": (95, 6), "B": (100, 3), "C": (80, 27), "D": (7, 2)}
    project = project_of(" ".join(f"in>{id}>out" for id in cycles), **{id: clockwork(*c) for id, c in cycles.items()})
    down, twice = (math.prod((repair - less) / (life + repair) for life, repair in cycles.values()) for less in (0, 1))
    assert long_run(project) == approx((down, down - twice), rel=1e-12)


def test_a_repair_that_takes_no_time_still_makes_a_failure():
    run = open_system(project_of("in>A>out", A=unit(0.25, constant(0)))).long_run().value
    assert run == (1, 0, 0.25, 4, 0)


@pytest.mark.parametrize("repair", [constant(1), exponential(1), weibull(1.0000001, 1)])
def test_a_life_that_ends_at_once_does_not_end_the_outage(repair):
    project = project_of("in>A>out", A=unit(first_of(fixed(0.5), exponential(1)), repair))
    assert long_run(project) == approx((2 / 3, 1 / 3), rel=1e-6)


def test_nor_does_the_mass_of_a_normal_life_below_zero():
    project = project_of("in>A>out", A=unit(Law("normal", mean=1, sd=1), constant(2)))
    assert open_system(project).long_run().value.mean_down_time == approx(2 / float(mpmath.ncdf(1)))


@pytest.mark.parametrize("shape", [0.3, 0.7, 2])
def test_unavailability_at_a_constant_repair_time_and_at_twice_that(shape):
    def failed(time):
        return -mpmath.expm1(-((time / 1000) ** shape))

    def age(level):
        return min(1000 * (-mpmath.log1p(-level)) ** (1 / shape), 24)

    twice = failed(48) - failed(24) + mpmath.quad(lambda level: failed(24 - age(level)), [0, failed(24)])
    system = open_system(project_of("in>A>out", A=unit(weibull(shape, 1000), constant("1 d"))))
    found = system.availability(np.array([24, 24 * (1 + 2e-16), 48])).value.down
    assert found == approx([float(failed(24))] * 2 + [float(twice)], rel=1e-6)


def test_unavailability_on_a_jump_is_that_after_it():
    ends = open_system(project_of("in>A>out", A=unit(constant(10), weibull(0.3, 2))))
    assert ends.availability(np.array([9.999, 10])).value.down.tolist() == [0, 1]
    false_start = open_system(project_of("in>A>out", A=unit(first_of(fixed(0.99), weibull(0.3, 1000)), constant(24))))
    expected = 0.01**2 - 0.99 * math.expm1(-(0.024**0.3))
    assert false_start.availability(np.array([24.0])).value.down == approx([expected], rel=1e-6)


def test_a_range_of_times_falls_on_its_decimals():
    assert parse_times("0:0.9:10", Scope()).tolist() == [count / 10 for count in range(10)]


@pytest.mark.parametrize(
    ("steps", "lives"),
    [
        ({"AZ": 0.1}, [1, 7]),
        ({"AZ": 0.5}, [1, 1]),
        ({"AB": 1, "BZ": 0.1, "BC": 0.9, "CZ": "4/9"}, [2, 3]),
        ({"AB": 0.5, "AZ": 0.5}, [1, 1]),
        ({"AB": 0.3, "AC": 0.6, "AZ": 0.1}, [1, math.inf]),
        ({"AB": 0.05, "AZ": 0.05}, [3, math.inf]),
        ({"AZ": 1e-7}, [1053606, 6931472]),
    ],
)
def test_b10_and_the_median_in_whole_steps(steps, lives):
    states = tuple(State(id, up=id != "Z", initial=int(id == "A")) for id in "ABCZ")
    arrows = tuple(Transition(*ends, probability=chance) for ends, chance in steps.items())
    graph = MarkovGraph("G", "discrete", states=states, transitions=arrows)
    solution = solve(Project(diagrams=(graph,)), measures=["b10_life", "median_life"])
    assert [solution["b10_life"], solution["median_life"]] == lives


@pytest.mark.parametrize(
    ("text", "first", "second", "lives"),
    [
        ("in>A>B>out", fixed(0.9), weibull(1, 10, location=5), [0, 5 + 10 * math.log(1.8)]),
        (PAIR, fixed(0.9), constant(5), [5, math.inf]),
        (PAIR, fixed(0.5), weibull(1, 10, location=5), [5 - 10 * math.log(0.8), math.inf]),
    ],
)
def test_a_level_on_which_reliability_rests(text, first, second, lives):
    solution = solve(project_of(text, A=unit(first), B=unit(second)), measures=["b10_life", "median_life"])
    assert [solution["b10_life"], solution["median_life"]] == approx(lives)
