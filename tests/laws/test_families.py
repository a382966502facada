import math

import mpmath as mp
import numpy as np
import pytest

from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.laws.table import LAWS, build_life, law_text
from relgui.model.law import Law

# Each law with its R(t), written from the definition.
DEFINITIONS = [
    (Law("exponential", rate=0.002), lambda t: mp.exp(-t / 500)),
    (Law("exponential", mean="3 d"), lambda t: mp.exp(-t / 72)),
    (Law("weibull", shape=2.5, scale=400), lambda t: mp.exp(-((t / 400) ** 2.5))),
    (Law("weibull", shape=0.5, rate=0.25), lambda t: mp.exp(-mp.sqrt(t) / 4)),
    (Law("weibull", shape=3, scale=400, location=50), lambda t: mp.exp(-((max(t - 50, 0) / 400) ** 3))),
    (Law("normal", mean=500, sd=200), lambda t: mp.ncdf((500 - t) / 200)),
    (Law("lognormal", mu=5, sigma=2), lambda t: mp.ncdf((5 - mp.log(t)) / 2)),
    (Law("gamma", shape=3.5, scale=100), lambda t: mp.gammainc(3.5, t / 100, regularized=True)),
    (Law("gamma", shape=0.5, scale=900), lambda t: mp.erfc(mp.sqrt(t / 900))),
    (Law("hypoexponential", rates=(0.01, 0.01)), lambda t: (1 + t / 100) * mp.exp(-t / 100)),
    (
        Law("competing", laws=(Law("weibull", shape=0.5, scale=10_000), Law("weibull", shape=4, scale=800))),
        lambda t: mp.exp(-mp.sqrt(t) / 100 - (t / 800) ** 4),
    ),
]
each_law = pytest.mark.parametrize(("law", "survival"), DEFINITIONS, ids=[law_text(law) for law, _ in DEFINITIONS])


@each_law
def test_curves_keep_their_digits_in_both_tails(law, survival):
    life, times = build_life(law, Scope()), np.array([1e-7, 0.3, 60, 500, 2500])
    with mp.workdps(90):
        exact = [(survival(t), 1 - survival(t), -mp.diff(survival, t)) for t in map(mp.mpf, times)]
        hazards = [float(density / reliability) for reliability, _, density in exact]
    assert np.transpose(life.curves(times)) == pytest.approx(np.array(exact, dtype=float), rel=1e-12, abs=0)
    assert life.hazard(times) == pytest.approx(hazards, rel=1e-12, abs=0)


@each_law
def test_the_mean_is_the_integral_of_the_reliability(law, survival):
    with mp.workdps(20):
        exact = mp.quad(survival, [0, 50, 500, 5000, 1e6, 1e9, 1e13])
    assert build_life(law, Scope()).mean().value == pytest.approx(float(exact), rel=1e-11)


@each_law
def test_time_at_inverts_the_reliability(law, survival):
    life, down = build_life(law, Scope()), np.array([0.01, 0.1, 0.5, 0.999])
    assert [float(survival(mp.mpf(time))) for time in life.time_at(1 - down, down)] == pytest.approx(
        1 - down, rel=1e-10
    )


def test_a_fixed_probability_keeps_the_digits_of_its_complement():
    life = build_life(Law("fixed", reliability="0.999999999999"), Scope())
    assert life.curves(np.zeros(1)).unreliability[0] == 1e-12
    assert life.mean().value == math.inf


def test_a_constant_duration_ends_at_that_instant():
    life = build_life(Law("constant", duration=8), Scope())
    assert life.survival(np.array([0, 7.999, 8, 9])).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("kind", LAWS)
def test_samples_of_each_example_have_its_reliability(kind):
    life = build_life(LAWS[kind].example, Scope())
    samples = life.sample(np.random.default_rng(0), 2000)
    assert np.mean(samples > 800) == pytest.approx(life.survival(np.array([800.0]))[0], abs=0.04)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (Law("exponential"), "needs its 'rate' or 'mean'"),
        (Law("exponential", rate=1, mean=1), "not both"),
        (Law("exponential", rate=-0.5), "rate: must be 0 or more"),
        (Law("exponential", rate="3 h"), "is a time, but a rate is needed"),
        (Law("fixed", reliability=1.5), "reliability: must be between 0 and 1"),
        (Law("weibull", shape=0.001, rate=1e-9), "beyond the range"),
        (Law("competing", laws=()), "laws: the list is empty"),
    ],
)
def test_a_faulty_law_names_its_key(law, words):
    with pytest.raises(InputError, match=words):
        build_life(law, Scope())
