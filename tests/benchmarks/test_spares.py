"""Standby by convolution, the renewal equation and a generated chain, each from a fresh system."""

import math

import numpy as np
import pytest

from relgui.model.law import Law
from tests.spared import project_of, side_by_side, unit, weibull
from tests.systems import freshly_opened


def fresh(project):
    return freshly_opened(project)


@pytest.mark.parametrize("shape", [0.5, 2, 3.5])
def test_a_weibull_unit_with_three_spares(benchmark, shape):
    project, times = side_by_side([unit(weibull(shape, 1000))] * 4), np.linspace(0, 8000, 200)

    def solve():
        life = fresh(project).life()
        life.curves(times)
        return life.mean().value

    assert benchmark(solve) == pytest.approx(4000 * math.gamma(1 + 1 / shape), rel=1e-6)
    assert benchmark.disabled or benchmark.stats["median"] < 0.3


def test_the_renewal_equation(benchmark):
    project = project_of("in>A>out", A=unit(weibull(2, 1000), Law("lognormal", mu=3, sigma=0.5)))
    result = benchmark(lambda: fresh(project).availability(np.linspace(0, 3000, 200)))
    assert result.method.kind == "numerical"


def test_twelve_unlike_units_with_two_crews(benchmark):
    project = side_by_side([unit(0.001 * (1 + n), 0.1) for n in range(12)], gate="V", need=9, crews=2)
    assert "4,096 states" in benchmark(lambda: fresh(project).long_run()).method.description
