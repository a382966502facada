"""Large chains are built from two independent small ones, whose answers multiply."""

from functools import reduce
from unittest.mock import Mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from relgui.core.problems import InputError
from relgui.laws.phase_type import PhaseType
from relgui.markov import elimination, long_run, transient
from relgui.markov.chain import MOST_SMALL, Chain
from relgui.markov.iteration import iterated
from relgui.markov.lumping import lumped
from relgui.markov.solver import ChainSolver
from tests.markov.chains import birth_death, chain, side_by_side

QUEUE = birth_death(np.full(19, 0.05), np.ones(19))
POOL = birth_death(np.arange(15, 0, -1) * 0.01, np.arange(1, 16) * 0.5, up=np.arange(16) < 14)
CREEPING = chain({(0, 1): 1e-20, (1, 0): 3e-20}, [0.5, 0.5], [True, True])


def product_states(parts, times):
    first, second = (ChainSolver(part).states(times).value for part in parts)
    return np.einsum("ti,tj->tij", first, second).reshape(len(times), -1)


@pytest.fixture
def sparse_only(monkeypatch):
    monkeypatch.setattr(transient, "MOST_DENSE", MOST_SMALL)
    monkeypatch.setattr(transient, "MOST_JUMPS", 24_000)
    monkeypatch.setattr(transient, "MOST_STEP_COST", 0)


@pytest.fixture
def implicit_steps(monkeypatch):
    monkeypatch.setattr(transient, "MOST_DENSE", MOST_SMALL)
    monkeypatch.setattr(transient, "MOST_JUMPS", 12_000)


@pytest.mark.usefixtures("sparse_only")
@pytest.mark.parametrize("times", [[0, 1e-3, 0.7, 40], [3, 500, 1e9, 1e30]])
def test_every_state_keeps_its_relative_accuracy(times):
    times, large = np.array(times, float), side_by_side(QUEUE, POOL)
    solver, expected = ChainSolver(large), product_states([QUEUE, POOL], times)
    assert solver.states(times).method.kind == "numerical"
    assert_allclose(solver.states(times).value, expected, rtol=1e-9)
    assert_allclose(solver.availability(times).value[1], expected[:, ~large.up].sum(axis=1), rtol=1e-9)


@pytest.mark.usefixtures("sparse_only")
def test_a_settled_chain_fails_at_its_true_slow_rate():
    times = np.array([1e-2, 10, 1e4, 1e12, 1e22, 1e24])
    first, second = PhaseType(QUEUE).curves(times), PhaseType(POOL).curves(times)
    curves = PhaseType(side_by_side(QUEUE, POOL)).curves(times)
    assert_allclose(curves.reliability, first.reliability * second.reliability, rtol=1e-9)
    assert_allclose(curves.unreliability, first.unreliability + first.reliability * second.unreliability, rtol=1e-9)


@pytest.mark.usefixtures("sparse_only")
def test_a_creep_too_slow_to_see_is_refused_not_taken_for_the_long_run():
    with pytest.raises(InputError, match="too stiff"):
        ChainSolver(side_by_side(side_by_side(QUEUE, POOL), CREEPING)).availability(np.array([1e21]))


@pytest.mark.usefixtures("implicit_steps")
def test_implicit_steps_follow_a_large_stiff_chain_with_relative_accuracy():
    parts = [birth_death(np.full(29, 1e2), np.full(29, 1e3)), birth_death(np.full(9, 1e-5), np.full(9, 1e-2))]
    times, large = np.array([0, 0.5, 70, 300]), side_by_side(*parts)
    expected, solver = product_states(parts, times), ChainSolver(large)
    result = solver.availability(times)
    assert str(result.method) == "numerical to 1e-7 (extrapolated implicit steps)"
    assert 0 < result.value[1][-1] < 1e-25
    assert_allclose(result.value[1], expected[:, ~large.up].sum(axis=1), rtol=1e-9)
    assert_allclose(solver.states(times).value, expected, rtol=1e-8)


@pytest.mark.usefixtures("implicit_steps")
def test_implicit_steps_own_up_to_values_that_have_died_away():
    parts = [side_by_side(birth_death(np.full(69, 1e3), np.full(69, 2e3)), birth_death([1], [0])), CREEPING]
    result = ChainSolver(side_by_side(*parts)).states(np.array([60.0]))
    assert "absolute 1e-12" in str(result.method)
    assert_allclose(result.value, product_states(parts, np.array([60.0])), rtol=1e-7, atol=1e-12)


