"""Random models with tests, common causes and negation agree between the simulator and the other methods."""

from random import Random

import numpy as np
import pytest

from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from tests.solvers.random_safety import MEMORYLESS, random_blocks, random_tree
from tests.spared import exponential, simulated, within_band

TIMES = np.array([0, 0.3, 1, 1.05, 2.7])
PHASES = {"lives": MEMORYLESS, "repairs": [exponential(3), exponential(1.5)]}


@pytest.fixture(autouse=True)
def fewer_histories(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 2000)
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.WORK", 1e8)


def figures(system):
    """By name, each as its estimate and any limits."""

    def ends(result, pick=lambda value: value):
        return [pick(each) for each in (result.value, *(result.band or ()))]

    def down(shares):
        return shares.down

    def unreliability(curves):
        return curves.unreliability

    return {
        "life": lambda: ends(system.life().tabulated(TIMES), unreliability),
        "state": lambda: ends(system.availability(TIMES), down),
        "average": lambda: ends(system.averages(TIMES), down),
        "failures": lambda: ends(system.expected_failures(TIMES)),
        "undetected": lambda: ends(system.undetected_failures(TIMES)),
        "first failure": lambda: ends(system.life_with_repair().tabulated(TIMES), unreliability),
        "long run": lambda: ends(system.long_run(), lambda run: run.unavailability),
        "frequency": lambda: ends(system.long_run(), lambda run: run.failure_frequency),
    }


def assert_agree(project, least=4):
    solved, estimated, compared = figures(open_system(project)), figures(simulated(project)), 0
    for name, figure in solved.items():
        try:
            truth, *band = figure()
            if not band and not np.isnan(truth).any():
                assert within_band(truth, *estimated[name]()), name
                compared += 1
        except InputError:
            continue
    assert compared >= least


@pytest.mark.parametrize("seed", (4, 7))
def test_tested_blocks_with_any_laws(seed):
    assert_agree(random_blocks(Random(seed), standby=0, crews=0))


@pytest.mark.parametrize("seed", (2, 18, 20, 27, 28, 34))
def test_tested_blocks_with_standby_and_crews(seed):
    assert_agree(random_blocks(Random(seed), standby=0.7, crews=0.6, **PHASES))


@pytest.mark.parametrize("seed", (2, 3, 4, 5, 9, 11, 12))
def test_fault_trees(seed):
    assert_agree(random_tree(Random(seed), **PHASES))
