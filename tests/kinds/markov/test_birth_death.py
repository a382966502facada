import math

import pytest

from relgui.analysis.solve import solve
from relgui.core.problems import InputError
from relgui.kinds.markov.birth_death import Queue, Redundancy, with_birth_death
from relgui.model.project import Project


def solved(model, measure):
    return solve(with_birth_death(Project(), model)[0], measures=[measure])[measure]


@pytest.mark.parametrize(
    ("model", "measure", "expected"),
    [
        (Redundancy(2, 1, 1, 1, 10), "steady_availability", 60 / 61),
        (Redundancy(2, 1, 2, 1, 10), "steady_availability", 120 / 121),
        (Redundancy(3, 1, 3, 10, 5, spare_rate=0), "steady_availability", 15 / 19),
        (Redundancy(3, 2, 0, "1/4", 0), "mttf", 4 * 5 / 6),
        (Redundancy(3, 2, 0, 1, 0, spare_rate=0.5), "mttf", 1 / 2.5 + 1 / 2),
    ],
)
def test_redundancy_matches_its_closed_form(model, measure, expected):
    assert solved(model, measure) == pytest.approx(expected, rel=1e-13)


def test_a_queue_without_waiting_places_loses_what_erlang_says():
    terms = [1.5**busy / math.factorial(busy) for busy in range(5)]
    assert solved(Queue(4, 0, 3, 2), "steady_unavailability") == pytest.approx(terms[-1] / sum(terms))
    assert solved(Queue(1, 400, 1, 2), "steady_rewards") == pytest.approx({"jobs": 1, "waiting": 0.5, "busy": 0.5})


def test_rates_become_parameters_without_touching_those_there_are():
    project, graph = with_birth_death(Project(parameters={"lam": 5, "r": 2}), Redundancy(2, 1, 1, "3/yr", "r"))
    assert project.parameters == {"lam": 5, "r": 2, "lam2": "3/yr"}
    assert [arrow.rate for arrow in graph.transitions] == ["2*lam2", "r", "lam2", "r"]


def test_more_units_cannot_be_needed_than_there_are():
    with pytest.raises(InputError, match="only 2"):
        Redundancy(2, 3, 1, 1, 1)
