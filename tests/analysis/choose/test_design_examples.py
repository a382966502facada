"""What the notes on the examples claim."""

import numpy as np
import pytest

from relgui.analysis.blocks.allocation import Goal, allocate
from relgui.analysis.solve import solve, with_values
from relgui.api import load


@pytest.fixture
def example(pytestconfig):
    return lambda number: load(next((pytestconfig.rootpath / "resources/examples/design").glob(f"{number}-*.rel")))


def test_the_vote_crosses_and_the_cold_spare_does_not(example):
    vote, spare = (
        solve(example("01"), name, ["crossings", "mttf_gain"], against="One module")
        for name in ("Vote of three", "Cold spare")
    )
    assert (round(vote["crossings"][0]), spare["crossings"], spare["mttf_gain"]) == (693, [], pytest.approx(2))


def test_doubling_each_block_beats_doubling_the_whole(example):
    found = solve(example("02"), "Each doubled", ["reliability_gain"], np.geomspace(10, 1e5), "Whole doubled")
    assert (found["reliability_gain"] > 1).all()


def test_the_better_design_depends_on_the_switch(example):
    projects = (with_values(example("03"), {"p": chance}) for chance in (0.5, 0.9))
    poor, good = (
        solve(each, None, ["reliability_gain"], against="Active pair")["reliability_gain"][0] for each in projects
    )
    assert poor < 1 < good


def test_the_pumping_line_can_reach_its_target(example):
    assert allocate(example("04"), None, Goal("target", 0.99)).copies == {
        "Filter": 3,
        "Pump": 3,
        "Valve": 2,
        "Controller": 2,
    }
