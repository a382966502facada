import pytest
from msgspec.structs import replace

from relgui.gui.inspector.settings_form import KEEP_MEANING, KEEP_NUMBERS
from relgui.model.diagram import Note
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from tests.drawings import drawn
from tests.gui.forms import User

UNIT = MarkovGraph(
    "Unit",
    states=(State("Up", at=(0.0, 0.0), initial=1), State("Down", at=(200.0, 0.0))),
    transitions=(Transition("Up", "Down", 0.1), Transition("Down", "Up")),
)


@pytest.fixture
def user(workbench):
    return User(workbench)


def test_a_voter(user):
    user.open(drawn("in>A>V>out in>B>V in>C>V", V={"need": 1}))
    user.select("V")
    user.press("Alt+Return")
    user.type("2")
    user.click("TMR/simplex")
    user.add("A life")
    user.fill("Life: Rate", "1e-6")
    voter = user.node("V")
    assert (voter.need, voter.simplex, voter.life) == (2, True, Law("exponential", rate=1e-6))
    user.fill("Life: Rate", "")
    assert user.node("V").life is None


def test_a_switch_and_its_order(user):
    user.open(drawn("in>A>SW>out in>B>SW in>C>SW"))
    user.select("SW")
    user.click("Order of inputs")
    user.press("End", "Ctrl+Up", "Ctrl+Up")
    assert user.node("SW").order == ("C", "A", "B")
    user.click("Use later (Ctrl+Down)")
    user.fill("Running", "2")
    user.fill("Success", "99,5 %")
    user.fill("Delay", "3 s")
    user.add("Spares that keep")
    user.click("Spares keep their age")
    switch, inputs = user.node("SW"), user.control("Order of inputs")
    assert (switch.need, switch.success, switch.delay, switch.keep_age) == (2, "99,5 %", "3 s", True)
    assert [inputs.item(row).text() for row in range(3)] == ["1. A (runs)", "2. C (runs)", "3. B (waits)"]


def test_a_note_follows_the_keys_in_one_undo_step(user):
    user.open(replace(drawn("in>A>out"), notes=(Note("N", "a"),)))
    user.select("N")
    user.press("Alt+Return", "End")
    user.type("<b>c")
    assert user.document.diagram.notes[0].text == "a<b>c"
    user.press("Ctrl+Z")
    assert user.document.diagram.notes[0].text == "a"


def test_a_state_and_its_rewards(user):
    user.open(UNIT)
    user.select("Down")
    user.choose("Up or down", "Down")
    user.click("Always start here")
    user.click("Add reward")
    user.type("cost")
    user.press("Tab")
    user.type("50")
    user.select("Up")
    user.fill("Reward cost", "2")
    states = [(state.up, state.initial, state.rewards) for state in user.document.diagram.states]
    assert states == [(True, 0, {"cost": 2}), (False, 1, {"cost": 50})]
    user.click("Remove reward 1 from all states")
    assert not any(state.rewards for state in user.document.diagram.states)


def test_a_transition_in_either_kind_of_time(user):
    user.open(UNIT)
    user.select(("Down", "Up", 0))
    user.fill("Rate", "1/8")
    user.select()
    user.choose("Kind of time", "Discrete")
    assert user.control("Mission time").unit == "steps"
    user.select(("Up", "Down", 0))
    user.fill("Probability", "0.2")
    arrows = [(arrow.rate, arrow.probability) for arrow in user.document.diagram.transitions]
    assert arrows == [(None, 0.2), (None, "1/8")]


def test_the_settings_of_the_diagram_and_the_project(user):
    user.open(drawn("in>A>out", A={"life": None, "diagram": "Unit"}), UNIT)
    user.fill("Mission time", "1 yr")
    user.fill("Repair crews", "2")
    user.click("Simulate")
    user.fill("Title of the project", "Plant")
    user.fill("Name of the diagram", "Unit")
    assert any("already a diagram" in text for text in user.captions())
    diagram = user.document.diagram
    assert (diagram.name, diagram.mission_time, diagram.crews, diagram.simulate) == ("System", "1 yr", 2, True)
    user.document.show_diagram("Unit")
    user.pause()
    user.fill("Name of the diagram", "Pump")
    project = user.document.project
    assert (project.title, user.document.diagram.name, project.diagrams[0].nodes[1].diagram) == (
        "Plant",
        "Pump",
        "Pump",
    )


@pytest.mark.parametrize(
    ("answer", "unit", "rate"), [(KEEP_MEANING, "yr", "0.1/h"), (KEEP_NUMBERS, "yr", 0.1), ("Cancel", "h", 0.1)]
)
def test_changing_the_time_unit_asks_what_bare_numbers_mean(user, dialogs, answer, unit, rate):
    user.open(UNIT)
    dialogs.answers = [answer]
    user.choose("Time unit", "years")
    assert (user.document.project.time_unit, user.document.diagram.transitions[0].rate) == (unit, rate)
    assert user.control("Time unit").value == unit


def test_the_inspector_colours_a_block_and_turns_a_junction(workbench):
    user = User(workbench)
    user.open(drawn("in>A>J1>B>out"))
    user.select("A")
    user.add("Colour")
    user.choose("Colour", "Purple")
    user.select("J1")
    user.choose("Kind of site", "Block")
    assert (user.node("A").colour, user.node("J1").type) == ("purple", "block")
