"""Simulated figures and their limits, held against closed forms where plain sampling goes astray."""

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.core.problems import InputError
from relgui.laws.families import Gamma, Lognormal, Weibull
from relgui.model.law import Law
from relgui.solvers.monte_carlo.density import density_of
from relgui.solvers.monte_carlo.tails import ExponentialTail
from tests.drawings import drawn
from tests.solvers import closed_forms
from tests.solvers.closed_forms import PAIR, constant, figures, lognormal, stretched
from tests.spared import exponential, project_of, side_by_side, simulated, unit, within_band

HEAVY = {"sigma 2": lognormal(2), "sigma 3": lognormal(3), "shape 0.2": stretched(0.2)}


@pytest.fixture(autouse=True)
def fewer_histories(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 4000)
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.WORK", 5e7)


def coverage(models, seeds, monkeypatch):
    """The share of bands that hold the truth. None may miss it by far, or be too wide to be of use."""
    held = []
    for number, (project, truths) in enumerate(models):
        for seed in range(seeds):
            monkeypatch.setattr("relgui.solvers.monte_carlo.batches.SEED", 100 * number + seed)
            for name, result in figures(project, truths).items():
                low, high = result.band
                assert within_band(truths[name], result.value, low, high), (number, name)
                assert high < 3 * low
                held.append(low <= truths[name] <= high)
    return np.mean(held)


@pytest.mark.parametrize("law", HEAVY)
def test_the_limits_of_a_mean_life_hold_for_heavy_tails(law, monkeypatch):
    assert coverage(closed_forms.heavy_lives(*HEAVY[law]).values(), 8, monkeypatch) >= 0.85


def test_the_limits_of_the_long_run_hold_for_heavy_tails(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 400)
    laws = (lognormal(2.5), stretched(0.25))
    assert coverage([each for law in laws for each in closed_forms.heavy_cycles(*law).values()], 1, monkeypatch) >= 0.85


def test_the_limits_of_the_long_run_hold_for_nearly_regular_cycles(monkeypatch):
    assert coverage(closed_forms.regular_cycles().values(), 2, monkeypatch) >= 0.75


@pytest.mark.parametrize("life", [Lognormal(0, 3), Weibull(0.2, 5), Gamma(0.05, 2)])
@pytest.mark.parametrize("start", [0, 40])
def test_an_exponential_tail_keeps_the_mean(life, start):
    tail = ExponentialTail.of(life, start)
    assert closed_forms.area(tail.survival) == approx(life.mean().value, rel=1e-4)
    times = np.array([1.0, start + tail.excess])
    assert tail.time_at(*tail.curves(times)[:2]) == approx(times)


def clock(life, repair, **more):
    return unit(constant(life), constant(repair), **more)


@pytest.mark.parametrize(
    ("project", "down", "frequency"),
    [
        (project_of(PAIR, A=clock(10, 1), B=clock(10, 1)), 1 / 11, 1 / 11),
        (project_of("in>A>out", A=clock(10, 1, copies=3, need=1)), 1 / 11, 1 / 11),
        (project_of(PAIR, A=clock(2, 1), B=clock(3, 2)), 2 / 15, 2 / 15),
        (project_of("in>A>B>out", A=clock(0.1, 0.2), B=clock(0.3, 0.3)), 5 / 6, 1 / 0.6),
        (side_by_side([clock(1, 3)] * 2), 1 / 2, 1 / 4),
    ],
)
def test_constant_cycles_keep_step(project, down, frequency):
    result = simulated(project).long_run()
    assert (result.value.unavailability, result.value.failure_frequency) == approx((down, frequency), rel=1e-4)
    assert result.band[0].unavailability <= down <= result.band[1].unavailability


def test_cycles_of_random_whole_lengths_keep_step():
    """Each is down in half of the whole hours, so they never fail or come back apart."""
    life = Law("competing", laws=(Law("fixed", reliability=0.5), constant(1)))
    result = simulated(project_of(PAIR, **dict.fromkeys("AB", unit(life, constant(1))))).long_run()
    truth = (4 / 9, 4 / 9 * 3 / 4)
    assert within_band(truth, *(each[1:3] for each in (result.value, *result.band)))


def test_constant_cycles_that_meet_too_seldom_are_refused():
    with pytest.raises(InputError, match="does not settle"):
        simulated(project_of("in>A>B>out", A=clock(1000, 10), B=clock(1000.1, 10))).long_run()


def test_a_life_that_ends_at_once_ends_no_outage():
    life = Law("competing", laws=(Law("fixed", reliability=0.5), exponential(1)))
    result = simulated(project_of("in>A>out", A=unit(life, constant(1)))).long_run()
    assert within_band((1 / 3, 2 / 3, 1 / 3, 1, 2), result.value, *result.band)


def test_the_state_on_a_jump_is_that_after_it():
    system = simulated(project_of("in>A>out", A=clock(0.1, 0.2)))
    assert system.availability(np.array([0, 0.1, 0.3, 0.4, 0.6, 3, 3.1])).value.down.tolist() == [0, 1, 0, 1, 0, 0, 1]
    life = simulated(side_by_side([unit(constant(0.1)), unit(constant(0.2))])).life()
    assert life.survival(np.array([0.2999, 0.3])).tolist() == [1, 0]


def test_the_density_is_0_where_nothing_can_fail():
    life = simulated(side_by_side([unit(constant(100)), unit(0.01)])).life()
    times = np.array([0, 50, 99, 150])
    density, (low, high) = life.curves(times).density, life.band(times)
    assert density[:3].tolist() == low.density[:3].tolist() == [0, 0, 0]
    assert within_band(0.01 * np.exp(-0.5), density[3], low.density[3], high.density[3])


def test_the_limits_of_the_density_hold_beside_steps_gaps_and_jumps():
    times, held = np.linspace(0.005, 4.995, 500), []
    truth = np.select([times < 1, times < 2, times < 3, times < 4], [0.1, 0.4, 0, 0.3], 0)
    for seed in range(10):
        random = np.random.default_rng(seed)
        starts = random.choice([0, 1, 3, 3.5], 20_000, p=[0.1, 0.4, 0.3, 0.2])
        density, low, high = density_of(np.sort(starts + (starts != 3.5) * random.random(len(starts))), times)
        assert not density[(abs(times - 2.5) < 0.49) | (times > 4.01)].any()
        held.append((low <= truth) & (truth <= high))
    assert np.mean(held) > 0.93


def test_a_diagram_with_heavy_tails_is_repaired_as_one_unit():
    law, survival = lognormal(3)
    inner = replace(drawn(PAIR, A=unit(law), B=unit(law)), name="Pair")
    result = simulated(project_of("in>A>out", inner, A=unit(None, 1, diagram="Pair"))).long_run()
    life = 2 - closed_forms.area(lambda times: survival(times) ** 2)
    assert within_band(1 / (1 + life), *(each.unavailability for each in (result.value, *result.band)))
