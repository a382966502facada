"""Dragging on a block diagram."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from relgui.edits.arranging import move_each, move_items
from relgui.edits.naming import add_note
from relgui.kinds.blocks.edits.deleting import delete_items
from relgui.model.blocks import Node
from relgui.model.diagram import Note
from tests.drawings import drawn, node, same_logic, wiring
from tests.hand import ALT, CONTROL, LEFT, PLAIN, SHIFT


def with_loose_block(hand, text, at):
    hand.show(drawn(text))
    hand.drop("block", at(), ALT)
    hand.document.select([])


def test_clicks_select_extend_and_clear(hand):
    hand.show(drawn("in>A>B>out"))
    hand.click("A")
    hand.click("B", SHIFT)
    hand.click(("A", "B", 0), CONTROL)
    assert hand.document.selection == {"A", "B", ("A", "B", 0)}
    hand.click("A", CONTROL)
    assert hand.document.selection == {"B", ("A", "B", 0)}
    hand.click(hand.point("A", 0, 100))
    assert not hand.document.selection


def test_a_rubber_band_takes_the_nodes_it_touches_and_the_links_between(hand):
    hand.show(drawn("in>A>B>C>out"))
    hand.drag(hand.point("A", -10, -80), hand.point("B", 10, 80))
    assert hand.document.selection == {"A", "B", ("A", "B", 0)}


def test_a_move_snaps_is_one_step_and_links_follow_meanwhile(hand):
    hand.show(drawn("in>A>out"))
    before, (x, y) = hand.diagram, hand.point("A")
    end = hand.hold("A", (x + 3, y + 63))
    assert hand.view.scene.strokes["in", "A", 0].route.points[-1] == (x - 60, y + 60)
    assert hand.diagram is before
    QTest.mouseRelease(hand.view, LEFT, PLAIN, end)
    assert node(hand.diagram, "A").at == (x, y + 60)
    hand.press("Ctrl+Z")
    assert hand.diagram == before


def test_a_guide_pulls_a_block_level_with_one_off_the_grid(hand):
    hand.show(move_items(drawn("in>A>B>out"), "A", (0, 71)))
    level = hand.point("A")[1]
    hand.drag("B", (hand.point("B")[0], level + 4))
    assert node(hand.diagram, "B").at[1] == level


def test_a_large_selection_moves_as_outlines_and_lands_whole(hand):
    hand.show(drawn("in>" + ">".join(f"B{number}" for number in range(40)) + ">out"))
    before = hand.diagram
    hand.press("Ctrl+A")
    hand.drag("B1", hand.point("B1", 0, 60))
    assert hand.diagram == move_items(before, [each.id for each in before.nodes], (0, 60))


@pytest.mark.parametrize("grip", ["body", "port", "link", "background"])
def test_escape_cancels_any_gesture(hand, grip):
    hand.show(drawn("in>A>B>out"))
    routes = {key: stroke.route.points for key, stroke in hand.view.scene.strokes.items()}
    starts = {"body": "A", "port": hand.port("A"), "link": ("A", "B", 0), "background": hand.point("A", 0, -90)}
    end = hand.hold(starts[grip], hand.point("B", 0, 90))
    hand.press("Escape")
    QTest.mouseRelease(hand.view, LEFT, PLAIN, end)
    assert not hand.document.modified and hand.view.gesture is None
    assert routes == {key: stroke.route.points for key, stroke in hand.view.scene.strokes.items()}


def test_links_are_drawn_from_an_outlet_or_backwards_from_an_inlet(hand):
    with_loose_block(hand, "in>A>out", lambda: hand.point("A", 0, 120))
    hand.drag(hand.port("B1", -1), "in")
    hand.drag(hand.port("B1"), hand.port("out", -1))
    assert wiring(hand.diagram) == wiring(drawn("in>A>out in>B1>out"))


def test_shift_makes_a_new_link_two_way(hand):
    with_loose_block(hand, "in>J>out", lambda: hand.point("J", 200, 120))
    hand.drag(hand.port("B1", -1), "J", SHIFT)
    assert wiring(hand.diagram) == {"in>J", "J>out", "J=B1"}


def test_a_link_drawn_twice_is_refused_in_the_status_bar(hand):
    hand.show(drawn("in>A>B>out"))
    hand.drag(hand.port("A"), "B")
    assert not hand.document.modified
    assert "already linked" in hand.workbench.window.statusBar().currentMessage()


def test_a_link_released_on_empty_canvas_offers_a_node(hand):
    hand.show(drawn("in>A>out"))
    hand.drag(hand.port("A"), hand.point("A", 160, 100))
    hand.choose("New block")
    assert "A>B1" in wiring(hand.diagram)
    assert hand.port("B1", -1) == hand.point("A", 160, 100)
    assert hand.document.history.count() == 1 and hand.view.gesture is None


def test_a_blocks_top_and_bottom_drawn_to_two_links_make_a_bridge(hand):
    hand.show(move_each(drawn("in>A>C>out in>B>D>out"), dict.fromkeys("BD", (0, 100))))
    hand.drop("block", hand.point("A", 90, 100), ALT)
    hand.drag(hand.port("B1", 0, -1), ("A", "C", 0))
    hand.drag(hand.port("B1", 0, 1), ("B", "D", 0))
    assert same_logic(hand.diagram, drawn("in>A>J1>C>out in>B>J2>D>out J1=B1=J2"))
    assert hand.point("J1")[0] == hand.point("B1")[0] == hand.point("J2")[0]


def test_a_loose_block_dragged_onto_a_link_goes_into_it(hand):
    with_loose_block(hand, "in>A>out", lambda: hand.point("A", 200, 120))
    hand.drag("B1", ("A", "out", 0))
    assert wiring(hand.diagram) == {"in>A", "A>B1", "B1>out"}


def test_a_linked_block_dragged_onto_another_node_is_linked_and_stays(hand):
    hand.show(delete_items(drawn("in>A>B>out"), [("A", "B", 0)]))
    at = hand.point("A")
    hand.drag("A", "B")
    assert "A>B" in wiring(hand.diagram) and hand.point("A") == at


@pytest.mark.parametrize(("end", "to", "result"), [(-1, "C", "A>C"), (0, "in", "in>B")])
def test_either_end_of_a_link_is_reattached(hand, end, to, result):
    hand.show(drawn("in>A>B>C>out"))
    hand.click(("A", "B", 0))
    hand.drag(hand.view.scene.strokes["A", "B", 0].route.points[end], to)
    assert wiring(hand.diagram) == {"in>A", "B>C", "C>out", result}


def test_a_link_is_bent_and_routed_automatically_again(hand):
    hand.show(move_items(drawn("in>A>out"), ["out"], (200, 0)))
    key, level = ("A", "out", 0), hand.point("A")[1]
    hand.drag(key, hand.point(key, 0, -80))
    assert min(y for _, y in hand.view.scene.strokes[key].route.points) == level - 80
    hand.right_click(key)
    hand.choose("Route automatically")
    assert len(hand.view.scene.strokes[key].route.points) == 2


def test_a_note_is_moved_and_widened(hand):
    hand.show(add_note(drawn("in>A>out"), Note("note", "Text", width=240.0), (0, 60))[0])
    hand.drag("note1", hand.point("note1", 40, 20))
    hand.drag(hand.port("note1"), hand.point("note1", 180))
    assert (hand.diagram.notes[0].at, hand.diagram.notes[0].width) == ((40, 80), 300)


def test_the_middle_button_pans(hand):
    hand.show(drawn("in>A>out"))
    start, middle = hand.pixel("A"), Qt.MouseButton.MiddleButton
    QTest.mousePress(hand.view, middle, PLAIN, start)
    hand.move(hand.point("A", 50, 30), buttons=middle)
    QTest.mouseRelease(hand.view, middle, PLAIN, hand.pixel("A"))
    assert (hand.pixel("A") - start).toTuple() == (50, 30)
    assert not hand.document.modified


def test_the_view_follows_a_drag_past_its_border(hand, qtbot):
    hand.show(drawn("in>A>out"))
    right = hand.view.region()[2]
    end = hand.hold("A", (right + 30, 60))
    qtbot.waitUntil(lambda: hand.view.region()[2] > right + 40)
    QTest.mouseRelease(hand.view, LEFT, PLAIN, end)
    assert node(hand.diagram, "A").at[0] > right + 50


def test_a_double_click_renames_in_place_and_escape_keeps_the_name(hand):
    hand.show(drawn("in>A>out"))
    hand.double_click(hand.point("A", 0, -10))
    hand.write("Main pump")
    assert wiring(hand.diagram) == {"in>Main pump", "Main pump>out"}
    hand.press("F2")
    hand.write("Other", then="Escape")
    assert hand.document.selection == {"Main pump"} and hand.view.hasFocus()


def test_a_half_typed_name_is_kept_when_the_user_clicks_elsewhere(hand):
    hand.show(drawn("in>A>B>out"))
    hand.double_click(hand.point("A", 0, -10))
    hand.write("Pump", then="End")
    hand.click("B")
    assert "Pump>B" in wiring(hand.diagram) and hand.document.selection == {"B"}


def test_a_double_click_opens_a_sub_diagram(hand):
    hand.show(drawn("in>A>out", A={"life": None, "diagram": "Inner"}), replace(drawn("in>X>out"), name="Inner"))
    hand.double_click("A")
    assert hand.diagram.name == "Inner" and isinstance(hand.view.scene.item("X"), Node)


def test_what_if_clicks_fail_every_place_of_a_part_and_edit_nothing(hand):
    hand.show(drawn("in>A>out in>B>A2>out", A2={"life": None, "same_as": "A"}))
    overlay = hand.workbench.overlay
    overlay.update(what_if=True)
    hand.click("A2")
    assert overlay.marks.failed == {"A", "A2"}
    hand.click("A")
    hand.drag("B", hand.point("B", 0, 60))
    hand.press("Home", "Alt+Right", "Delete", "Return")
    assert len(overlay.marks.failed) > 0 and not hand.document.modified
    hand.press("Escape")
    assert not overlay.marks.what_if


def test_commands_follow_an_undo_that_leaves_the_selection_alone(hand):
    hand.show(move_items(drawn("in>A>out"), ["out"], (200, 0)))
    hand.drag(("A", "out", 0), hand.point(("A", "out", 0), 0, -80))
    hand.press("Ctrl+Z")
    assert not hand.workbench.commands["canvas.straighten"].isEnabled()


def test_a_drag_whose_release_was_lost_is_cancelled(hand):
    hand.show(drawn("in>A>out"))
    at = hand.point("A")
    hand.hold("A", (at[0], at[1] + 60))
    hand.move((0, 100))
    QTest.mouseRelease(hand.view, LEFT)
    assert hand.point("A") == at and not hand.document.modified
