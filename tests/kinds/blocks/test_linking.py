import pytest

from relgui.core.problems import InputError
from relgui.drawing.geometry import ACROSS, DOWN
from relgui.edits.arranging import align, distribute, move_items
from relgui.edits.items import update_items
from relgui.kinds.blocks.edits.adding import add_node, new_block_diagram
from relgui.kinds.blocks.edits.linking import add_link, reattach, reverse, set_two_way
from relgui.kinds.markov.edits import add_state, make_initial
from relgui.kinds.markov.kind import MarkovKind
from relgui.model.blocks import Node
from relgui.model.markov import MarkovGraph, State
from tests.drawings import BRIDGE, drawn, node, same_logic, wiring


def test_the_starter_link_never_bypasses_what_is_wired_by_hand():
    assert not add_node(new_block_diagram("D"), Node("A", "block", at=(200, 100))).links
    assert wiring(add_link(drawn("in>out A>B"), "in", "A")) == {"in>A", "A>B"}


def test_a_link_drawn_back_makes_one_two_way_link():
    assert wiring(add_link(drawn("in>A>B>out"), "B", "A")) == {"in>A", "A=B", "B>out"}


@pytest.mark.parametrize(
    ("ends", "two_way", "cause"),
    [("A A", False, "itself"), ("A V", False, "already"), ("A in", False, "away from"), ("B V", True, "one-way")],
)
def test_a_senseless_link_is_refused(ends, two_way, cause):
    with pytest.raises(InputError, match=cause):
        add_link(drawn("in>A>V>out in>B>out"), *ends.split(), two_way=two_way)


def test_a_diagonal_made_two_way_is_a_bridge_in_any_order():
    diagonal = drawn("in>A>C>out in>B>D>out A>E>D")
    first, second = ("A", "E", 0), ("E", "D", 0)
    assert same_logic(set_two_way(diagonal, [first, second], True), drawn(BRIDGE))
    assert same_logic(set_two_way(set_two_way(diagonal, [first], True), [second], True), drawn(BRIDGE))
    assert same_logic(set_two_way(set_two_way(diagonal, [second], True), [first], True), drawn(BRIDGE))


def test_links_between_junctions_change_their_ways_and_nothing_else():
    keys = [("J1", "E", 0), ("E", "J2", 0)]
    one_way = set_two_way(drawn(BRIDGE), keys, False)
    assert wiring(one_way) == wiring(drawn(BRIDGE.replace("=", ">")))
    assert set_two_way(one_way, keys, True) == drawn(BRIDGE)


def test_the_order_of_a_switch_follows_its_links():
    standby = drawn("in>A>SW>out in>B>SW in>C")
    assert node(add_link(standby, "C", "SW"), "SW").order == ("A", "B", "C")
    assert node(reattach(standby, ("A", "SW", 0), "C", "SW"), "SW").order == ("C", "B")
    assert node(reattach(standby, ("A", "SW", 0), "A", "C"), "SW").order == ("B",)
    assert node(reverse(standby, [("A", "SW", 0)]), "SW").order == ("B",)


def test_the_first_state_is_initial_and_only_discrete_time_has_self_loops():
    graph, first = add_state(MarkovGraph("G"), (0, 0))
    graph, second = add_state(graph, (200, 0), up=False)
    assert [(state.initial, state.up) for state in graph.states] == [(1, True), (0, False)]
    assert [state.initial for state in make_initial(graph, second).states] == [0, 1]
    with pytest.raises(InputError, match="self-loops"):
        MarkovKind().connect(graph, first, first)
    assert MarkovKind().connect(MarkovGraph("G", "discrete", states=graph.states), first, first).transitions


def test_bends_move_only_with_both_ends():
    bent = update_items(drawn("in>A>B>out"), [("A", "B", 0)], bends=((5, 5),))
    assert move_items(bent, ["A", "B"], (20, 0)).links[1].bends == ((25, 5),)
    assert move_items(bent, ["A"], (20, 0)).links[1].bends == ((5, 5),)


def test_align_and_distribute():
    graph = MarkovGraph("G", states=(State("a", at=(0, 0)), State("b", at=(100, 40)), State("c", at=(400, 300))))
    assert [state.at[1] for state in align(graph, "abc", DOWN, 0).states] == [40, 40, 40]
    assert [state.at[0] for state in align(graph, "ab", ACROSS, 1).states] == [100, 100, 400]
    assert [state.at[0] for state in distribute(graph, "abc", ACROSS).states] == [0, 200, 400]
