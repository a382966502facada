import math
import random
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relgui.core.problems import TooDenseError
from relgui.core.progress import listening
from relgui.files.importing import import_files
from relgui.kinds.blocks.structure import structure_of
from relgui.logic.compile import compile_structure
from relgui.logic.cores import bdd as diagrams
from relgui.logic.cores import choice
from relgui.logic.cores.orders import orders
from relgui.logic.structure import Arc, LogicVertex, Structure, reached
from tests.drawings import BRIDGE, drawn
from tests.logic.generators import bridges, fault_tree, grid, nested, nested_crossings, series, vote, voter_layers
from tests.logic.structures import chance, random_structure, truth_table

compile_afresh = compile_structure.__wrapped__


def structure_in(project):
    return structure_of(project.diagrams[0])


def reliability(plan, up):
    return plan.reliability(np.full((len(plan.parts), 1), up))[0]


def assert_agrees_with_enumeration(structure, plan, draw):
    table, parts = truth_table(structure), structure.parts
    states = np.array([[part not in failed for failed in table] for part in parts], dtype=float)
    assert plan.reliability(states.reshape(len(parts), len(table))).tolist() == list(table.values())
    down = {part: draw.choice([0.9, 0.3, 1e-9]) * draw.uniform(0.5, 1) for part in parts}
    column = np.array(list(down.values())).reshape(-1, 1)
    expected = [chance([failed for failed in table if table[failed] == works], down) for works in (True, False)]
    assert np.ravel(plan.chances(1 - column, column)) == pytest.approx(expected, rel=1e-13, abs=0)


@settings(max_examples=400)
@given(st.integers(0, 10**9), st.booleans(), st.booleans(), st.booleans())
def test_random_diagrams_agree_with_enumeration(seed, voters, repeats, loops):
    draw = random.Random(seed)
    structure = random_structure(draw, 7, voters, repeats, loops)
    for ordered in (False, True):
        assert_agrees_with_enumeration(structure, compile_afresh(structure, ordered), draw)


@pytest.mark.parametrize("position", range(5))
def test_decision_diagrams_agree_with_enumeration_in_each_order(monkeypatch, position):
    def by_diagrams(net, builder):
        has_loops = not nx.is_directed_acyclic_graph(net.graph)
        return choice._by_diagrams(net, net.inner(), builder, 10**6, has_loops=has_loops), choice.DIAGRAMS

    monkeypatch.setattr(diagrams, "orders", lambda *given: [orders(*given)[position]])
    monkeypatch.setattr("relgui.logic.compile.solve_core", by_diagrams)
    techniques = set()
    for seed in range(position, 200, 5):
        draw = random.Random(seed)
        structure = random_structure(draw, 6, seed % 2, seed % 3, seed % 5)
        plan = compile_afresh(structure, ordered=True)
        assert_agrees_with_enumeration(structure, plan, draw)
        techniques.update(plan.techniques)
    assert techniques == {"reduction", choice.DIAGRAMS}


def joined(structures, in_series):
    """Independent structures, one after the other or as the branches of a vote of two."""
    vertices, arcs = (
        [LogicVertex("in"), LogicVertex("end", need=1 if in_series else 2), LogicVertex("out")],
        [Arc("end", "out")],
    )
    for index, each in enumerate(structures):
        vertices += [LogicVertex(f"{index}{id}", part and f"{index}{part}", need) for id, part, need in each.vertices]
        arcs += [Arc(f"{index}{start}", f"{index}{end}", two_way) for start, end, two_way in each.arcs]
        arcs.append(Arc(f"{index - 1}out" if in_series and index else "in", f"{index}in"))
        arcs += [Arc(f"{index}out", "end")] * (not in_series or index == len(structures) - 1)
    return Structure(tuple(vertices), tuple(arcs), "in", "out")


def test_diagrams_too_large_to_enumerate_agree_on_sampled_states():
    techniques = set()
    for seed in range(60):
        draw = random.Random(seed)
        pieces = [random_structure(draw, 18, seed % 2, seed % 3, seed % 5, paths=9) for _ in range(2)]
        structure = joined([*pieces, pieces[0]], in_series=seed % 4 < 2)
        plan = compile_afresh(structure)
        failures = [{part for part in plan.parts if draw.random() < share} for share in (0.1, 0.3, 0.5) * 12]
        states = np.array([[part not in failed for failed in failures] for part in plan.parts], dtype=float)
        assert plan.reliability(states).tolist() == ["out" in reached(structure, failed) for failed in failures], seed
        up = np.full((len(plan.parts), 1), 0.7)
        assert np.sum(plan.chances(up, 1 - up)) == pytest.approx(1, rel=1e-13)
        techniques.update(plan.techniques)
    assert len(techniques) == 4


