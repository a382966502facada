import numpy as np
import pytest
from msgspec.structs import replace

from relgui.analysis.solve import solve
from relgui.analysis.systems import find_problems
from relgui.core.quantities import Scope
from relgui.kinds.markov.values import values_of
from relgui.model.markov import State
from relgui.model.project import Project
from tests.markov.chains import drawn

HALF_STARTED = replace(drawn({"AB": 1}), states=(State("A", initial=0.5), State("B", initial=0.2)))


@pytest.mark.parametrize(
    ("graph", "severity", "words", "item"),
    [
        (drawn({"AB": 0.7, "AC": 0.5}, time="discrete"), "error", "'A': its probabilities sum to 1.2", "A"),
        (drawn({"AA": 0.3, "AB": 0.5}, time="discrete"), "error", "sum to 0.8, not 1", "A"),
        (drawn({"AB": -1}), "error", "from 'A' to 'B': rate: must be 0 or more", ("A", "B", 0)),
        (drawn({"AB": None}), "error", "none is given yet", ("A", "B", 0)),
        (HALF_STARTED, "error", "sum to 0.7, not 1: 'A' 0.5, 'B' 0.2", "B"),
        (drawn({"AB": 1, "CB": 1}), "warning", "'C' cannot be reached", "C"),
        (drawn({"AA": 1, "AB": 1}), "warning", "no effect in continuous time", ("A", "A", 0)),
    ],
)
def test_a_problem_names_its_state(graph, severity, words, item):
    (problem,) = find_problems(Project(diagrams=(graph,)))
    assert (problem.severity, problem.item) == (severity, item)
    assert words in problem.message


def test_a_tiny_remainder_keeps_its_digits():
    chain = values_of(drawn({"AB": "1 - 1e-20"}, time="discrete"), Scope()).chain
    assert chain.stay[0] == pytest.approx(1e-20, rel=1e-12)


def test_the_measures_of_a_graph_with_two_endings():
    graph = drawn({"AB": 4, "AC": 1}, down="BC")
    graph = replace(graph, states=(replace(graph.states[0], rewards={"output": 3}), *graph.states[1:]))
    solution = solve(Project(diagrams=(graph,)), None, ["absorption", "rewards", "hazard", "mttf"], [0.2])
    assert solution["absorption"] == pytest.approx({"B": 0.8, "C": 0.2})
    assert solution["rewards"]["output"] == pytest.approx(3 * np.exp(-1))
    assert (solution["hazard"][0], solution["mttf"]) == pytest.approx((5, 0.2))
