import random
from itertools import pairwise, product

import numpy as np
import pytest

from relgui.analysis.blocks.allocation import Goal, allocate, with_allocation
from relgui.analysis.solve import solve
from relgui.core.problems import InputError
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn, failures, works

SHAPES = [
    "in>A>B>C>D>E>out",
    "in>A>B>out in>C>D>out C>E>out",
    BRIDGE,
    "in>A>V1>D>out in>B>V1 in>C>V1 in>E>out",
    "in>F>A>J1>C>out F>B>J2>D>out J1=E=J2",
    "in>A>B>out in>C>R>out in>D>E>out",
]


def priced(text, chances, prices, **extra):
    fields = {each: {"life": Law("fixed", reliability=chances[each]), "cost": prices[each]} for each in chances}
    return Project(diagrams=(drawn(text, **fields, R={"life": None, "same_as": "A"}, **extra),))


def every_design(diagram, chances, prices, spares):
    counts = np.array(list(product(range(1, spares + 2), repeat=len(chances))))
    down = {each: (1 - chances[each]) ** counts[:, index] for index, each in enumerate(chances)}
    reliability = sum(
        np.prod([down[each] if each in failed else 1 - down[each] for each in chances], axis=0)
        for failed in failures(diagram)
        if works(diagram, failed)
    )
    return counts @ np.array(list(prices.values())), reliability


@pytest.mark.parametrize("seed", range(36))
def test_both_goals_agree_with_enumeration(seed):
    chance, text = random.Random(seed), SHAPES[seed % len(SHAPES)]
    chances = {each: round(chance.uniform(0.3, 0.95), 3) for each in "ABCDEF" if each in text}
    prices = {each: chance.choice([1, 2, 3, 7, 0.1, 4.35]) for each in chances}
    project = priced(text, chances, prices)
    costs, reliability = every_design(project.diagram(), chances, prices, 3)
    target = float(np.quantile(reliability, chance.uniform(0.3, 0.99))) - 1e-9
    cheapest = allocate(project, None, Goal("target", target, 3))
    assert cheapest.proven
    assert cheapest.best.cost == pytest.approx(costs[reliability >= target].min())
    budget = round(chance.uniform(costs.min(), costs.max()), 1) + 0.001
    best = allocate(project, None, Goal("budget", budget, 3))
    assert best.proven
    assert best.best.reliability == pytest.approx(reliability[costs <= budget].max(), rel=1e-12)
    for found in (cheapest, best):
        applied = Project(diagrams=(with_allocation(project.diagram(), found.copies, project.scope()),))
        assert solve(applied, measures=["reliability"])["reliability"][0] == pytest.approx(found.best.reliability)
        assert found.best.cost == pytest.approx(sum(prices[each] * count for each, count in found.copies.items()))


def test_a_long_series_is_proven_and_matches_dynamic_programming():
    chance, names = random.Random(1), [f"B{index}" for index in range(60)]
    chances = {each: round(chance.uniform(0.7, 0.99), 3) for each in names}
    prices = {each: chance.randint(1, 9) for each in names}
    best_for = {0: 1.0}
    for each in names:
        before, best_for = best_for, {}
        for (spent, up), count in product(before.items(), range(1, 6)):
            cost = spent + count * prices[each]
            best_for[cost] = max(best_for.get(cost, 0), up * (1 - (1 - chances[each]) ** count))
    found = allocate(priced(">".join(["in", *names, "out"]), chances, prices), None, Goal("target", 0.9))
    assert found.proven
    assert found.best.cost == min(cost for cost, up in best_for.items() if up >= 0.9)


def test_a_search_that_is_cut_short_says_so_and_still_reaches_the_target(monkeypatch):
    monkeypatch.setattr("relgui.analysis.blocks.fronts.MOST_EFFORT", 10)
    found = allocate(
        priced(BRIDGE, dict.fromkeys("ABCDE", 0.8), dict.fromkeys("ABCDE", 1)), None, Goal("target", 0.999)
    )
    assert not found.proven
    assert found.best.reliability >= 0.999


def test_rounding_does_not_cost_a_copy():
    project = priced("in>A>out", {"A": 0.9}, {"A": 0.1})
    assert allocate(project, None, Goal("target", 0.99)).copies == {"A": 2}
    assert allocate(project, None, Goal("budget", 0.3)).copies == {"A": 3}
    assert allocate(project, None, Goal("target", "1 - 1e-30", 40)).copies == {"A": 30}


def test_a_block_keeps_its_need_and_one_without_a_cost_stays():
    project = priced("in>A>B>out", {}, {}, A={"copies": 3, "cost": 2})
    found = allocate(project, None, Goal("budget", 9))
    assert (found.copies, found.drawn.cost, found.best.cost) == ({"A": 4}, 6, 8)
    assert found.best.reliability == pytest.approx(0.9 * (0.9**4 + 4 * 0.9**3 * 0.1))


def test_a_larger_budget_is_never_worse():
    project = priced(BRIDGE, dict.fromkeys("ABCDE", 0.7), dict(zip("ABCDE", (1, 2, 3, 4, 1), strict=True)))
    found = [allocate(project, None, Goal("budget", budget)).best for budget in range(11, 30)]
    assert all(first.reliability <= second.reliability for first, second in pairwise(found))


@pytest.mark.parametrize(
    ("goal", "message"),
    [(Goal("target", 1), "out of reach"), (Goal("budget", 1), "too small"), (Goal("target", 2), "Target: must be")],
)
def test_impossible_goals_are_explained(goal, message):
    with pytest.raises(InputError, match=message):
        allocate(priced("in>A>out", {"A": 0.9}, {"A": 5}), None, goal)
