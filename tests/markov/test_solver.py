import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from relgui.core.problems import InputError
from relgui.laws.phase_type import PhaseType
from relgui.markov.solver import ChainSolver
from tests.markov.chains import birth_death, chain, exact_long_run, exact_mttf, exact_states, stiff_chains

CYCLE = chain({(0, 1): 1, (1, 2): 1, (2, 0): 1}, [1, 0, 0], [True, True, False], stay=[0, 0, 0])


def assert_matches_high_precision(some_chain, time):
    solver, life, times = ChainSolver(some_chain), PhaseType(some_chain), np.array([time])
    assert_allclose(solver.states(times).value[0], exact_states(some_chain, time), rtol=1e-11, atol=1e-180)
    assert_allclose(solver.long_run_states.value, exact_long_run(some_chain), rtol=1e-12)
    assert_allclose(life.mean().value, exact_mttf(some_chain), rtol=1e-12)
    stopped = exact_states(some_chain.stopped_at(~some_chain.up), time)
    expected = [[stopped[some_chain.up].sum()], [stopped[~some_chain.up].sum()]]
    assert_allclose(life.curves(times)[:2], expected, rtol=1e-11, atol=1e-180)


@settings(max_examples=40)
@given(stiff_chains(), st.sampled_from([1e-7, 0.013, 1.0, 777.7, 1e6, 3e13]))
def test_random_stiff_chains_in_continuous_time(some_chain, time):
    assert_matches_high_precision(some_chain, time)


@settings(max_examples=40)
@given(stiff_chains(discrete=True), st.sampled_from([0.0, 1.0, 7.0, 1001.0, 1e15 + 1]))
def test_random_stiff_chains_in_discrete_time(some_chain, time):
    assert_matches_high_precision(some_chain, time)


def test_a_periodic_chain_keeps_its_phase_for_any_number_of_steps():
    steps = [1e6, 2.0**53 - 1, 1e300]
    rows = ChainSolver(CYCLE).states(np.array(steps)).value
    assert rows.tolist() == [np.eye(3)[int(step) % 3].tolist() for step in steps]


def test_the_cycle_of_a_periodic_chain_is_counted_in_steps():
    assert ChainSolver(CYCLE).long_run().value == pytest.approx((2 / 3, 1 / 3, 1 / 3, 2, 1))
    assert ChainSolver(CYCLE).settling_time() == 12


def test_mean_times_without_failures_in_the_long_run():
    assert ChainSolver(birth_death([1], [0])).long_run().value == (0, 1, 0, None, math.inf)
    assert ChainSolver(birth_death([0], [1])).long_run().value == (1, 0, 0, math.inf, None)


def test_the_longest_time_gives_the_long_run():
    up, down = ChainSolver(birth_death([1e-3], [1e9])).availability(np.array([1.7e308])).value
    assert_allclose([up[0], down[0]], [1 - 1e-12, 1e-12], rtol=1e-11)


def test_settling_time_follows_the_slowest_change():
    assert 4.6 / 11 < ChainSolver(birth_death([1], [10])).settling_time() < 7 / 11
    assert ChainSolver(chain({}, [1], [True])).settling_time() is None
    assert ChainSolver(chain({(0, 1): 2, (1, 0): 2}, [0.5, 0.5], [True, False])).settling_time() is None


@pytest.mark.parametrize("ratio", [1e-12, 0.1, 10.0, 1e12])
def test_shares_may_span_more_than_the_range_of_floats(ratio):
    shares = ChainSolver(birth_death(np.full(999, ratio), np.ones(999))).long_run_states.value
    falling, step = (shares, ratio) if ratio < 1 else (shares[::-1], 1 / ratio)
    assert_allclose(falling[:20], (1 - step) * step ** np.arange(20), rtol=1e-12)


def test_two_wells_are_weighed_across_a_valley_too_deep_for_floats():
    slope = np.append(np.full(100, 1e-5), np.full(100, 1e5))
    try:
        shares = ChainSolver(birth_death(slope, np.ones(200))).long_run_states.value
    except InputError as error:
        assert "too small to compute with" in str(error)
    else:
        assert_allclose(shares[[0, -1]], (1 - 1e-5) / 2, rtol=1e-11)


def test_small_chains_do_not_load_scipy():
    code = (
        "import sys, numpy; from relgui.laws.phase_type import hypoexponential; import relgui.solvers.chain_system;"
        "life = hypoexponential((1.0, 2.0)); life.curves(numpy.ones(1)); life.mean(); print('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
