"""Sums over a period, the variance of the life, and the visits to states before the first failure."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

import relgui
from relgui.analysis.overview.tables import summary_rows
from relgui.analysis.reaching import chance_of_reaching
from relgui.core.problems import InputError
from relgui.markov.chain import Chain
from relgui.markov.solver import ChainSolver
from relgui.markov.visits import MOST_PASSING, Visits
from relgui.model.project import Project
from tests.markov.chains import birth_death, drawn
from tests.systems import pair

TIMES = [0, 1, 2, 7, 300]


def close(expected, tolerance=1e-9):
    return approx(expected, rel=tolerance, abs=0)


def graph(arrows, **more):
    return Project(diagrams=(drawn(arrows, **more),))


def first_met(generator, goal, others):
    """The chance of coming to `goal` before any of the `others`, from state 0."""
    free = [state for state in range(len(generator)) if state != goal and state not in others]
    if 0 not in free:
        return float(goal == 0)
    return np.linalg.solve(-generator[np.ix_(free, free)], generator[free, goal])[0]


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("seed", range(10))
def test_random_graphs_against_linear_algebra(seed, time):
    random = np.random.default_rng(seed)
    size = int(random.integers(4, 9))
    names, ups = list("ABCDEFGH"[:size]), size - 2
    weights = (random.random((size, size)) < 0.4) | np.roll(np.eye(size, dtype=bool), 1, axis=1)
    weights = weights * ~np.eye(size, dtype=bool) * random.uniform(0.02, 1 / size, (size, size))
    arrows = {names[a] + names[b]: float(weights[a, b]) for a, b in zip(*weights.nonzero(), strict=True)}
    project, up = graph(arrows, down=names[ups:], time=time, names=names), np.arange(size) < ups
    generator, gathering = weights - np.diag(weights.sum(axis=1)), np.zeros((size + 2, size + 2))
    gathering[:size] = np.column_stack([generator, ~up, up * weights[:, ~up].sum(axis=1)])
    if time == "discrete":
        moved = [np.linalg.matrix_power(np.eye(size + 2) + gathering, steps) for steps in TIMES]
    else:
        moved = [linalg.expm(gathering * each) for each in TIMES]
    down, failures = np.array([each[0, -2:] for each in moved]).T
    stays = np.linalg.inv(-generator[:ups, :ups])
    mean = stays[0].sum()
    expected = {
        "mean_unavailability": down / np.maximum(TIMES, 1),
        "mean_availability": 1 - down / np.maximum(TIMES, 1),
        "expected_failures": failures,
        "life_variance": 2 * (stays @ stays)[0].sum() - mean**2 - (mean if time == "discrete" else 0),
        "time_in_states": dict(zip(names, [*stays[0], 0, 0], strict=True)),
        "reach_probabilities": {name: first_met(generator, at, range(ups, size)) for at, name in enumerate(names)},
    }
    solution = relgui.solve(project, expected, at=TIMES)
    for name, value in expected.items():
        assert solution[name] == approx(value, rel=1e-9, abs=1e-16), name
    assert relgui.chance_of_reaching(project, names[-1], "C") == close(first_met(generator, size - 1, [2]))


@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_a_rare_failure_over_a_very_long_period(time):
    project = graph({"AB": 1e-15, "BA": 0.5}, down="B", time=time)
    solution = relgui.solve(project, ["mean_unavailability", "expected_failures"], at=[1e18])
    assert [solution["mean_unavailability"][0], solution["expected_failures"][0]] == close([2e-15, 1000])


def test_a_brief_outage_long_before_the_end_is_not_missed():
    project = graph({"AB": 1e6, "BC": 1e6, "CD": 1e6}, down="C")
    solution = relgui.solve(project, ["mean_unavailability", "expected_failures"], at=[1e9])
    assert [solution["mean_unavailability"][0], solution["expected_failures"][0]] == close([1e-15, 1])


def test_a_start_in_a_down_state_is_no_failure():
    solution = relgui.solve(graph({"AB": 1}, down="A"), ["mean_unavailability", "expected_failures"], at=[0, 2])
    assert solution["mean_unavailability"] == close([1, -math.expm1(-2) / 2])
    assert not solution["expected_failures"].any()


@pytest.mark.parametrize(("leak", "back"), [(1e-13, 0), (1e-3, 0), (1e-3, 0.5)])
def test_a_large_discrete_chain_is_summed_past_its_settling(leak, back):
    """However the up states are mixed, each is left for the last state with the same chance."""
    size, random = 2100, np.random.default_rng(0)
    states, steps = np.arange(size), np.array([0, 5, 1e3, 1e5, 1e11])
    sources = np.concatenate([*[states] * 4, [size]])
    targets = np.concatenate([(states + 1) % size, *random.integers(size, size=(2, size)), np.full(size, size), [0]])
    weights = np.concatenate([random.uniform(0.1, 0.3, 3 * size), np.full(size, leak), [back]])
    moves = Chain.of(sources, targets, weights, np.arange(size + 1) == 0, np.arange(size + 1) < size)
    chain = Chain(moves.sources, moves.targets, moves.weights, moves.initial, moves.up, 1 - moves.exits)
    small = Chain.of([0, 1], [1, 0], [leak, back], [1, 0], [True, False], [1 - leak, 1 - back])
    assert ChainSolver(chain).summed_course(steps).value == close(ChainSolver(small).summed_course(steps).value)


def test_states_that_are_never_left_or_never_reached():
    project = graph({"AB": 1, "AD": 3, "BC": 1, "CB": 1, "DE": 1}, down="D")
    solution = relgui.solve(project, ["time_in_states", "reach_probabilities", "life_variance"])
    assert solution["time_in_states"] == close({"A": 0.25, "B": math.inf, "C": math.inf, "D": 0, "E": 0})
    assert solution["reach_probabilities"] == close({"A": 1, "B": 0.25, "C": 0.25, "D": 0.75, "E": 0})
    assert solution["life_variance"] == math.inf
    assert chance_of_reaching(project, None, "E", "C").value == close(0.75)
    assert ["Time before failure: A", "T", approx(0.25), "h"] in [row[:4] for row in summary_rows(project)]


def test_a_life_of_a_fixed_number_of_steps_has_no_variance():
    assert relgui.solve(graph({"AB": 1, "BC": 1}, down="C", time="discrete"), "life_variance")["life_variance"] == 0
    nearly = graph({"AB": 1, "BC": 1 - 2**-30}, down="C", time="discrete")
    result = relgui.solve(nearly, "life_variance").results["life_variance"]
    assert result.value == close(2**-30 / (1 - 2**-30) ** 2, result.method.tolerance)


def test_tiny_chances_of_being_reached_keep_their_digits():
    """The gambler's ruin, from one step above it."""
    states = np.arange(1, 300)
    sources, targets = np.tile(states, 2), np.append(states + 1, states - 1)
    chain = Chain.of(sources, targets, np.repeat([1.0, 2.0], 299), np.arange(301) == 1, np.arange(301) > 0)
    assert Visits(chain, ~chain.up).chances().value[1:] == close(1 / (2.0 ** np.arange(1, 301) - 1))


def test_refusals():
    chain = birth_death(*np.ones((2, MOST_PASSING + 1)))
    with pytest.raises(InputError, match="up to 2,000 states"):
        Visits(chain, ~chain.up).chances()
    for first, second, message in (("A", "X", "no state 'X'"), ("A", "A", "two different states")):
        with pytest.raises(InputError, match=message):
            relgui.chance_of_reaching(graph({"AB": 1}), first, second)
    with pytest.raises(InputError, match="not a Markov graph"):
        relgui.chance_of_reaching(pair(), "A", "B")
