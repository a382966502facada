"""Everything by keyboard."""

from collections import Counter

from PySide6.QtWidgets import QAbstractButton, QInputDialog

from relgui.edits.arranging import move_each
from relgui.edits.items import items_of
from relgui.kinds.placing import laid_out, with_positions
from relgui.model.markov import MarkovGraph, Transition
from relgui.model.tree import FaultTree
from tests.drawings import drawn, node, same_logic, wiring
from tests.logic.generators import groups


def test_a_bridge_is_built_by_keys_alone(hand):
    hand.press("Ctrl+Right", "Ctrl+Down", "Ctrl+Right", "Home", "Alt+Right", "Ctrl+Right")
    assert wiring(hand.diagram) == wiring(drawn("in>B1>B4>out in>B2>B3>out"))
    hand.press("Alt+Left", "Alt+Shift+Down", "Ctrl+B")
    assert same_logic(hand.diagram, drawn("in>B1>J1>B4>out in>B2>J2>B3>out J1=B5=J2"))


def test_a_graph_is_built_by_keys_alone(hand, monkeypatch):
    hand.show(MarkovGraph("Graph"))
    hand.press("Ctrl+1")
    hand.write("Up")
    hand.press("Ctrl+2", "Alt+Shift+Left", "Ctrl+L")
    hand.write("0.1")
    monkeypatch.setattr(QInputDialog, "getItem", lambda *_, **__: ("Up", True))
    hand.press("End", "Ctrl+L")
    hand.write("2")
    assert hand.diagram.transitions == (Transition("Up", "S1", 0.1), Transition("S1", "Up", 2))


def test_tab_visits_every_item_and_says_what_it_is(hand):
    hand.show(drawn("in>A>out in>B>out"))
    hand.press("Home")
    seen = {}
    for _ in items_of(hand.diagram):
        seen[hand.view.only_selected] = hand.view.accessibleDescription()
        hand.press("Tab")
    assert seen.keys() == items_of(hand.diagram).keys()
    assert seen["A"] == "Block 'A'. Life: R = 0.9"
    assert seen["in", "B", 0] == "Link from in to B"
    hand.press("Escape", "Tab")
    assert not hand.view.hasFocus()


def test_nudges_in_a_row_are_one_step(hand):
    hand.show(drawn("in>A>out"))
    x, y = hand.point("A")
    hand.click("A")
    hand.press("Down", "Down", "Shift+Left")
    assert node(hand.diagram, "A").at == (x - 1, y + 40)
    assert hand.document.history.count() == 1


def test_deleting_from_a_chain_closes_the_gap(hand):
    hand.show(drawn("in>A>B>C>out"))
    place = hand.point("B")
    hand.click("B")
    hand.press("Delete")
    assert wiring(hand.diagram) == {"in>A", "A>C", "C>out"}
    assert hand.point("C") == place


def test_a_link_is_made_two_way_and_back(hand):
    hand.show(drawn("in>J1>J2>out"))
    hand.click(("J1", "J2", 0))
    hand.press("Ctrl+Shift+B")
    assert "J1=J2" in wiring(hand.diagram) and len(hand.view.scene.strokes["J1", "J2", 0].heads) == 2
    hand.press("Ctrl+Shift+B")
    assert "J1>J2" in wiring(hand.diagram)


def test_align_distribute_and_lay_out(hand):
    tidy = drawn("in>A>B>C>out")
    hand.show(move_each(tidy, {"B": (-20, 60)}))
    hand.document.select("ABC")
    hand.workbench.commands["canvas.arrange_middles"].trigger()
    hand.workbench.commands["canvas.arrange_across"].trigger()
    assert hand.diagram == tidy
    hand.press("Down", "Ctrl+Shift+L")
    assert hand.diagram == tidy


def test_a_large_diagram_is_laid_out_in_a_job_as_one_undo_step(hand):
    untidy = move_each(with_positions(groups(40).diagram()), {"B7": (-20, 600)})
    hand.show(untidy)
    hand.press("Ctrl+Shift+L")
    assert hand.diagram.nodes == laid_out(untidy).nodes != untidy.nodes
    hand.workbench.document.history.undo()
    assert hand.diagram.nodes == untidy.nodes


def test_no_key_means_two_things_and_every_button_has_a_name(workbench):
    for diagram in (drawn("in>A>out"), MarkovGraph("Graph"), FaultTree("Tree")):
        workbench.document.apply("Add", diagram, show=diagram.name)
        actions = [each.action for each in workbench.commands if each.action.isVisible()]
        keys = Counter(key.toString() for action in actions for key in action.shortcuts())
        assert [key for key, count in keys.items() if count > 1] == []
    assert all(button.accessibleName() for button in workbench.panel("palette").findChildren(QAbstractButton))
    assert workbench.frame.canvas.accessibleName() == "Drawing of Tree"


def test_a_voter_takes_the_selected_blocks_as_its_inputs(hand):
    hand.press("Ctrl+1", "Ctrl+Down", "Ctrl+Down", "Ctrl+A", "Ctrl+2")
    assert wiring(hand.diagram) == wiring(drawn("in>B1>V1>out in>B2>V1 in>B3>V1"))
    hand.press("Ctrl+Z", "Ctrl+A", "Ctrl+3")
    assert node(hand.diagram, "SW1").order == ("B1", "B2", "B3")
