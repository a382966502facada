"""17 of 20 with a chance of failing near 1e-12, each from a fresh system."""

import numpy as np
import pytest

from relgui.model.law import Law
from tests.spared import project_of, side_by_side, unit, weibull
from tests.systems import freshly_opened

REPAIR = Law("lognormal", mu=2, sigma=1)
UNLIKE = [unit(1e-6 * (1 + number / 10), REPAIR) for number in range(20)]
PROJECTS = {
    "copies": project_of("in>A>out", A=unit(1e-6, REPAIR, copies=20, need=17)),
    "copies, one crew": project_of("in>A>out", A=unit(1e-6, REPAIR, copies=20, need=17), crews=1),
    "unlike Weibull lives": side_by_side([unit(weibull(1.5, 1e5 + 1e4 * n), REPAIR) for n in range(20)], "V", need=17),
    "unlike, two crews": side_by_side(UNLIKE, "V", crews=2, need=17),
}


@pytest.mark.parametrize("name", PROJECTS)
def test_the_first_failure(benchmark, name):
    def solve():
        life = freshly_opened(PROJECTS[name]).life_with_repair()
        return life.curves(np.array([8760.0])).unreliability[0], life.mean().value

    assert 0 < benchmark.pedantic(solve, rounds=2)[0] < 1e-9
    assert benchmark.disabled or benchmark.stats["median"] < 10


@pytest.mark.parametrize("name", ["copies, one crew", "unlike, two crews"])
def test_the_long_run(benchmark, name):
    run = benchmark.pedantic(lambda: freshly_opened(PROJECTS[name]).long_run(), rounds=2)
    assert run.band[1].unavailability < 1.05 * run.value.unavailability
    assert benchmark.disabled or benchmark.stats["median"] < 10
