from random import Random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.analysis.blocks.as_markov import as_markov_graph, markov_graph_choices
from relgui.analysis.solve import with_values
from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.core.quantities import NoValueError
from relgui.model.law import Law
from relgui.solvers.state_space.graphs import markov_graph_of
from tests.solvers.random_systems import PHASES, random_project
from tests.spared import exponential, gamma, project_of, side_by_side, unit, weibull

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


def sliding_spare(dormant="a", crews=1, **switch):
    units = [unit("a", "b", dormant, label=label) for label in ("Main 1", "Main 2", "Spare")]
    return side_by_side(units, crews=crews, parameters={"a": None, "b": None}, need=2, **switch)


def by_priority():
    labels = ("Main 1", "Main 2", "Spare")
    units = [unit("a", "b", label=label, priority=int(label == "Spare")) for label in labels]
    return side_by_side(units, gate="V", crews=1, parameters={"a": None, "b": None}, need=2)


@pytest.mark.parametrize("project", [sliding_spare(), by_priority()])
def test_a_hot_sliding_spare_with_one_crew_opens_as_the_six_states_of_the_textbook(project):
    lumped, apart = markov_graph_choices(project, "System")
    good, main, spare, mains = "All working", "1 × Main failed", "Spare failed", "2 × Main failed"
    both, every = "1 × Main, Spare failed", "2 × Main, Spare failed"
    assert arrows(apart) == {
        (good, main): "2*a", (good, spare): "a", (main, good): "b", (main, mains): "a", (main, both): "a",
        (spare, good): "b", (spare, both): "2*a", (mains, main): "b", (mains, every): "a",
        (both, spare): "b", (both, every): "a", (every, both): "b",
    }  # fmt: skip
    assert {state.id for state in apart.states if state.up} == {good, main, spare}
    assert len(lumped.states) == 4


@pytest.mark.parametrize("seed", range(16))
def test_keeping_the_spares_apart_changes_no_figure(seed):
    draw = Random(seed)
    like = unit(draw.choice([1, 1, gamma(2)]), draw.choice([3, 3, None]), draw.choice([None, 0.4, 1]))
    count = draw.choice([3, 4])
    switch = {"need": draw.randrange(1, count), "success": draw.choice([1, 0.8]), "delay": draw.choice([None, 0.1])}
    project = side_by_side([like] * count, crews=draw.choice([None, 1, 2]), **switch)
    graph = markov_graph_of(open_system(project).model, project.scope(), spares_apart=True)
    as_graph, blocks = open_system(replace(project, diagrams=(graph,))), open_system(project)
    assert as_graph.availability(TIMES).value.up == approx(blocks.availability(TIMES).value.up)


def test_there_is_no_choice_where_nothing_was_lumped():
    assert len(markov_graph_choices(side_by_side([unit(1, 3), unit(2, 3)], crews=1), "System")) == 1


def test_the_note_tells_of_main_units_that_wait_cold_beside_a_hot_spare():
    project = side_by_side([unit(1, 4), unit(1, 4), unit(1, 4, 1)], crews=1, need=2)
    assert "waits cold" in as_markov_graph(project, "System").notes[0].text
    assert "waits cold" not in as_markov_graph(sliding_spare(), "System").notes[0].text


def test_a_count_cannot_stay_a_letter():
    with pytest.raises(NoValueError) as refusal:
        as_markov_graph(project_of("in>A>out", A=unit("a", copies="n"), parameters={"a": None, "n": None}), "System")
    assert list(refusal.value.names) == ["n"]
