"""Simulated common causes and negation, held against closed forms."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from relgui.core.problems import InputError
from relgui.model.part import CommonCause, ProofTest
from relgui.model.project import Project
from relgui.model.tree import Event, FaultTree, Gate
from tests.solvers.closed_forms import PAIR, constant
from tests.spared import exponential, project_of, side_by_side, simulated, unit, weibull, within_band

TIMES = np.array([0, 0.4, 1.5])


@pytest.fixture(autouse=True)
def fewer_histories(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 20_000)
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.WORK", 5e7)


def grouped(project, members, **factors):
    first, *others = project.diagrams
    causes = (CommonCause("Pumps", tuple(members.split()), **factors),)
    return replace(project, diagrams=(replace(first, common_causes=causes), *others))


def survives(truth, life):
    return within_band(truth, life.survival(TIMES), *(end.reliability for end in life.band(TIMES)))


def is_down(truth, result):
    return within_band(truth, *(each.down for each in (result.value, *result.band)))


def test_a_set_is_one_part_inside_a_standby_group_and_outside():
    blocks = {"A": unit(1), "B": unit(1), "C": unit(1)}
    project = grouped(project_of("in>A>SW>out in>B>SW in>C>out", **blocks), "A B C", beta=0.5)
    own = TIMES / 2
    truth = np.exp(-own) * (1 - (1 - np.exp(-own) * (1 + own)) * -np.expm1(-own))
    assert survives(truth, simulated(project).life())


def test_a_set_is_one_part_in_two_standby_groups():
    blocks = {"A": unit(1), "B": unit(constant(0)), "C": unit(1), "D": unit(constant(0))}
    project = grouped(project_of("in>A>SW1>out in>B>SW1 in>C>SW2>out in>D>SW2", **blocks), "A C", beta=1)
    assert survives(np.exp(-TIMES), simulated(project).life())


def test_a_set_ages_while_all_its_members_wait():
    blocks = [unit(constant(1)), unit(weibull(2, 1)), unit(weibull(2, 1))]
    truth = np.where(TIMES < 1, 1, np.exp(-(TIMES**2)))
    assert survives(truth, simulated(grouped(side_by_side(blocks), "B1 B2", beta=1)).life())
    inner = grouped(project_of(PAIR, A=blocks[1], B=blocks[2]), "A B", beta=1).diagrams[0]
    outer = side_by_side([blocks[0], unit(None, diagram="Pair")]).diagrams[0]
    assert survives(truth, simulated(Project(diagrams=(outer, replace(inner, name="Pair")))).life())


def test_a_set_is_repaired_once_and_takes_no_crew():
    pump, other = unit(constant(2), constant(1)), unit(constant(1), constant(5), priority=-1)
    project = grouped(project_of("in>C in>A>SW>out in>B>SW", crews=1, A=pump, B=pump, C=other), "A B", beta=1)
    assert simulated(project).availability(np.array([1.9, 2, 2.9, 3, 5])).value.down.tolist() == [0, 1, 1, 0, 1]


def test_a_test_of_any_member_finds_a_set():
    blocks = {name: unit(1, test=ProofTest(1, first)) for name, first in (("A", 1), ("B", 0.3))}
    system = simulated(grouped(project_of(PAIR, **blocks), "A B", beta=1))
    assert is_down(-np.expm1(-np.array([0, 0.1, 0.2])), system.availability(TIMES))


def test_a_probability_split_has_its_share_of_the_unavailability():
    system = simulated(grouped(project_of(PAIR, A=unit(1, 1), B=unit(1, 1)), "A B", beta=0.3, split="probability"))
    member = -np.expm1(-2 * TIMES) / 2
    assert is_down(1 - (1 - 0.3 * member) * (1 - (0.7 * member) ** 2), system.availability(TIMES))
    result = system.long_run()
    assert within_band(1 - 0.85 * (1 - 0.35**2), *(each.unavailability for each in (result.value, *result.band)))
    with pytest.raises(InputError, match="'Pumps' is split by probability"):
        system.life_with_repair().survival(TIMES)


@pytest.mark.parametrize("project", [side_by_side([unit(1, 1)] * 2), side_by_side([unit(1, 1)] * 2, "J", crews=1)])
def test_a_probability_split_has_no_history_with_standby_or_crews(project):
    with pytest.raises(InputError, match="'Pumps'"):
        simulated(grouped(project, "B0 B1", beta=0.3, split="probability")).availability(TIMES)


def mismatch(**laws):
    events = tuple(Event(name, life=exponential(1), **laws) for name in "AB")
    tree = FaultTree("Mismatch", top="T", gates=(Gate("T", "xor", inputs=("A", "B")),), events=events)
    return simulated(Project(diagrams=(tree,)))


def test_a_failure_can_clear_the_top():
    system, up = mismatch(), np.exp(-TIMES)
    assert survives(1 - 2 * up * (1 - up), system.life())
    assert system.life().final_reliability() == 1
    assert is_down(math.expm1(-1) ** 2, system.averages(np.ones(1)))


def test_a_repair_can_raise_the_top():
    """Each event changes at the rate 1, and every other change raises the top."""
    result = mismatch(repair=exponential(1)).long_run()
    assert within_band((0.5, 1), *(each[1:3] for each in (result.value, *result.band)))
