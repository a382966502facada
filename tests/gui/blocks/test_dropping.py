"""Things from the palette."""

import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.drawing.geometry import overlap
from relgui.files.rel_writer import save_project
from relgui.model.markov import MarkovGraph
from relgui.model.project import Project
from tests.drawings import drawn, node, same_logic, wiring
from tests.hand import ALT, LEFT


def test_a_block_on_a_link_goes_in_series_and_room_is_made(hand):
    hand.show(drawn("in>A>B>out"))
    hand.drop("block", ("A", "B", 0))
    assert wiring(hand.diagram) == {"in>A", "A>B1", "B1>B", "B>out"}
    assert not any(overlap(node(hand.diagram, "B1"), node(hand.diagram, other)) for other in "AB")
    assert hand.document.selection == {"B1"}
    assert hand.document.history.count() == 1


@pytest.mark.parametrize("side", [-1, 1])
def test_a_block_beside_a_block_goes_in_parallel_on_that_side(hand, side):
    hand.show(drawn("in>A>out"))
    hand.drop("block", hand.point("A", 10, 70 * side))
    assert wiring(hand.diagram) == {"in>A", "A>out", "in>B1", "B1>out"}
    assert hand.point("B1") == hand.point("A", 0, 100 * side)


def test_the_target_lights_up_first_and_leaving_changes_nothing(hand):
    hand.show(drawn("in>A>out"))
    before = hand.view.grab().toImage()
    hand.carry(hand.tool("block").mime_data(), hand.point("A", 0, 70))
    rim = hand.pixel(hand.point("A", 0, -36))
    assert hand.view.gesture.hint == "In parallel with A"
    assert hand.view.grab().toImage().pixel(rim) != before.pixel(rim)
    QApplication.sendEvent(hand.view, QDragLeaveEvent())
    assert hand.view.grab().toImage() == before
    assert not hand.document.modified


def test_a_block_beside_a_selection_is_parallel_to_all_of_it(hand):
    hand.show(drawn("in>A>B>out"))
    hand.document.select("AB")
    hand.drop("block", hand.point("B", 0, 70))
    assert wiring(hand.diagram) == wiring(drawn("in>A>B>out in>B1>out"))


def test_with_alt_a_block_stays_loose(hand):
    hand.show(drawn("in>A>out"))
    hand.drop("block", hand.point("A", 0, 100), ALT)
    assert wiring(hand.diagram) == {"in>A", "A>out"}
    assert len(hand.diagram.nodes) == 4


@pytest.mark.parametrize("start", ["in>A>C>out in>B>D>out", "in>A>C>out in>B>D>out A>D B>C"])
def test_a_block_between_two_branches_bridges_them(hand, start):
    hand.show(drawn(start))
    (left, top), (_, bottom) = hand.point("A"), hand.point("B")
    hand.drop("block", (left + 90, (top + bottom) / 2))
    assert same_logic(hand.diagram, drawn("in>A>J1>C>out in>B>J2>D>out J1=B1=J2"))


def test_a_voter_on_a_shared_wire_takes_every_branch(hand):
    hand.show(drawn("in>A>out in>B>out in>C>out"))
    hand.drop("voter", hand.point("out", -32))
    assert wiring(hand.diagram) == wiring(drawn("in>A>V1>out in>B>V1 in>C>V1"))


def test_a_switch_gets_its_spares_in_the_order_dropped_and_they_are_drawn_waiting(hand):
    hand.show(drawn("in>A>out"))
    hand.drop("switch", ("A", "out", 0))
    hand.drop("block", hand.point("A", 0, 70))
    hand.drop("block", "SW1")
    assert node(hand.diagram, "SW1").order == ("A", "B1", "B2")
    assert {key for key in hand.view.scene.waiting if isinstance(key, str)} == {"B1", "B2"}


def test_a_click_in_the_palette_adds_too(hand):
    QTest.mouseClick(hand.tool("block"), LEFT)
    assert wiring(hand.diagram) == {"in>B1", "B1>out"}
    QTest.mouseClick(hand.tool("block"), LEFT)
    assert not overlap(node(hand.diagram, "B1"), node(hand.diagram, "B2"))


def test_the_palette_follows_the_kind_of_diagram(hand):
    hand.show(MarkovGraph("Graph"))
    assert hand.tool("state").isVisible() and not hand.tool("block").isVisible()
    hand.drop("block", (0, 0))
    hand.drop("down_state", (3, 44))
    assert [(state.at, state.up, state.initial) for state in hand.diagram.states] == [((0, 40), False, 1)]


def test_a_note_is_typed_at_once_and_goes_when_emptied(hand):
    hand.drop("note", (100, 100))
    hand.write("<b>one")
    hand.write("two", then="Ctrl+Return")
    assert hand.diagram.notes[0].text == "<b>one\ntwo"
    hand.double_click("note1")
    hand.press("Ctrl+A", "Delete", "Ctrl+Return")
    assert not hand.diagram.notes


def test_a_dropped_file_opens(hand, tmp_path, qtbot):
    save_project(Project(diagrams=(drawn("in>Pump>out"),)), tmp_path / "pump.rel")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "pump.rel")])
    hand.carry(data, (0, 0), kinds=(QDragEnterEvent, QDropEvent))
    qtbot.waitUntil(lambda: "Pump" in hand.view.scene.router.vertices)
