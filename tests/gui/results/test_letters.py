import pytest
from msgspec.structs import replace

from relgui.gui.results.headline import Headline
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from tests.drawings import drawn
from tests.gui.forms import User, column_of

UNIT = {"life": Law("exponential", rate=0.001)}


@pytest.fixture
def user(workbench):
    user = User(workbench)
    user.open(drawn("in>A>B>out", A=UNIT, B=UNIT))
    return user


def figures(user):
    tiles = user.workbench.window.findChild(Headline).tiles
    return {tile.caption.text(): tile.number.text() for tile in tiles if tile.isVisible()}


def set_rate(user, block, text):
    user.select(block)
    user.fill("Life: Rate", text)


def test_a_typed_name_becomes_a_letter_and_the_headline_asks_for_its_value(user, settle):
    set_rate(user, "A", "a")
    set_rate(user, "B", "2b")
    settle()
    assert (user.document.project.parameters, figures(user)) == ({"a": None, "b": None}, {})
    assert "b: a letter without a value" in user.captions()
    assert not user.workbench.overlay.marks.problems
    user.fill("Value of a", "0.1")
    user.type("0.2")
    user.press("Return")
    settle()
    assert figures(user)["MTTF"] == "2 h" and not user.controls("Value of a")


def test_a_letter_comes_and_goes_with_its_use_in_one_undo_step(user):
    set_rate(user, "A", "lamda")
    set_rate(user, "A", "lam")
    set_rate(user, "B", "2lambda")
    assert (user.document.project.parameters, user.node("B").life) == ({"lam": None}, Law("exponential", rate="2lam"))
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert (user.document.project.parameters, user.node("A").life) == ({}, UNIT["life"])


def test_letters_side_by_side_become_a_product_once_each_exists(user):
    set_rate(user, "A", "pq")
    set_rate(user, "B", "(1-p)q")
    assert (list(user.document.project.parameters), user.node("A").life.values) == (["p", "q"], {"rate": "p q"})
    user.workbench.frame.canvas.setFocus()
    user.press("Return")
    user.type("qp")
    user.press("Return")
    assert (user.node("B").life.values, user.focus) == ({"rate": "q p"}, user.workbench.frame.canvas)


def test_a_table_makes_letters_of_quantities_but_not_of_names(user):
    table = user.panel("blocks").table
    user.click_cell(table, 0, 0)
    user.paste("Pump\tm")
    assert user.document.project.parameters == {"m": None}
    assert column_of(user.panel("parameters").table, "Read as") == ["a letter"]


def test_copies_in_a_letter_are_swept(user, settle):
    user.select("A")
    user.fill("Copies", "n")
    panel = user.panel("sweep")
    user.choose("Measure", "Mean time to failure")
    settle()
    (curve,) = panel.plot.chart.series
    assert curve.y == pytest.approx([1000 / (n + 1) for n in range(1, 11)])
    panel.slider.setFocus()
    user.press("Right")
    assert user.document.project.parameters == {"n": 2}


def test_look_alike_parameters_are_drawn_as_typed(user):
    arrows = (Transition("U", "D", rate="lam"), Transition("D", "U", rate="lambda"))
    user.open(MarkovGraph("G", states=(State("U"), State("D")), transitions=arrows), parameters={"lam": 1, "lambda": 2})
    router = user.workbench.frame.canvas.scene.router
    assert [router.label(key).lines for key in router.edges] == [("lam",), ("lambda",)]


def test_the_mission_time_is_chosen_once_for_every_diagram_until_it_is_emptied(user, settle):
    other = replace(drawn("in>C>out", C={"life": Law("exponential", rate=1e-6)}), name="Other")
    user.open(user.document.diagram, other)
    settle()
    assert next(iter(figures(user))) == "Reliability R(60 h)" and not user.document.modified
    set_rate(user, "A", "0.02")
    settle()
    assert [diagram.mission_time for diagram in user.document.project.diagrams] == [60, 60]
    user.click("Choose the mission time anew")
    settle()
    assert next(iter(figures(user))) == "Reliability R(6 h)"
    user.document.show_diagram("Other")
    settle()
    assert next(iter(figures(user))) == "Reliability R(6 h)"
    user.select("C")
    user.workbench.commands["blocks.group"].trigger()
    assert [diagram.mission_time for diagram in user.document.project.diagrams] == [6, 6, 6]


def test_compare_plots_a_density(user, settle):
    panel = user.panel("compare")
    user.choose("Plotted measure", "Failure density")
    settle()
    assert panel.plot.chart.series[0].y[0] == pytest.approx(0.002)
