from random import Random

import numpy as np
import pytest
from pytest import approx

from relgui.analysis.solve import solve
from relgui.analysis.systems import open_system
from relgui.core import progress
from relgui.core.problems import InputError
from relgui.kinds.blocks.structure import structure_of
from relgui.logic.cases import CaseEvaluator
from relgui.logic.structure import reached
from relgui.model.law import Law
from relgui.solvers.monte_carlo.reverse_search import ReverseSearch
from tests.drawings import BRIDGE, drawn
from tests.solvers.random_systems import GENERAL, PHASES, random_project
from tests.spared import exponential, gamma, project_of, side_by_side, simulated, unit, weibull, within_band
from tests.systems import freshly_opened

TIMES = np.array([0, 0.3, 1, 1.9])


@pytest.fixture(autouse=True)
def fewer_histories(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 10_000)
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.WORK", 5e7)


def assert_lives_agree(solved, estimate):
    low, high = estimate.band(TIMES)
    assert within_band(solved.survival(TIMES), estimate.survival(TIMES), low.reliability, high.reliability)


def assert_availabilities_agree(system, estimate):
    result = estimate.availability(TIMES)
    assert within_band(system.availability(TIMES).value.up, result.value.up, *(end.up for end in result.band))


def assert_long_runs_agree(system, estimate):
    result = estimate.long_run()
    assert within_band(system.long_run().value, result.value, *result.band)


@pytest.mark.parametrize("lives", [PHASES, GENERAL], ids=["chains", "convolution"])
@pytest.mark.parametrize("seed", range(55, 67))
def test_the_simulator_confirms_random_standby_systems(lives, seed):
    project = random_project(Random(seed), lives)
    assert_lives_agree(open_system(project).life(), simulated(project).life())


@pytest.mark.parametrize("seed", range(20))
def test_the_simulator_confirms_random_repaired_systems(seed):
    project = random_project(Random(seed), PHASES, [exponential(3), exponential(1.5), gamma(2, 0.2)], depth=1)
    system, estimate = open_system(project), simulated(project)
    assert_availabilities_agree(system, estimate)
    assert_lives_agree(system.life_with_repair(), estimate.life_with_repair())


@pytest.mark.parametrize(
    "project",
    [
        side_by_side([unit(1, 2, 0.3)] * 3, crews=1, need=2, success=0.8, delay=0.1),
        side_by_side([unit(1, 2), unit(2, 3), unit(1, gamma(3, 0.2))], gate="V", simplex=True, crews=1),
        project_of("in>A>out in>B>out", A=unit(1e-9), B=unit(weibull(2, 1), Law("constant", duration=0.5))),
        project_of(BRIDGE, crews=2, **dict.fromkeys("ABCDE", unit(1, 2, short_share=0.4))),
        project_of("in>A>out in>B>out", A=unit(1, 2, short_share=0.4, copies=2), B=unit(1, 1, short_share=0.1)),
    ],
)
def test_the_simulator_confirms_the_long_run(project):
    assert_long_runs_agree(open_system(project), simulated(project))


def test_the_simulator_confirms_open_and_short_failures():
    project = project_of(BRIDGE, **dict.fromkeys("ABCDE", unit(weibull(2, 1), short_share=0.4, copies=2, need=1)))
    result = simulated(project).failure_modes(TIMES)
    assert within_band(open_system(project).failure_modes(TIMES).value, result.value, *result.band)


def test_many_copies_are_drawn_as_one_order_statistic():
    project = project_of("in>A>out", A=unit(1, copies=1_000_000, need=368_000))
    assert_lives_agree(open_system(project).life(), simulated(project).life())


def test_copies_wait_for_one_crew_in_the_order_of_their_failures():
    """Two units and a constant repair time have a classic closed form."""
    project = project_of("in>A>out", crews=1, A=unit(1, Law("constant", duration=0.5), copies=2, need=1))
    result, escapes = open_system(project).long_run(), np.exp(-0.5)
    assert result.method.kind == "simulated"
    assert "crews are shared" in result.method.description
    assert within_band((2 - escapes) / (1 + escapes), result.value[0], result.band[0][0], result.band[1][0])


