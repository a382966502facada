import math

import pytest

from relgui.analysis.blocks.lighting import lit_items
from relgui.analysis.blocks.what_if import what_if
from relgui.analysis.importance import importance_table, importance_tables
from relgui.analysis.sets import minimal_sets, structure_facts
from relgui.analysis.solve import solve
from relgui.core.problems import InputError
from relgui.logic.sets import fussell_vesely
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn
from tests.logic.generators import vote

REPEATED = {"A2": {"life": None, "same_as": "A"}}


def project_of(text, **fields):
    return Project(diagrams=(drawn(text, **fields),))


def failing(**chances):
    return {block: {"life": Law("fixed", unreliability=chance)} for block, chance in chances.items()}


def test_the_most_probable_cuts_come_first_and_all_are_counted():
    found = minimal_sets(project_of(BRIDGE, **failing(A=0.5, E=0.5, D=0.5, B=0.01)), None, "cuts", limit=2)
    assert [(set(ids), chance) for ids, chance, _ in found.sets] == [(set("AED"), 0.125), (set("CD"), 0.05)]
    assert (found.count, found.orders) == (4, {2: 2, 3: 2})


def test_sets_need_no_laws():
    project = project_of("in>A>B>out in>C>out", A={"life": None})
    assert minimal_sets(project, None, "paths").sets == ((("C",), None, ""), (("A", "B"), None, ""))
    assert solve(project, measures=["minimal_cuts", "path_count"])["path_count"] == 2


def test_a_list_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("relgui.analysis.measures.of_structure.MOST_SETS_LISTED", 5)
    results = solve(vote(40), measures=["minimal_cuts", "cut_count"]).results
    assert results["cut_count"].value == math.comb(40, 21)
    assert "only the 5 most probable" in str(results["minimal_cuts"].method)


def test_facts_flag_single_points_and_irrelevant_blocks():
    project = project_of("in>A>J>K>L>out in>A2>B>J in>C>J", K={"copies": 2, "need": 1}, **REPEATED)
    facts = structure_facts(project, None)
    assert (facts.single_points, facts.irrelevant) == (("L",), ("B",))
    assert (facts.by_paths, facts.by_cuts) == ("A · K · L + K · L · C", "K · L · (A + C)")


def test_a_set_lights_each_place_of_its_parts_and_a_path_its_links():
    assert lit_items(drawn("in>A>B>out in>A2>C>out", **REPEATED), ["A"], "cuts") == {"A", "A2"}
    links = {("in", "A", 0), ("A", "J1", 0), ("J1", "C", 0), ("C", "out", 0)}
    assert lit_items(drawn(BRIDGE), ["A", "C"], "paths") == {"in", "A", "J1", "C", "out", *links}


def test_what_is_left_of_a_bridge():
    project = project_of(BRIDGE)
    found = what_if(project, None, {"A", "E"})
    assert (found.up, [each.ids for each in found.paths.sets]) == (True, [("B", "D")])
    assert {item for item in found.alive if isinstance(item, str)} == {"in", "B", "J2", "D", "out"}
    assert (found.left.value[0], found.intact.value[0]) == pytest.approx((0.81, 0.97848))
    down = what_if(project, None, {"A", "B"})
    assert (down.up, down.paths.count, down.left.value) == (False, 0, (0, 1))


def test_failing_a_repeat_fails_its_part_everywhere():
    found = what_if(project_of("in>A>B>out in>A2>out in>C>out", **REPEATED), None, {"A2"})
    assert (found.failed, found.left.value[0]) == ({"A", "A2"}, pytest.approx(0.9))


def test_a_failed_spare_is_passed_over():
    lives = {block: {"life": Law("exponential", rate=0.01)} for block in "ABC"}
    found = what_if(project_of("in>A>SW>out in>B>SW in>C>SW", SW={"success": 0.9}, **lives), None, {"B"}, 100)
    assert found.left.value[0] == pytest.approx(1.9 * math.exp(-1))


def test_importance_is_undefined_where_nothing_can_have_failed():
    table = importance_table(project_of("in>A>out", A={"life": Law("exponential", rate=1)}), None, 0)
    assert table.rows[0].birnbaum == 1
    assert math.isnan(table.rows[0].criticality)
    assert "not defined" in table.note


@pytest.mark.parametrize("limit", ["_MOST_CUT_NODES", "_MOST_WORK"])
def test_the_other_importances_stand_where_fussell_vesely_is_refused(monkeypatch, limit):
    monkeypatch.setattr(fussell_vesely, limit, -1)
    first, last = importance_tables(vote(100), None)
    assert ("still being worked out" in first.note, "too many" in last.note) == (True, True)
    assert math.isnan(last.rows[0].fussell_vesely)
    assert last.rows[0].birnbaum > 0


def test_importance_is_refused_for_two_failure_modes():
    project = project_of("in>A>out", A={"short_share": 0.5})
    with pytest.raises(InputError, match="open and short"):
        importance_table(project, None)
    assert solve(project, measures=["birnbaum"])["birnbaum"] is None