def test_a_plan_folds_over_exact_numbers():
    plan, r = compile_structure(structure_of(drawn(BRIDGE))), Fraction(9, 10)
    found = plan.fold([r] * 5, 1, 0, lambda condition, high, low: condition * high + (1 - condition) * low)
    assert found == 2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5


def test_the_density_is_the_sum_of_the_parts_weighted_by_importance():
    plan, draw = compile_structure(structure_in(grid(4))), np.random.default_rng(0)
    down, flows = draw.uniform(0, 1, (2, len(plan.parts), 700))
    assert plan.curves(1 - down, down, flows).density == pytest.approx((plan.birnbaum(1 - down, down) * flows).sum(0))


@pytest.mark.parametrize("two_way", [True, False])
def test_a_mesh_agrees_with_pivots_one_by_one(monkeypatch, two_way):
    structure = structure_in(grid(4, two_way))
    up = np.random.default_rng(0).uniform(0, 1, (24, 3))
    by_frontier = compile_afresh(structure)
    monkeypatch.setattr("relgui.logic.compile.MOST_PARTS_PIVOTED", 24)
    by_pivots = compile_afresh(structure)
    assert (by_frontier.techniques[-1], by_pivots.techniques[-1]) == (choice.FRONTIER, "pivoting")
    assert by_frontier.reliability(up) == pytest.approx(by_pivots.reliability(up), rel=1e-13)


def test_a_large_vote_is_binomial():
    expected = sum(math.comb(60, count) * 0.4**count * 0.6 ** (60 - count) for count in range(30, 61))
    assert reliability(compile_structure(structure_in(vote(60))), 0.4) == pytest.approx(expected, rel=1e-13)


def test_like_stages_are_independent_although_solved_once():
    one, many = (reliability(compile_structure(structure_in(bridges(count))), 0.8) for count in (1, 30))
    assert many == pytest.approx(one**30, rel=1e-13)


def test_nothing_recurses_on_length_or_depth():
    depth = sys.getrecursionlimit()
    assert reliability(compile_afresh(structure_in(series(3 * depth))), 0.999) == pytest.approx(0.999 ** (3 * depth))
    expected = 0.9
    for _ in range(depth):
        expected = 0.9 * (1 - 0.1 * (1 - expected))
    assert reliability(compile_afresh(structure_in(nested(depth))), 0.9) == pytest.approx(expected, rel=1e-13)


def test_a_mesh_that_is_too_wide_is_refused_after_reporting_progress():
    reports = []
    with listening(lambda *report: reports.append(report)), pytest.raises(TooDenseError, match="simulated"):
        compile_afresh(structure_in(grid(25)))
    assert reports
    assert reports[-1][1] < 0.2


def test_a_mesh_wider_than_any_frontier_is_refused_without_trying_diagrams(monkeypatch):
    monkeypatch.setattr(choice, "WIDEST", 4)
    with pytest.raises(TooDenseError, match="too wide"):
        compile_afresh(structure_in(grid(6)))


@pytest.mark.parametrize(("limit", "value"), [("choice.MOST_WORK", 4000), ("bdd._VISITS_PER_OPERATION", 1e-9)])
def test_a_decision_diagram_past_its_budget_is_refused(monkeypatch, limit, value):
    monkeypatch.setattr(f"relgui.logic.cores.{limit}", value)
    with pytest.raises(TooDenseError, match="memory and time"):
        compile_afresh(structure_in(voter_layers(4, 20)))


@pytest.mark.parametrize("project", [voter_layers(10, 10), nested_crossings(100)], ids=lambda project: project.title)
def test_nets_that_are_narrow_in_some_direction_are_swept(project):
    structure, draw = structure_in(project), np.random.default_rng(0)
    plan = compile_afresh(structure)
    assert choice.FRONTIER in plan.techniques
    assert_agrees_on_states(structure, plan, draw.random((len(plan.parts), 60)) < np.linspace(0.5, 1, 60))


@pytest.mark.parametrize("first_store", [1_500_000, 2000])
def test_a_tree_that_shares_among_neighbours_stays_small(monkeypatch, tmp_path, first_store):
    monkeypatch.setattr(diagrams, "_FIRST_STORE", first_store)
    (tmp_path / "tree.xml").write_text(fault_tree(500, seed=2))
    structure, draw = structure_in(import_files([tmp_path / "tree.xml"]).project), np.random.default_rng(0)
    plan = compile_afresh(structure)
    assert plan.size < 100_000
    assert_agrees_on_states(structure, plan, draw.random((len(plan.parts), 30)) < np.linspace(0.96, 1, 30))


def assert_agrees_on_states(structure, plan, states):
    expected = [structure.sink in reached(structure, set(np.array(plan.parts)[~state])) for state in states.T]
    assert plan.reliability(states.astype(float)).tolist() == expected
    assert len(set(expected)) == 2
