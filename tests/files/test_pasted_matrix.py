import pytest

from relgui.analysis.systems import find_problems
from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.files.cells import pasted_rows
from relgui.files.pasted_matrix import with_pasted_matrix
from relgui.model.markov import MarkovGraph
from relgui.model.project import Project
from tests.markov.chains import drawn

UNIT = drawn({"AB": "lam", "BA": "mu"}, down="B")


def pasted(text, graph=UNIT, corner=(0, 0)):
    return with_pasted_matrix(graph, Scope({"lam": 1, "mu": 10}), pasted_rows(text.replace("|", "\t")), corner)


def weights(graph):
    return {arrow.source + arrow.target: getattr(arrow, graph.weight_key) for arrow in graph.transitions}


@pytest.mark.parametrize(
    "text",
    [
        "-0.5|0.5\n2|-2",
        "-0,5;0,5\r\n2;-2\r\n",
        "|0.5\n2|",
        "-|0.5\n2|-",
        "0|0.5\n2|0",
        "A|B\n-0.5|0.5\n2|-2",
        "B|-2|2\nA|0.5|-0.5",
        "from/to|b|a\nA|0.5|-0.5\nB|-2|2",
    ],
)
def test_a_matrix_as_people_write_it(text):
    graph = pasted(text).graph
    assert weights(graph) == {"AB": 0.5, "BA": 2}
    assert [(state.id, state.up) for state in graph.states] == [("A", True), ("B", False)]


def test_expressions_stay_as_they_are():
    assert weights(pasted("'-2*lam|2*lam\nmu|'-mu").graph) == {"AB": "2*lam", "BA": "mu"}


def test_a_larger_square_adds_states_and_a_zero_removes_an_arrow():
    graph, notes = pasted("-1|1|0\n0|-2|2\n3|0|-3", corner=(1, 0))
    assert weights(graph) == {"AB": 1, "BS1": 2, "S1A": 3}
    assert all(state.at for state in graph.states)
    assert notes == ["1 state was added, as up."]


def test_step_probabilities_make_an_empty_graph_discrete():
    graph, notes = pasted("|Sun|Rain\nSun|0.8|0.2\nRain|1|0", MarkovGraph("New"))
    assert (graph.time, graph.states[0].initial) == ("discrete", 1)
    assert weights(graph) == {"SunRain": 0.2, "RainSun": 1, "SunSun": 0.8}
    assert "discrete time" in notes[1]


def test_a_row_of_probabilities_that_falls_short_is_a_problem():
    graph = pasted("0|0.6\n0.5|0.5", drawn({"AB": 0.1}, time="discrete")).graph
    assert "'A': its probabilities sum to 0.6" in find_problems(Project(diagrams=(graph,)))[0].message


def test_an_empty_cell_is_never_read_as_zero():
    graph, notes = pasted("0|\n7|0")
    assert weights(graph) == {"AB": "lam", "BA": 7}
    assert "Empty cells" in notes[0]


@pytest.mark.parametrize(
    ("text", "corner", "words"),
    [("-1|2\n1|-2", (0, 0), "transpose"), ("1|2", (0, 1), "do not fit"), ("0|1,250\n1|0", (0, 0), "could mean")],
)
def test_refusals(text, corner, words):
    with pytest.raises(InputError, match=words):
        pasted(text, corner=corner)


@pytest.mark.parametrize(
    "text", ["|A|B\n1|0.333|0.666\n2|0|1", "from|A|B\nA|0.333|0.666", "[[0.333 0.666]\n [0.    1.   ]]"]
)
def test_a_rounded_matrix_from_a_program_is_scaled(text):
    graph, notes = pasted(text, drawn({"AB": 0.1}, time="discrete"))
    assert weights(graph)["AB"] == pytest.approx(2 / 3)
    assert any("scaled" in note for note in notes)
