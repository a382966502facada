import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from relgui.edits.items import update_items
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State
from tests.drawings import BRIDGE, drawn
from tests.gui.forms import User, column_of


def fixed(reliability):
    return {"life": Law("fixed", reliability=reliability)}


@pytest.fixture
def user(workbench):
    return User(workbench)


def click_block(user, node_id):
    canvas = user.workbench.frame.canvas
    place = canvas.to_widget(user.node(node_id).at).toPoint()
    QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=place)


def test_cut_sets_come_most_probable_first_and_light_up(user, workbench, settle):
    user.open(drawn(BRIDGE, C=fixed(0.5), B=fixed(0.8)))
    panel = user.panel("cut_sets")
    settle()
    assert panel.summary.text() == "4 minimal cut sets, the most probable first."
    assert column_of(panel.table, "Probability") == ["0.05", "0.02", "0.01", "0.001"]
    user.click_cell(panel.table, 0, 3)
    assert workbench.overlay.marks.lit == {"C", "D"}
    user.press("Down")
    assert workbench.overlay.marks.lit == {"A", "B"}
    user.choose("What to show", "Minimal path")
    assert not workbench.overlay.marks.lit
    settle()
    user.click_cell(panel.table, 0, 3)
    assert column_of(panel.table, "Probability")[0] == "0.729"
    assert {"A", "E", "D", ("J1", "E", 0)} <= workbench.overlay.marks.lit
    user.press("Esc")
    assert not workbench.overlay.marks.lit
    user.click_cell(panel.table, 0, 3)
    user.panel("blocks")
    assert not workbench.overlay.marks.lit


def test_flags_and_the_structure_function_need_no_laws(user, workbench, settle):
    user.open(drawn("in>A>J1>out A>B>J1", A={"life": None}))
    panel = user.panel("cut_sets")
    user.choose("What to show", "Structure function")
    settle()
    assert column_of(panel.facts.table, "Flagged") == ["A", "B"]
    assert column_of(panel.facts.table, "Why") == ["Single point of failure", "Irrelevant"]
    assert panel.facts.function.toPlainText().splitlines()[1::3] == ["A", "A", "A"]
    user.click_cell(panel.facts.table, 1, 0)
    assert workbench.overlay.marks.lit == {"B"}
    user.open(drawn("in>A B>out"))
    settle()
    assert not panel.facts.table.contents.rowCount()
    assert "path" in panel.facts.table.empty_text


def test_importance_ranks_colours_and_selects(user, workbench, settle):
    user.open(drawn("in>A>B>out A>C>out", A=fixed(0.99), B=fixed(0.5), C=fixed(0.8)))
    panel = user.panel("importance")
    settle()
    user.choose("Measure of importance", "Birnbaum")
    assert column_of(panel.table, "Part") == list(panel.plot.chart.labels) == ["A", "C", "B"]
    assert column_of(panel.table, "Birnbaum") == ["0.9", "0.495", "0.198"]
    assert workbench.overlay.marks.heat == pytest.approx({"A": 1, "C": 0.55, "B": 0.22})
    user.click_heading(panel.table, 3)
    assert (panel.measure.value, column_of(panel.table, "Part")[-1]) == ("criticality", "A")
    user.click_cell(panel.table, 2, 0)
    assert user.document.selection == {"A"}
    user.document.apply("Edit", update_items(user.document.diagram, ["A"], **fixed(0.5)))
    assert panel.table.stale
    assert not workbench.overlay.marks.heat
    settle()
    assert column_of(panel.table, "Part")[0] == "A"
    user.click("Colour the diagram")
    assert not workbench.overlay.marks.heat


def test_what_if_shows_what_is_left_and_changes_nothing(user, workbench, settle):
    user.open(drawn(BRIDGE), MarkovGraph("Graph", states=(State("S", at=(0.0, 0.0), initial=1),)))
    before = user.document.project
    workbench.frame.canvas.setFocus()
    user.press("F7")
    panel = workbench.panel("what_if")
    click_block(user, "A")
    settle()
    assert panel.verdict.text().startswith("The system still works. R = 0.8829, against 0.978")
    assert [set(text.split(", ")) for text in column_of(panel.table, "Parts")] == [{"B", "D"}, {"B", "E", "C"}]
    assert {"B", "C", "D", "E"} <= workbench.overlay.marks.lit
    assert "A" not in workbench.overlay.marks.lit
    panel.parts.setFocus()
    user.type("B")
    user.press("Space")
    settle()
    assert (workbench.overlay.marks.failed, panel.verdict.text()) == ({"A", "B"}, "The system is down.")
    user.click("Mend all")
    settle()
    assert panel.table.contents.rowCount() == 4
    click_block(user, "E")
    user.document.show_diagram("Graph")
    marks = workbench.overlay.marks
    assert (marks.what_if, marks.failed, marks.lit) == (False, set(), set())
    assert user.document.project is before


def test_a_chance_that_is_withheld_says_why(user, workbench, settle):
    user.open(drawn("in>A>SW>C>out in>B>SW", SW={"success": 0.5}))
    panel = user.panel("cut_sets")
    settle()
    assert column_of(panel.table, "Probability") == ["0.1", "–", "–"]
    assert "order of the failures" in panel.note.text()
    assert panel.table.contents.exported()[2][2:] == [None, "A, SW", panel.note.text()]
    user.click_cell(panel.table, 1, 3)
    assert workbench.overlay.marks.lit == {"A", "SW"}
