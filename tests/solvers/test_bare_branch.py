"""A spare branch without any block never fails."""

import math

import pytest

import relgui
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import drawn


@pytest.mark.parametrize("life", [Law("exponential", rate=0.7), Law("weibull", shape=1.5, rate=0.7)], ids=repr)
@pytest.mark.parametrize("success", [1, 0.6])
def test_the_system_fails_only_by_a_failed_switch_over(life, success):
    switch = {"type": "switch", "order": ("A", "J"), "success": success, "life": None}
    project = Project(diagrams=(drawn("in>A>SW>out in>J>SW", A={"life": life}, SW=switch),))
    survival = math.exp(-0.7 * 0.8 ** life.values.get("shape", 1))
    found = relgui.solve(project, ["reliability", "availability"], at=0.8)
    assert [found["reliability"][0], found["availability"][0]] == pytest.approx(
        [1 - (1 - survival) * (1 - success)] * 2
    )
