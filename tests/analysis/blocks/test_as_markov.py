from random import Random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.analysis.blocks.as_markov import as_markov_graph
from relgui.analysis.solve import with_values
from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.model.law import Law
from tests.solvers.random_systems import PHASES, random_project
from tests.spared import exponential, project_of, side_by_side, unit, weibull

TIMES = np.array([0, 0.3, 2])


def arrows(graph):
    return {(arrow.source, arrow.target): arrow.rate for arrow in graph.transitions}


def test_states_have_readable_names_and_rates_keep_their_parameters():
    pumps = [unit("lam", Law("exponential", mean="8 h"), label=f"{role} pump") for role in ("Duty", "Spare")]
    graph = as_markov_graph(side_by_side(pumps, parameters={"lam": 1}), "System")
    assert arrows(graph) == {
        ("All working", "1 × pump failed"): "lam",
        ("1 × pump failed", "All working"): "1/(8 h)",
        ("1 × pump failed", "2 × pump failed"): "lam",
        ("2 × pump failed", "1 × pump failed"): "2/(8 h)",
    }
    assert [state.up for state in graph.states] == [True, True, False]
    assert all(state.at is not None for state in graph.states)


def test_the_graph_follows_the_parameters():
    units = [unit("a + b", "mu", "a/10"), unit("2*a", "mu")]
    project = side_by_side(units, crews=1, parameters={"a": 1, "b": 2, "mu": 3, "p": 1}, success="p", delay="1/mu")
    graph, changed = as_markov_graph(project, "System"), with_values(project, {"a": 0.4, "p": 0.7})
    assert open_system(replace(changed, diagrams=(graph,))).long_run().value == approx(
        open_system(changed).long_run().value
    )


def test_without_repair_it_ends_in_one_state_for_each_way_of_failing():
    graph = as_markov_graph(project_of("in>A>out", A=unit(2, short_share=0.1)), "System")
    assert arrows(graph) == {("All working", "Failed open"): 1.8, ("All working", "Failed short"): 0.2}


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 8, 9])
def test_the_graph_of_a_random_diagram_has_its_availability(seed):
    from relgui.solvers.state_space.graphs import markov_graph_of

    project = random_project(Random(seed), PHASES[:3], [exponential(3)], depth=1)
    system = open_system(project)
    as_graph = open_system(replace(project, diagrams=(markov_graph_of(system.model, system.scope),)))
    assert as_graph.availability(TIMES).value.up == approx(system.availability(TIMES).value.up)


@pytest.mark.parametrize(
    ("units", "reason"), [([unit(weibull(2, 1))] * 2, "Weibull"), ([unit(n + 1, 1) for n in range(14)], "5,000 states")]
)
def test_a_refusal_says_why(units, reason):
    with pytest.raises(InputError, match=reason):
        as_markov_graph(side_by_side(units, gate="V"), "System")
