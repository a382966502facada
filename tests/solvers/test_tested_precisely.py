"""The PFDavg of one tested part with any laws, against sums and transforms that are worked out to 30 digits."""

import mpmath as mp
import numpy as np
import pytest
from pytest import approx

from relgui.analysis.systems import open_system
from relgui.model.law import Law
from tests.solvers.proof_tested import proved
from tests.spared import exponential, gamma, project_of, weibull

STOP = 4.5
REPAIRS = {
    "exponential": (exponential(5), lambda time: 5 * mp.exp(-5 * time)),
    "lognormal": (Law("lognormal", mu=-2, sigma=1), lambda time: mp.npdf(mp.log(time), -2, 1) / time),
}


def found(life, repair, **test):
    result = open_system(project_of("in>A>out", A=proved(life, 1, repair, **test)), None).averages(np.array([STOP]))
    return result.value.down[0], result.method.tolerance


@mp.workdps(30)
def hidden_average(shape, scale, repair_density):
    """For a Weibull life that is tested at 1, 2, 3 and 4. Each test that finds a failure begins a repair and a life."""
    shape, scale = mp.mpf(shape), mp.mpf(scale)

    def failed(age):
        return -mp.expm1(-((age / scale) ** shape))

    def time_up(age):
        return scale / shape * mp.gammainc(1 / shape, 0, (age / scale) ** shape)

    def after_repair(curve, age):
        return mp.quad(lambda repair: repair_density(repair) * curve(abs(age - repair)), [0, age / 8, age])

    ended, finds = [0, *(after_repair(failed, mp.mpf(age)) for age in (1, 2, 3))], {}
    for test in (1, 2, 3, 4):
        later = sum(chance * (ended[test - start] - ended[test - start - 1]) for start, chance in finds.items())
        finds[test] = failed(test) - failed(test - 1) + later
    up = time_up(STOP) + sum(chance * after_repair(time_up, mp.mpf(STOP) - test) for test, chance in finds.items())
    return float(1 - up / STOP)


@pytest.mark.parametrize(
    ("shape", "scale", "repair"),
    [(2, 3, "exponential"), (0.6, 5, "lognormal"), (3.5, 1.2, "lognormal"), (1.5, 2e8, "exponential")],
)
def test_hidden_failures(shape, scale, repair):
    law, density = REPAIRS[repair]
    assert found(weibull(shape, scale), law) == (approx(hidden_average(shape, scale, density), rel=1e-8, abs=0), 1e-7)


@pytest.mark.parametrize(("shape", "scale"), [(2.5, 0.4), (0.7, 3), (1.5, 1e7), (2.5, 0.05)])
def test_detected_failures(shape, scale):
    def transform(s):
        life, repair = (1 + scale * s) ** -mp.mpf(shape), (1 + s / 10) ** -mp.mpf(1.5)
        return life * (1 - repair) / (1 - life * repair) / s**2

    with mp.workdps(40):
        truth = float(mp.invertlaplace(transform, STOP, method="dehoog") / STOP)
    assert found(gamma(shape, scale), gamma(1.5, 0.1), detected=1) == (approx(truth, rel=3e-8, abs=0), 1e-7)
