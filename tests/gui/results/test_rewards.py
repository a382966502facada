import math

import pytest
from msgspec.structs import replace
from scipy.linalg import expm

from relgui.gui.results.headline import Headline
from relgui.kinds.markov.birth_death import Queue, Redundancy
from relgui.model.project import Project


@pytest.fixture
def tiles(workbench, settle):
    def shown(graph):
        workbench.open_project(Project(diagrams=(replace(graph, mission_time=0.5),)))
        settle()
        tiles = workbench.window.findChild(Headline).tiles
        return {tile.caption.text(): tile.finding.result.value for tile in tiles if not tile.isHidden()}

    return shown


def test_a_queue_leads_with_its_rewards_at_the_mission_time(tiles):
    _, one, two = expm([[-1.5, 1.5, 0], [1, -2.5, 1.5], [0, 1, -1]])[0]
    shown = tiles(Queue(1, 1, 3, 2).graph())
    assert list(shown.items())[:2] == [
        ("Expected jobs E(0.5 h)", pytest.approx(one + 2 * two)),
        ("Expected waiting E(0.5 h)", pytest.approx(two)),
    ]
    assert shown["Long-run jobs"] == pytest.approx((1.5 + 2 * 2.25) / 4.75)


def test_redundancy_with_a_reward_keeps_its_outages(tiles):
    assert "Down time per year" in tiles(Redundancy(3, 1, 1, 1, 2).graph())


def test_without_repair_a_reward_is_given_at_the_mission_time(tiles):
    shown = tiles(Redundancy(3, 1, 0, 1, 0).graph())
    assert shown["Expected working units E(0.5 h)"] == pytest.approx(3 * math.exp(-0.5))
