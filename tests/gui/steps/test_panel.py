import pytest
from PySide6.QtCore import Qt

from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn
from tests.systems import ladder


@pytest.fixture
def panel(workbench, settle):
    workbench.document.reset(Project(diagrams=(drawn(BRIDGE),)))
    workbench.show_panel("steps")
    settle()
    return workbench.panel("steps")


def click_row(qtbot, panel, row):
    middle = panel.list.visualItemRect(panel.list.item(row)).center()
    qtbot.mouseClick(panel.list.viewport(), Qt.MouseButton.LeftButton, pos=middle)


def test_each_step_lights_its_blocks_and_shows_its_formula_and_diagram(qtbot, workbench, panel):
    click_row(qtbot, panel, 1)
    assert (panel.page.title.text(), workbench.overlay.marks.lit) == ("Pivot on E", {"E"})
    qtbot.keyClick(panel.list, Qt.Key.Key_Down)
    qtbot.mouseClick(panel.onward, Qt.MouseButton.LeftButton)
    assert workbench.overlay.marks.lit == {"A", "B"}
    assert panel.page.formula.latex.endswith("= 0.99")
    qtbot.waitUntil(lambda: panel.page.formula.is_ready, timeout=20_000)
    assert panel.page.drawing.isVisible()
    assert panel.page.drawing.picture.size().width() > 300
    workbench.show_panel("plot")
    assert not workbench.overlay.marks.lit


def test_an_edit_keeps_the_readers_place(qtbot, workbench, settle, panel):
    click_row(qtbot, panel, 3)
    edited = drawn(BRIDGE, A={"life": Law("fixed", reliability=0.5)})
    workbench.document.apply("Change A", Project(diagrams=(edited,)))
    assert not workbench.overlay.marks.lit
    settle()
    assert panel.list.currentRow() == 3
    assert panel.page.formula.latex.endswith("= 0.95")


def test_an_unfinished_drawing_says_what_is_missing(workbench, settle, panel):
    workbench.document.reset(Project(diagrams=(drawn("in>A>out", A={"life": None}),)))
    settle()
    assert panel.list.count() == 1
    assert "no life law" in panel.page.text.text()


def test_a_markov_graph_shows_its_working_across_the_whole_page(workbench, settle, panel):
    workbench.document.reset(ladder(3))
    settle()
    assert panel.list.count() > 3
    assert not panel.page.drawing.isVisible()
