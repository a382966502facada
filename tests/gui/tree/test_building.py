"""Fault trees made and changed with the mouse and the keyboard."""

import math

import pytest
from PySide6.QtWidgets import QApplication

from relgui.drawing.geometry import position
from relgui.gui.results.tile import Tile
from relgui.model.part import CommonCause
from tests.gui.forms import User
from tests.hand import CONTROL, Hand
from tests.tree_sketches import sketch, text_of


def headline(window):
    return {
        tile.finding.key: tile.finding.result.value
        for tile in window.findChildren(Tile)
        if tile.finding and tile.isVisible()
    }


def top_probability(window):
    figures = headline(window)
    return figures["unreliability"] if "unreliability" in figures else 1 - figures["reliability"]


def under(hand, gate, item):
    """Where the item is drawn as an input of the gate."""
    return next(position(place) for place in hand.view.scene.places[item] if place.gate == gate)


def notice(hand):
    return hand.workbench.window.statusBar().currentMessage()


def test_by_mouse(window, settle):
    hand = Hand(window.workbench)
    window.workbench.commands["diagram.new_tree"].trigger()
    for tool, place, rate in [("event", "Top", "0.0001"), ("and", "Top", ""), ("event", "G1", "0.001")]:
        hand.drop(tool, place)
        if rate:
            hand.write(rate)
    hand.drop("event", hand.point("E2", 90))
    hand.write("0.002")
    hand.drop("or", "E3")
    hand.drag("E1", "G2", CONTROL)
    assert text_of(hand.diagram) == "Top=or(E1,G1) G1=and(E2,G2) G2=or(E3,E1)"
    hand.double_click(hand.point("Top", 0, 20))
    hand.choose("AND: all inputs")
    hand.double_click(hand.point("Top", 0, -20))
    hand.write("No flow")
    hand.click(hand.point("No flow", -250))
    User(window.workbench).pause()
    window.findChild(Tile).parent().mission.setFocus()
    hand.press("Ctrl+A")
    hand.write("500")
    settle()
    assert hand.diagram.top == "No flow"
    assert top_probability(window) == pytest.approx(math.expm1(-0.05) * math.expm1(-0.5), rel=1e-9)


def test_by_keyboard(window, settle):
    hand = Hand(window.workbench)
    hand.press("Ctrl+Shift+F", "Ctrl+1", "F2")
    hand.write("Valve")
    hand.press("Ctrl+4")
    hand.write("Pumps")
    hand.press("Ctrl+1")
    hand.write("0.001")
    hand.press("Ctrl+D", "Ctrl+D", "Up", "Ctrl+Left")
    assert text_of(hand.diagram) == "Top=or(Pumps,Valve) Pumps=atleast(E1,E2,E3)"
    settle()
    assert headline(window)["mttf"] == pytest.approx(3 / 0.0021 - 2 / 0.0031, rel=1e-9)
    hand.press("Right", "Ctrl+Up", "Left", "Down", "Right", "Ctrl+C", "Up", "Right", "Ctrl+Shift+V")
    assert text_of(hand.diagram) == "Top=or(Pumps,G1) Pumps=atleast(E1,E2,E3) G1=and(Valve,E2)"
    hand.press("Delete")
    assert text_of(hand.diagram) == "Top=or(Pumps,G1) Pumps=atleast(E1,E2,E3) G1=and(Valve)"


@pytest.mark.parametrize(
    ("moved", "to", "across", "expected"),
    [
        ("A", "H", 0, "T=or(G,B) G=and(C,H) H=or(D,E,A)"),
        ("B", "A", -40, "T=or(B,A,G) G=and(C,H) H=or(D,E)"),
        ("A", "G", 55, "T=or(G,A,B) G=and(C,H) H=or(D,E)"),
        ("H", "T", 0, "T=or(A,G,B,H) G=and(C) H=or(D,E)"),
    ],
)
def test_a_drag_moves_a_branch_in_one_step(hand, moved, to, across, expected):
    hand.show(before := sketch("T=or(A,G,B) G=and(C,H) H=or(D,E)"))
    hand.drag(moved, hand.point(to, across))
    assert text_of(hand.diagram) == expected
    hand.press("Ctrl+Z")
    assert hand.diagram == before


