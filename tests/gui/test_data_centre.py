"""The manual's data centre, built from an empty window."""

import pytest

from relgui.analysis.solve import solve
from relgui.analysis.systems import find_problems
from relgui.files.rel_reader import load_project
from relgui.files.resources import examples
from tests.gui.forms import User, column_of


def test_the_manual_builds_the_example(workbench, settle):
    user = User(workbench)

    def on_canvas(keys):
        workbench.focus_canvas()
        user.press(keys)

    def describe(name, rate, repair):
        for field, text in (("Life: Rate", rate), ("Name", name), ("Repair: Mean time", repair)):
            user.fill(field, text)

    on_canvas("Ctrl+1")
    describe("Mains", "2/yr", "2 h")
    on_canvas("Ctrl+Right")
    describe("UPS", "1/yr", "24 h")
    user.fill("Copies", "2")
    user.fill("Needed", "1")
    user.select("Mains")
    on_canvas("Ctrl+Shift+Down")
    describe("Diesel 1", "0.001", "24 h")
    user.fill("Fails to start", "2 %")
    on_canvas("Ctrl+Shift+Down")
    user.select("SW1")
    user.add("A life")
    describe("Transfer switch", "0.01/yr", "4 h")
    settle()
    panel = user.panel("compare")
    user.click("New variant")
    user.select("UPS")
    user.fill("Copies", "3")
    user.fill("Needed", "2")
    settle()

    example = load_project(next(each.path for each in examples() if each.title == "Data centre"))
    minutes = [
        525600 * solve(example, name, ["steady_unavailability"])["steady_unavailability"] for name in ("2N", "N+1")
    ]
    assert [*map(float, column_of(panel.table, "Down (min/yr)"))] == pytest.approx(minutes, rel=1e-3)
    assert find_problems(example) == find_problems(user.document.project) == []
