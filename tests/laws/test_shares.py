"""Shares of a life, far into the tail where the whole's reliability is too small for a float."""

from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad

from relgui.core.quantities import Scope
from relgui.laws.shares import hazard_share, probability_share, written_share
from relgui.laws.table import build_life
from relgui.model.law import Law

SURVIVALS = {
    Law("normal", mean=10, sd=2): lambda t: mpmath.ncdf((10 - t) / 2),
    Law("lognormal", mu=2, sigma=0.05): lambda t: mpmath.ncdf((2 - mpmath.log(t)) / 0.05),
    Law("gamma", shape=3.5, scale=2): lambda t: mpmath.gammainc(3.5, t / 2, regularized=True),
    Law("gamma", shape=400, scale=0.1): lambda t: mpmath.gammainc(400, t * 10, regularized=True),
    Law("hypoexponential", rates=(3, 1)): lambda t: (3 * mpmath.exp(-t) - mpmath.exp(-3 * t)) / 2,
    Law("hypoexponential", rates=(1, 1)): lambda t: (1 + t) * mpmath.exp(-t),
    Law("weibull", shape=2, scale=5, location=1): lambda t: mpmath.exp(-((max(t - 1, 0) / 5) ** 2)),
}


@pytest.mark.parametrize("law", SURVIVALS, ids=str)
@pytest.mark.parametrize("share", [0.3, 2e-4])
def test_a_share_of_the_hazard(law, share):
    def reliability(time):
        return SURVIVALS[law](mpmath.mpf(time)) ** share

    life, levels = hazard_share(build_life(law, Scope()), share), np.array([0.99, 0.5, 0.01])
    times = life.time_at(levels, 1 - levels)
    assert [float(reliability(time)) for time in times] == pytest.approx(levels, rel=1e-8)
    slopes = [-float(mpmath.diff(reliability, time)) for time in times]
    assert life.curves(times).density == pytest.approx(slopes, rel=1e-7)
    ends = [0, 1, *times, *times[-1] * 10.0 ** np.arange(1, 11)]
    mean = sum(quad(lambda t: float(reliability(t)), *pair)[0] for pair in pairwise(ends))
    assert life.mean().value == pytest.approx(mean, rel=1e-6)
    assert np.mean(life.sample(np.random.default_rng(1), 2000) < times[1]) == pytest.approx(0.5, abs=0.04)


def test_a_share_of_the_probability_never_falls_below_its_rest():
    life = probability_share(build_life(Law("exponential", rate=1), Scope()), 0.25, 0.75)
    assert life.time_at(np.array([0.875, 0.7]), np.array([0.125, 0.3])) == pytest.approx([np.log(2), np.inf])
    assert life.mean().value == np.inf
    assert np.isinf(life.sample(np.random.default_rng(1), 2000)).mean() == pytest.approx(0.75, abs=0.04)


@pytest.mark.parametrize(
    "law",
    [
        Law("exponential", rate="2/d"),
        Law("exponential", mean="1 d + 2 h"),
        Law("weibull", shape=1.5, scale="3 d", location=1),
        Law("weibull", shape=2, rate=1e-3),
        Law("competing", laws=(Law("exponential", rate=0.01), Law("weibull", shape=3, scale=40))),
    ],
    ids=str,
)
def test_a_written_share_is_the_same_life(law):
    scope, times = Scope({"b": 0.2}), np.array([5.0, 60.0])
    written = build_life(written_share(law, "1 - b", by_probability=False), scope)
    assert written.survival(times) == pytest.approx(build_life(law, scope).survival(times) ** 0.8)