def test_a_cycle_and_a_second_input_of_a_not_are_refused_with_the_reason(hand):
    hand.show(before := sketch("T=or(G,N) G=and(C,H) H=or(D,E) N=not(A)"))
    hand.drag("G", "H")
    assert notice(hand) == "That would make a cycle: 'H' already leads to 'G'."
    hand.drop("event", "N")
    assert "NOT takes one input" in notice(hand) and hand.diagram == before


def test_deleting_keeps_what_is_used_elsewhere(hand):
    hand.show(sketch("T=or(G,H,A) G=and(A,B,S) H=and(S,C) S=or(D,E)"))
    hand.click(under(hand, "T", "A"))
    hand.press("Delete")
    hand.click("G")
    hand.press("Delete")
    assert text_of(hand.diagram) == "T=or(H) H=and(S,C) S=or(D,E)"
    assert [event.id for event in hand.diagram.events] == ["C", "D", "E"]
    hand.click("S")
    hand.press("Ctrl+Delete")
    assert text_of(hand.diagram) == "T=or(H) H=and(D,E,C)"


def test_a_cut_branch_shares_what_it_shared_and_a_copy_shares_nothing(hand):
    cause = CommonCause("Both", ("B", "C"), beta=0.1)
    hand.show(sketch("T=or(G,H) G=and(A,B) H=and(A,C)", common_causes=(cause,)))
    hand.click("G")
    hand.press("Ctrl+X")
    hand.click("H")
    hand.press("Ctrl+V")
    assert text_of(hand.diagram) == "T=or(H) H=and(A,C,G) G=and(A,B)"
    assert [set(each.members) for each in hand.diagram.causes] == [{"B", "C"}]
    hand.click("T")
    hand.press("Ctrl+V")
    assert text_of(hand.diagram) == "T=or(H,G 2) H=and(A,C,G) G=and(A,B) G 2=and(A 2,B 2)"
    hand.click("H")
    hand.press("Ctrl+C")
    hand.show(sketch("X=or(A)"))
    hand.press("Ctrl+V")
    assert text_of(hand.diagram) == "X=or(A,H) H=and(A 2,C,G) G=and(A 2,B)"


def test_a_broken_tree_is_drawn_and_mended(window, settle):
    hand = Hand(window.workbench)
    hand.show(sketch("T=or(G,?x,?y) G=and(A,T) L=or(B,C)", top=None))
    settle()
    assert {"L", "T", "G", "A", "B", "C", "?x", "?y"} == hand.view.scene.places.keys()
    hand.click(hand.point(under(hand, "G", "T"), 0, -25))
    hand.press("Delete")
    hand.double_click(under(hand, "T", "?x"))
    hand.click(under(hand, "T", "?y"))
    hand.press("Delete")
    hand.right_click("T")
    hand.choose("Make it the top event")
    hand.drag("L", "G")
    settle()
    assert text_of(hand.diagram) == "T=or(G,?x) G=and(A,L) L=or(B,C)"
    assert window.workbench.overlay.marks.problems == () and headline(window)


def test_the_forms_and_the_table(workbench):
    user = User(workbench)
    user.open(sketch("T=or(A,B,C)"), sketch("U=and(D,E)", name="Other"))
    user.select("T")
    user.choose("Type of gate", "Vote: at least k inputs")
    user.fill("At least", "3")
    user.select("A")
    user.choose("Kind of event", "A house event")
    user.choose("State of the house event", "True: it holds")
    user.select("B")
    user.choose("Kind of event", "A diagram's failure")
    user.choose("Diagram that it stands for", "Other")
    workbench.show_panel("events")
    table = workbench.panel("events").table
    table.setFocus()
    QApplication.clipboard().setText("Name\tProbability\nC\t0.02")
    user.press("Ctrl+V")
    (gate,), (a, b, c) = user.document.diagram.gates, user.document.diagram.events
    assert (gate.type, gate.count, a.house, a.life, b.diagram, b.life) == ("atleast", 3, True, None, "Other", None)
    assert c.life.values == {"unreliability": 0.02}
