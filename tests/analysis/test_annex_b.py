"""The simplified formulas of IEC 61508-6, against figures printed there and against the exact solution."""

import math

import pytest

import relgui
from relgui.analysis.safety.breakdown import breakdown
from relgui.analysis.solve import with_values
from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.edits.items import update_items
from relgui.edits.projects import with_diagram
from relgui.edits.proof_tests import with_interval_parameter
from relgui.files.conversions.as_tree import as_fault_tree
from relgui.files.resources import RESOURCES
from relgui.model.law import Law
from relgui.model.part import ProofTest


def voted(need, count, rate, *, detected=0, beta=None, stages=1, copies=False, **test):
    part = {"type": "block", "life": {"law": "exponential", "rate": rate}, "repair": {"law": "exponential", "mean": 8}}
    part["test"] = {"interval": 8760, "detected": detected, **test}
    channels = [[f"{'ABC'[one]}{stage}" for stage in range(stages)] for one in range(1 if copies else count)]
    nodes = [
        {"id": id, **part, **({"copies": count, "need": need} if copies else {})} for each in channels for id in each
    ]
    nodes += [
        {"id": "in", "type": "source"},
        {"id": "V", "type": "voter", "need": 1 if copies else need},
        {"id": "out", "type": "sink"},
    ]
    ways = [pair for each in channels for pair in zip(["in", *each], [*each, "V"], strict=True)] + [("V", "out")]
    causes = [
        {"name": f"G{n}", "members": ids, "beta": beta, "beta_detected": beta / 2}
        for n, ids in enumerate(zip(*channels, strict=True) if beta else ())
    ]
    links = [{"from": one, "to": other} for one, other in ways]
    return relgui.build(
        {"name": "F", "kind": "blocks", "mission_time": 87600, "nodes": nodes, "links": links, "common_causes": causes}
    )


def first_row(project):
    return breakdown(project, "F").subsystems[0]


@pytest.mark.parametrize("copies", [False, True])
@pytest.mark.parametrize(
    ("need", "count", "rate", "detected", "beta", "printed"),
    [(2, 3, 2.5e-6, 0.9, 0.2, 2.3e-4), (1, 1, 2.5e-6, 0.6, None, 4.4e-3), (1, 2, 5e-6, 0.99, 0.02, 4.8e-6)],
)
def test_the_worked_example_of_the_standard(need, count, rate, detected, beta, printed, copies):
    row = first_row(voted(need, count, rate, detected=detected, beta=beta, copies=copies))
    assert (row.values[1], row.values[4]) == (f"{need}oo{count}", pytest.approx(printed, rel=0.03))


@pytest.mark.parametrize("stages", [1, 2])
@pytest.mark.parametrize(("need", "count"), [(1, 2), (2, 3), (1, 3)])
@pytest.mark.parametrize("beta", [None, 0.05])
def test_it_tends_to_the_exact_value_for_small_rates(need, count, beta, stages):
    row = first_row(voted(need, count, 1e-8, beta=beta, stages=stages))
    assert row.values[1] == f"{need}oo{count}"
    assert abs(row.values[5]) < 0.01


def test_it_says_what_it_leaves_out_or_cannot_do():
    row = first_row(voted(2, 2, 1e-6, beta=0.1, duration=4))
    assert row.values[1] == "2oo2"
    assert "time out for testing and the common cause" in row.remark
    row = first_row(voted(2, 5, 1e-6, copies=True))
    assert (row.values[4], row.remark) == (None, "Annex B has no formula for 2oo5.")


def test_an_interval_becomes_a_parameter_without_changing_the_result():
    project = voted(1, 2, 1e-6, first=2920)
    changed, name = with_interval_parameter(project, project.diagram(), [])
    assert first_row(changed).values[2] == pytest.approx(first_row(project).values[2], rel=1e-12)
    doubled = with_values(changed, {name: 17520})
    assert open_system(doubled).model.tests[0].firsts == pytest.approx([5840])


def test_an_interval_of_zero_is_refused_as_a_parameter():
    project = voted(1, 2, 1e-6)
    tested = [part.id for part in project.diagram().nodes if part.test]
    diagram = update_items(project.diagram(), tested, test=ProofTest(0, first=100))
    with pytest.raises(InputError, match="test interval"):
        with_interval_parameter(with_diagram(project, diagram), diagram, [])


@pytest.mark.usefixtures("qapp")
def test_the_report_has_the_result_and_the_contributions(tmp_path):
    relgui.export(voted(2, 3, 2.5e-6, detected=0.9, beta=0.2), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in ("band of SIL 3", "are not assessed", "2oo3", "Common cause", "Share of the time in each band"):
        assert text in page


def test_the_pfh_at_time_0_is_its_limit():
    project = voted(1, 1, 1e-6)
    assert relgui.solve(project, "pfh", at=0)["pfh"] == pytest.approx([1e-6])
    dead = update_items(project.diagram(), ["V"], life=Law("fixed", unreliability=1e-5))
    assert relgui.solve(with_diagram(project, dead), "pfh", at=0)["pfh"] == [math.inf]


def test_a_fault_tree_has_the_subsystems_of_its_block_diagram():
    project = relgui.load(RESOURCES / "examples" / "safety" / "02-safety-function.rel")
    tree = as_fault_tree(project, name := project.diagram().name)
    as_tree = with_diagram(project, tree)
    ours, theirs = (
        {row.values[1]: row.values[2:] for row in found.subsystems}
        for found in (breakdown(as_tree, tree.name), breakdown(project, name))
    )
    assert ours.keys() == theirs.keys() == {"2oo3", "1oo1", "1oo2", ""}
    assert ours["1oo2"] == pytest.approx(theirs["1oo2"], rel=1e-7)
    assert relgui.solve(as_tree, "mttff", diagram=tree.name)["mttff"] == pytest.approx(
        relgui.solve(project, "mttff")["mttff"], rel=1e-6
    )


def test_a_part_without_a_test_among_tested_ones_is_warned_of():
    project = voted(1, 2, 1e-6)
    diagram = update_items(update_items(project.diagram(), ["A0", "B0"], repair=None), ["A0"], test=None)
    assert "Block 'A0': it can fail but is never repaired" in str(
        relgui.solve(with_diagram(project, diagram), "pfd_avg").warnings
    )