def test_a_dense_mesh_is_simulated_without_compiling_it(monkeypatch):
    """A self-dual grid of bonds conducts with a chance of exactly one half when each bond does."""
    monkeypatch.delattr("relgui.logic.compile.compile_structure")
    size, links = 9, []

    def corner(x, y):
        return "in" if x == 0 else "out" if x == size else f"J{x}_{y}"

    for x in range(size):
        for y in range(size):
            links.append(f"{corner(x, y)}=A{x}_{y}={corner(x + 1, y)}")
            links += [f"{corner(x, y)}=B{x}_{y}={corner(x, y - 1)}"] if x and y else []
    project = project_of(" ".join(links), **{link.split("=")[1]: unit(1) for link in links})
    life, median = simulated(project).life(), np.log([2.0])
    assert within_band(0.5, life.survival(median), *(end.reliability for end in life.band(median)))


@pytest.mark.parametrize(
    "text", [BRIDGE, "in>A>V in>B>V in>C>V V>D>out A=E=B C>F>out", "in>J1>out in>A>out", "in>A>B>V>C>A B>J>V C>out"]
)
def test_flooding_and_sweeping_find_the_same_times(text):
    structure = structure_of(drawn(text, F={"life": None, "same_as": "A"}))
    times = dict(zip(structure.parts, np.random.default_rng(0).integers(0, 9, (9, 300)) * 1.0, strict=False))
    lasting = ReverseSearch(structure).lasting(times, 300)
    assert np.array_equal(lasting, CaseEvaluator(structure).lasting(times, 300))
    for index in range(300):
        failed = {part for part in times if times[part][index] <= 4}
        assert (lasting[index] > 4) == ("out" in reached(structure, failed))


def test_a_simulation_repeats_itself_and_reports_its_progress():
    project, fractions = side_by_side([unit(weibull(2, 1), 3)] * 2), []
    with progress.listening(lambda task, fraction: fractions.append(fraction)):
        first, second = (freshly_opened(project).availability(TIMES) for _ in range(2))
    assert np.array_equal(first.value, second.value)
    assert len(set(fractions)) > 10


def test_the_simulated_density_is_near_the_true_one():
    density = simulated(project_of("in>A>out", A=unit(weibull(2, 1)))).life().curves(TIMES[1:]).density
    assert density == approx(2 * TIMES[1:] * np.exp(-(TIMES[1:] ** 2)), rel=0.2)


def test_what_is_too_rare_to_simulate_is_refused(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.WORK", 1e7)
    system = open_system(side_by_side([unit(weibull(2, 1), 1e9)] * 2))
    with pytest.raises(InputError, match="too many repairs"):
        system.life_with_repair().mean()
    with pytest.raises(InputError, match="too rare"):
        system.long_run()
    with pytest.raises(InputError, match="shorter time"):
        system.availability(np.array([1e9]))


@pytest.mark.parametrize(
    ("spare", "switch", "cause"),
    [
        (unit(0.5, 3, 0.1, copies=3, need=1), {"life": exponential(0.2)}, "too seldom"),
        (unit(0.3, 30, copies=3, need=1), {"success": 0.5}, "does not settle"),
    ],
)
def test_a_long_run_that_creeps_from_one_branch_to_another_is_refused(spare, switch, cause):
    project = side_by_side([unit(0.5, 30, copies=2, need=1), spare], **switch)
    with pytest.raises(InputError, match=cause):
        simulated(project).long_run()


def test_simulated_quantiles_and_hazards_have_limits():
    project = simulated(project_of("in>A>out", A=unit(2))).project
    truth = {"b10_life": -np.log(0.9) / 2, "median_life": np.log(2) / 2, "hazard": 2}
    for name, result in solve(project, None, truth, [0.3]).results.items():
        assert within_band(truth[name], result.value, *result.band)
        assert result.band[1] < 1.4 * result.band[0]


def test_the_long_run_of_lives_that_lie_decades_apart():
    units = {f"A{n}": unit(weibull(3, 10**n), Law("constant", duration=0.1 * 2**n)) for n in range(1, 7)}
    project = project_of(f"in>{'>'.join(units)}>out", **units)
    assert_long_runs_agree(open_system(project), simulated(project))
