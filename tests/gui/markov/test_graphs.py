"""Drawing Markov graphs."""

import math

import pytest

from relgui.model.markov import MarkovGraph, State, Transition


def graph(*transitions, time="continuous"):
    states = (State("A", at=(0, 0), initial=1), State("B", at=(200, 0)), State("C", at=(400, 0)))
    return MarkovGraph("Graph", time, states=states, transitions=transitions)


@pytest.mark.parametrize("from_rim", [True, False])
def test_a_drag_between_states_draws_a_transition_whose_rate_is_typed_at_once(hand, from_rim):
    hand.show(graph())
    hand.drag(hand.port("A", 0, -1) if from_rim else "A", "B")
    hand.write("2*lam")
    assert hand.diagram == graph(Transition("A", "B", rate="2*lam"))
    assert hand.view.scene.router.label(("A", "B", 0)).lines == ("2λ",)


def test_the_way_back_may_start_on_the_head_of_the_arrow_just_drawn(hand):
    hand.show(graph())
    hand.drag("A", "B")
    hand.write("1")
    hand.drag(hand.view.scene.strokes["A", "B", 0].route.points[-1], "A")
    hand.write("2")
    assert hand.diagram == graph(Transition("A", "B", 1), Transition("B", "A", 2))
    assert math.dist(hand.point(("A", "B", 0)), hand.point(("B", "A", 0))) > 25


@pytest.mark.parametrize(("time", "loops"), [("discrete", 1), ("continuous", 0)])
def test_self_loops_are_for_discrete_time(hand, time, loops):
    hand.show(graph(time=time))
    hand.drag(hand.port("A", 0, -1), "A")
    assert len(hand.diagram.transitions) == loops
    if loops:
        hand.write("0.5")
        assert hand.diagram.transitions == (Transition("A", "A", probability=0.5),)


def test_a_transition_released_on_empty_canvas_offers_a_state(hand):
    hand.show(graph())
    hand.drag(hand.port("B", 0, 1), (300, 120))
    hand.choose("New down state")
    hand.write("3")
    assert hand.diagram.states[-1] == State("S1", at=(300, 120), up=False)
    assert hand.diagram.transitions == (Transition("B", "S1", 3),)


def test_an_arrow_is_bent_reattached_and_reversed_and_keeps_its_rate(hand):
    hand.show(graph(Transition("A", "B", 5, bend=0)))
    hand.drag((100, 0), (100, -50))
    assert hand.diagram.transitions[0].bend == 50
    hand.drag(hand.view.scene.strokes["A", "B", 0].route.points[-1], "C")
    hand.press("Ctrl+R")
    assert hand.diagram.transitions == (Transition("C", "A", 5),)
    assert hand.document.selection == {("C", "A", 0)}


def test_a_double_click_adds_a_state_or_edits_a_rate(hand):
    hand.show(graph(Transition("A", "B", 5)))
    hand.double_click((100, 120))
    hand.double_click(("A", "B", 0))
    hand.write("1/(8 h)")
    assert hand.diagram.states[-1].at == (100, 120)
    assert hand.diagram.transitions[0].rate == "1/(8 h)"


def test_the_context_menu_sets_down_and_initial_states(hand):
    hand.show(graph())
    for entry in ("Switch between up and down", "Start in this state"):
        hand.right_click("C")
        hand.choose(entry)
    assert [(state.up, state.initial) for state in hand.diagram.states] == [(True, 0), (True, 0), (False, 1)]


def test_a_graph_too_large_to_draw_edits_nothing(hand):
    hand.show(MarkovGraph("Large", states=tuple(State(f"S{number}") for number in range(2001))))
    hand.double_click((0, 0))
    hand.document.select(["S1"])
    hand.press("Delete", "Ctrl+1", "Tab", "Home")
    hand.view.repaint()
    assert not hand.view.drawable and not hand.document.modified and not hand.tool("state").isEnabled()
