import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import brentq

from relgui.analysis.choose.comparison import compare
from relgui.analysis.choose.sweep import Span, Sweep, curves_now, swept
from relgui.analysis.solve import solve
from relgui.core.problems import InputError
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.drawings import drawn

LIFE = Law("exponential", rate="lam")


def unit(name, life=LIFE, **fields):
    return replace(drawn("in>A>out", A={"life": life, **fields}), name=name)


def graph(name, time="continuous", *arrows):
    key = "rate" if time == "continuous" else "probability"
    states = (State("a", initial=1), State("b"), State("down", up=False))
    return MarkovGraph(name, time, states=states, transitions=tuple(Transition(a, b, **{key: w}) for a, b, w in arrows))


def project_of(*diagrams, lam=0.001):
    return Project(parameters={"lam": lam}, diagrams=diagrams)


def crossings(first, second, **values):
    return solve(project_of(first, second, **values), first.name, ["crossings"], against=second.name)["crossings"]


@pytest.mark.parametrize("lam", [1e-12, 1e-3, 5, 1e9])
def test_a_vote_beats_one_module_only_until_ln_2_over_lambda(lam):
    found = crossings(unit("TMR", copies=3, need=2), unit("One"), lam=lam)
    assert found == pytest.approx([math.log(2) / lam], rel=1e-10, abs=0)


def test_equal_curves_of_different_kinds_never_cross():
    assert (
        crossings(unit("Pair", copies=2, need=1), graph("G", "continuous", ("a", "b", "2*lam"), ("b", "down", "lam")))
        == []
    )


def test_two_crossings_are_both_found_even_where_r_rounds_to_1():
    bathtub = Law("competing", laws=(Law("weibull", shape=0.5, rate=1e-11), Law("weibull", shape=3, scale=100)))
    late = brentq(lambda t: 1e-11 * t**0.5 + (t / 100) ** 3 - t / 1000, 1, 100)
    assert crossings(unit("Bathtub", bathtub), unit("One")) == pytest.approx([1e-16, late], rel=1e-9, abs=0)


def test_the_noise_of_a_simulation_makes_no_crossings():
    exact = unit("Exact", repair=Law("exponential", rate=0.004))
    project = project_of(exact, replace(exact, name="Simulated", simulate=True))
    assert compare(project, ["Simulated"], "Exact", "availability").contenders[1].crossings.value == []


def test_in_discrete_time_a_crossing_is_a_whole_step():
    two_stages = graph("Two", "discrete", ("a", "b", 0.1), ("b", "down", 0.1))
    first = next(n for n in range(1, 99) if 0.9**n + n * 0.1 * 0.9 ** (n - 1) <= 0.96**n)
    assert crossings(two_stages, graph("One", "discrete", ("a", "down", 0.04))) == [first]


def test_gains_are_ratios_and_have_gaps_where_there_is_none():
    project = project_of(unit("Pair", copies=2, need=1), unit("One"))
    measures = ["reliability_gain", "mttf_gain", "steady_availability_gain"]
    found = solve(project, "Pair", measures, [0, 1000, 1e9], "One")
    np.testing.assert_allclose(found["reliability_gain"], [1, 2 - math.exp(-1), np.nan])
    assert found["mttf_gain"] == pytest.approx(1.5)
    assert found["steady_availability_gain"] is None
    with pytest.raises(InputError, match="--against"):
        solve(project, "Pair", ["mttf_gain"])


def test_a_faulty_or_unlike_diagram_costs_only_its_own_row():
    steps = graph("Steps", "discrete", ("a", "down", 0.1))
    project = project_of(unit("One"), unit("Bare", None), steps, unit("TMR", copies=3, need=2))
    found = compare(project, ["Bare", "Steps", "TMR"], "One", time="100 h")
    _, bare, unlike, vote = found.contenders
    assert "no life law" in bare.problem
    assert "steps" in unlike.problem
    assert vote.gains["mttf"].value == pytest.approx(5 / 6)
    assert vote.results["reliability"].value == pytest.approx(3 * math.exp(-0.2) - 2 * math.exp(-0.3))
    assert [series.name for series in found.chart.series] == ["One", "TMR"]


def test_availability_is_compared_where_something_is_repaired():
    slow = graph("Slow", "continuous", ("a", "down", 1), ("down", "a", 1))
    quick = graph("Quick", "continuous", ("a", "down", 2), ("down", "a", 8))
    found = compare(project_of(slow, quick), ["Quick"], "Slow", "availability").contenders[1]
    assert found.gains["steady_availability"].value == pytest.approx(1.6)
    crossing = brentq(lambda t: 0.8 + 0.2 * math.exp(-10 * t) - 0.5 - 0.5 * math.exp(-2 * t), 0.01, 1)
    assert found.crossings.value == pytest.approx([crossing])


def test_a_sweep_holds_a_guessed_mission_time_still():
    project = project_of(unit("One"))
    *_, found = swept(project, Sweep(("One",), "lam", Span(1e-4, 1e-2, True), 5, "reliability"))
    (series,) = found.chart.series
    np.testing.assert_allclose(series.x, np.geomspace(1e-4, 1e-2, 5))
    np.testing.assert_allclose(series.y, np.exp(-series.x * found.time))


def test_a_faulty_value_leaves_a_gap_and_is_named():
    sweep = Sweep(("One",), "lam", Span(-1, 2), 4, "mttf")
    *_, found = swept(project_of(unit("One")), sweep)
    np.testing.assert_allclose(found.chart.series[0].y, [np.nan, np.inf, 1, 0.5])
    assert found.fault.startswith("At lam = -1: Block 'A'")
    (curve,) = curves_now(project_of(unit("One")), sweep, 500).series
    assert (curve.x[-1], curve.y[-1]) == (500, pytest.approx(math.exp(-0.5)))


def test_a_sweep_gives_a_curve_for_each_state():
    project = project_of(graph("G", "continuous", ("a", "down", "lam"), ("down", "a", 1)))
    *_, found = swept(project, Sweep(("G",), "lam", Span(1, 3), 3, "steady_states"))
    assert {series.name: series.y[-1] for series in found.chart.series} == pytest.approx(
        {"a": 0.25, "b": 0, "down": 0.75}
    )
