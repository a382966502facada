import pytest

from relgui.kinds.blocks.edits.deleting import delete_items
from relgui.kinds.registry import kind_of
from relgui.model.diagram import Note
from relgui.model.markov import MarkovGraph, State, Transition
from tests.drawings import BRIDGE, drawn, node, same_logic, wiring


@pytest.mark.parametrize(
    ("before", "deleted", "after"),
    [
        ("in>A>X>B>out", "X", "in>A>B>out"),
        ("in>X>out", "X", "in>out"),
        ("in>X>out in>A>out", "X", "in>A>out"),
        ("in>X>A>out in>Y>out", "X Y", "in>A>out"),
        ("in>X>Y>out in>A>out", "X Y", "in>A>out"),
        ("in>A>X>B>out A>Y>B", "X Y", "in>A>B>out"),
        ("in>A>X>C>out in>B>X>D>out", "X", "in>A>J1>C>out in>B>J1>D>out"),
        ("in>A>V>out in>B>V in>X>V", "X", "in>A>V>out in>B>V"),
        ("in>A>X>V>out in>B>X in>C>V", "X", "in>A>J1>V>out in>B>J1 in>C>V"),
        ("in>A>V>out in>B>V in>C>V", "V", "in>A>out in>B>out in>C>out"),
        (BRIDGE, "E", "in>A>J1>C>out in>B>J2>D>out"),
        (BRIDGE, "A", "J1>C>out in>B>J2>D>out J1=E=J2"),
        ("in>A>J1>C>out in>B>J2>D>out J1=E=X=J2", "X", BRIDGE),
        ("in>A>out", "in out", "in>A>out"),
    ],
)
def test_a_chain_closes_and_nothing_is_bypassed(before, deleted, after):
    assert wiring(delete_items(drawn(before), deleted.split())) == wiring(drawn(after))


def test_links_selected_with_a_block_do_not_stop_the_healing():
    after = delete_items(drawn("in>A>X>B>out"), ["X", ("A", "X", 0), ("X", "B", 0)])
    assert after.nodes == drawn("in>A>B>out").nodes
    assert wiring(after) == {"in>A", "A>B", "B>out"}


def test_the_order_of_a_switch_follows():
    standby = drawn("in>A>X>SW>out in>B>SW in>C>SW")
    assert node(delete_items(standby, ["X"]), "SW").order == ("A", "B", "C")
    assert node(delete_items(standby, ["B"]), "SW").order == ("X", "C")
    assert node(delete_items(standby, [("C", "SW", 0)]), "SW").order == ("X", "B")


def test_a_repeated_part_outlives_its_original():
    repeat = {"life": None, "same_as": "X"}
    before = drawn("in>X>A>out in>P>B>out in>Q>C>out", P=repeat, Q=repeat)
    after = delete_items(before, ["X"])
    assert node(after, "P").life == node(before, "X").life
    assert same_logic(after, drawn("in>A>out in>P>B>out in>Q>C>out", Q={"life": None, "same_as": "P"}))


def test_a_state_takes_its_transitions_along():
    arrows = (Transition("a", "b", 1), Transition("b", "c", 2), Transition("a", "c", 3))
    graph = MarkovGraph("G", states=tuple(map(State, "abc")), transitions=arrows, notes=(Note("n", "text"),))
    after = kind_of(graph).delete(graph, ["b", "n"])
    assert ([state.id for state in after.states], after.transitions, after.notes) == (["a", "c"], arrows[2:], ())