@pytest.mark.usefixtures("implicit_steps")
def test_a_lasting_swing_is_refused_not_smoothed_away():
    phases = np.arange(1500)
    clock = Chain.of(phases, np.roll(phases, -1), np.ones(1500), phases == 0, phases < 700)
    with pytest.raises(InputError, match="too stiff"):
        ChainSolver(clock).availability(np.array([2e5]))


@pytest.mark.usefixtures("implicit_steps")
def test_what_is_too_abrupt_for_implicit_steps_is_followed_jump_by_jump(monkeypatch):
    monkeypatch.setattr(transient, "MOST_JUMPS", 100_000)
    monkeypatch.setattr(transient.ImplicitSteps, "_check_calm", Mock(side_effect=transient.NotSmoothError))
    parts, times = [birth_death(np.full(29, 1.0), np.full(29, 2.0)), birth_death([1e-4] * 9, [0] * 9)], np.array([8e3])
    result = ChainSolver(side_by_side(*parts)).states(times)
    assert result.method.description == "uniformisation"
    assert_allclose(result.value, product_states(parts, times), rtol=1e-9)


@pytest.mark.parametrize("discrete", [False, True])
def test_like_states_are_merged_without_changing_any_measure(discrete):
    units = reduce(side_by_side, [birth_death([0.01], [0.1])] * 8 + [birth_death([0.02], [0.1])])
    up = np.bitwise_count(np.arange(units.size)) < 3
    whole = Chain.of(
        units.sources, units.targets, units.weights, units.initial, up, 1 - units.exits if discrete else None
    )
    assert lumped(whole).size == 18
    solver, times = ChainSolver(whole), np.array([3.0, 40.0])
    assert_allclose(solver.availability(times).value[0], solver.states(times).value @ up, rtol=1e-12)
    frequency = solver.long_run_states.value @ whole.weights_into(~up)
    assert solver.long_run().value.failure_frequency == pytest.approx(frequency, rel=1e-12)


def test_a_stiff_chain_of_some_hundred_states_falls_back_on_squaring():
    parts, times = [birth_death(np.full(139, 0.5), np.ones(139)), CREEPING], np.array([2.0, 3e19])
    assert_allclose(ChainSolver(side_by_side(*parts)).states(times).value, product_states(parts, times), rtol=1e-9)


@pytest.mark.usefixtures("sparse_only")
def test_discrete_steps_on_a_large_chain():
    large = side_by_side(QUEUE, POOL)
    stepped = Chain.of(large.sources, large.targets, large.weights / 10, large.initial, large.up, 1 - large.exits / 10)
    matrix = np.diag(stepped.stay)
    matrix[stepped.sources, stepped.targets] = stepped.weights
    rows = ChainSolver(stepped).states(np.array([0, 45, 1e18])).value
    assert_allclose(rows[:2], [large.initial, np.linalg.matrix_power(matrix, 45)[0]], rtol=1e-10)
    assert_allclose(rows[2], product_states([QUEUE, POOL], np.array([1e9]))[0], rtol=1e-9)


@pytest.mark.parametrize("method", [elimination.eliminated, lambda large: iterated(large, 400)])
def test_both_steady_state_methods_keep_tiny_shares(method):
    expected = product_states([QUEUE, POOL], np.array([1e9]))[0]
    assert_allclose(method(side_by_side(QUEUE, POOL)), expected, rtol=1e-10)


def test_iteration_gives_up_on_a_creep_and_elimination_takes_over(monkeypatch):
    monkeypatch.setattr(long_run, "MOST_ELIMINATED_FIRST", 0)
    parts = [side_by_side(QUEUE, POOL), CREEPING]
    result = long_run.steady_state(side_by_side(*parts))
    assert result.method.kind == "exact"
    assert_allclose(result.value.reshape(-1, 2).sum(axis=0), [0.75, 0.25], rtol=1e-12)
    monkeypatch.setattr(elimination, "MOST_STORED", 0)
    with pytest.raises(InputError, match="cannot be found reliably"):
        long_run.steady_state(side_by_side(*parts))


def test_mean_time_to_failure_by_iteration_agrees_with_elimination(monkeypatch):
    exact = PhaseType(side_by_side(QUEUE, POOL)).mean()
    monkeypatch.setattr(long_run, "MOST_ELIMINATED_FIRST", 0)
    numerical = PhaseType(side_by_side(QUEUE, POOL)).mean()
    assert (exact.method.kind, numerical.method.kind) == ("exact", "numerical")
    assert exact.value > 1e20
    assert numerical.value == pytest.approx(exact.value, rel=1e-10)


def test_too_many_probabilities_are_refused():
    with pytest.raises(InputError, match="fewer times"):
        ChainSolver(side_by_side(QUEUE, POOL)).states(np.zeros(1_000_000))
