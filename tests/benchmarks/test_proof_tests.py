"""Safety functions with many staggered tests, each from a fresh system."""

import numpy as np
import pytest
from msgspec.structs import replace

from relgui.model.part import CommonCause, ProofTest
from tests.spared import project_of, unit
from tests.systems import freshly_opened

YEAR = 8760


def plant(groups, size, need, repair, shift=0, **test):
    """Voted groups in series. Each has its own rate and a common cause, and its tests are staggered.

    Each group is tested `shift` earlier than the one before.
    """
    links, fields, causes, start = [], {}, [], "in"
    for group in range(groups):
        ids = [f"B{group}_{number}" for number in range(size)]
        links += [f"{start}>{id}>V{group}" for id in ids]
        for number, id in enumerate(ids, 1):
            fields[id] = unit(
                2e-6 * (1 + group / 10), repair, test=ProofTest(YEAR, YEAR * number / size - shift * group, **test)
            )
        fields[start := f"V{group}"] = {"need": need}
        causes.append(CommonCause(f"Group {group}", tuple(ids), beta=0.05))
    project = project_of(" ".join([*links, f"{start}>out"]), **fields)
    return replace(project, diagrams=(replace(project.diagrams[0], common_causes=tuple(causes)),))


SETTINGS = {
    "plain": {},
    "diagnostics and overhauls": {"detected": 0.6, "coverage": 0.9, "overhaul": 10 * YEAR},
    "no two tests together": {"shift": YEAR / 100},
}


@pytest.mark.parametrize("name", SETTINGS)
def test_100_tested_blocks_in_20_groups_over_20_years(benchmark, name):
    project, end = plant(20, 5, 4, 0.125, **SETTINGS[name]), np.array([20.0 * YEAR])

    def solve():
        system = freshly_opened(project)
        system.availability(np.linspace(0, end[0], 1000))
        return system.averages(end).value.down[0], system.expected_failures(end).value[0]

    assert 0 < benchmark.pedantic(solve, rounds=5)[0] < 0.1
    assert benchmark.disabled or benchmark.stats["median"] < 0.5
