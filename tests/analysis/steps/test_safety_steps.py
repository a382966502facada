"""The steps of common causes, fault trees and proof tests, read back as a marker would."""

import math
import re

import pytest
from msgspec.structs import replace

from relgui.analysis.solve import solve
from relgui.analysis.steps.solution import component_steps
from relgui.analysis.steps.working import worked_steps
from relgui.core.latex import text_latex
from relgui.model.law import Law
from relgui.model.part import CommonCause
from relgui.model.project import Project
from tests import trees
from tests.analysis.formulas.test_safety_forms import (
    CAUSED,
    LIFE,
    PRESENT,
    REPAIRED,
    SLOW,
    TESTED,
    VOTE,
    lone,
    with_test,
)
from tests.analysis.steps.marking import Marker, equations_of
from tests.caused import COLD_PAIR, PAIR, grouped, set_shares
from tests.tree_sketches import grown

TIME = 1.5
LETTERS = dict.fromkeys(PRESENT)


def steps_of(project, parameters=PRESENT, time=TIME):
    steps = list(component_steps(replace(project, parameters=parameters), None, time))
    assert steps[-1].title != "Formulas left out"
    return steps


def titled(steps, start):
    return next(step for step in steps if step.title.startswith(start))


def solved(project, measure, time=TIME):
    return solve(replace(project, parameters=PRESENT), None, [measure], [time])[measure][0]


def last_value(latex):
    return Marker([], PRESENT).value(latex.rpartition(" = ")[2], t=TIME)


def test_a_beta_set_is_one_block_in_series():
    steps = steps_of(grouped(PAIR, "A B", LIFE, beta="beta"), LETTERS)
    assert [step.title for step in steps[:5]] == [
        "Common cause: Pumps", "The blocks", "P1: A (own) and B (own) in parallel", "S1: P1 and CCF Pumps in series",
        "Result: R",
    ]  # fmt: skip
    assert steps[0].latex.startswith(r"f(1) = 1 - \beta \\ f(2) = \beta")
    assert steps[0].lit == {"A", "B"}
    assert [node.name for node in steps[2].diagram.nodes if node.type == "block"] == ["P1", "CCF Pumps"]


@pytest.mark.parametrize("factors", [{"mgl": ("beta", "rho")}, {"alpha": ("c", "beta", "q")}], ids=str)
@pytest.mark.parametrize("parameters", [PRESENT, LETTERS], ids=["values", "letters"])
def test_the_shares_of_a_group(factors, parameters):
    latex = steps_of(grouped(VOTE, "A B C", LIFE, **factors), parameters)[0].latex
    shares = set_shares("ABC", **{key: [PRESENT[each] for each in names] for key, names in factors.items()})
    for members in ("A", "AB", "ABC"):
        for side in re.search(rf"f\({len(members)}\) = (.*?) \\\\", latex)[1].split(" = "):
            assert last_value(side) == pytest.approx(shares[tuple(members)], rel=1e-5)


@pytest.mark.parametrize("case", ["pair", "copies", "probability", "weibull", "standby", "linked"])
def test_every_line_with_a_common_cause_holds(case):
    project = CAUSED[case][0]
    steps = [step for step in steps_of(project)[1:] if step.title != "MTTF"]
    marker = Marker(steps, PRESENT)
    assert marker.check([0.4, TIME])[0]
    assert marker.call(r"R_{\text{system}}", (0.4,)) == pytest.approx(solved(project, "reliability", 0.4), rel=1e-5)


@pytest.mark.parametrize("project", [CAUSED["mgl"][0], TESTED["overhaul"], TESTED["tree"], SLOW["repair"]])
def test_no_stand_in_is_shown(project):
    *_, steps = worked_steps(replace(project, parameters=LETTERS), None)
    assert not [step for step in steps if re.search(r"[0-9]\.[0-9]", step.title + step.text + step.latex)]


@pytest.mark.parametrize("seed", range(25))
def test_each_gate_of_a_random_tree(seed):
    tree = trees.random_tree(seed, scale=0.5)
    steps = [step for step in steps_of(trees.project_of(tree), {}) if step.title != "MTTF"]
    marker, chances = Marker(steps, {}), trees.chances_at(tree, TIME)
    marker.check([TIME])
    for gate in (item for item in tree.from_below() if item in tree.gates):
        assert gate.id in titled(steps, f"{gate.id}:").lit
        symbol = f"Q_{{{text_latex(gate.id)}}}"
        assert marker.call(symbol, (TIME,)) == pytest.approx(trees.chance(tree, chances, gate.id), rel=1e-4, abs=1e-5)


def test_a_shared_gate_is_taken_in_two_cases():
    tree = trees.written("T=and(X Y) X=or(A S) Y=or(B S H) S=2(C D E)", H=False)
    *_, steps = worked_steps(trees.project_of(tree), None)
    assert [step.title for step in steps[1:9]] == [
        "S: at least 2 of 3", "X: OR", "Y: OR", "T: AND", "Case 1: S holds", "Case 2: S does not hold",
        "T in this case: AND", "Combine the cases of S",
    ]  # fmt: skip
    assert "false counts as 0: H" in steps[0].text
    assert steps[-1].latex.endswith("= x_{A} x_{B} + x_{C} x_{D} + x_{C} x_{E} + x_{D} x_{E}")
    assert not any("block" in step.text for step in steps)


def test_a_repaired_tree_with_a_common_cause():
    cause = CommonCause("Pumps", ("A", "B"), beta="beta")
    project = trees.project_of(trees.written("G=and(A B)", causes=[cause], A=REPAIRED, B=REPAIRED))
    steps = steps_of(project)
    marker = Marker([step for step in steps[1:] if step.title != "MTTF"], PRESENT)
    assert marker.check([0.4, TIME])[0]
    assert titled(steps, "Case 1").title == "Case 1: CCF Pumps holds"
    for time, asked in ((0.4, 0.4), (math.inf, 99)):
        assert marker.call("U_{G}", (time,)) == pytest.approx(solved(project, "unavailability", asked), rel=1e-5)


def test_the_expression_of_a_tree_under_negation_needs_no_laws():
    *_, steps = worked_steps(trees.project_of(trees.written("T=nor(A N) N=not(B)", A={}, B={})), None)
    assert titled(steps, "Structure").latex == r"x_{\text{top}} = \bar{x}_{A} x_{B}"
    assert titled(steps, "Minimal cuts").latex.endswith("= x_{B}")


def test_a_large_tree_is_summarised():
    project = trees.project_of(grown(70, widest=2))
    steps = steps_of(project, {}, 1000)
    assert "summarised" in steps[0].text
    assert sum(step.title.startswith("G") for step in steps) == 20
    assert last_value(titled(steps, "G0:").latex) == pytest.approx(solved(project, "unreliability", 1000), rel=1e-5)


@pytest.mark.parametrize("case", ["1oo1", "overhaul", "never found", "diagnostics", "sub-diagram"])
def test_the_average_in_letters_is_the_solvers(case):
    project = TESTED[case]
    steps, pfd = steps_of(project), solved(project, "pfd_avg")
    *_, formula, number = equations_of(titled(steps, "Its average").latex)[0]
    marker = Marker([], PRESENT | {"T_mission": TIME})
    assert [marker.value(formula), marker.value(number)] == pytest.approx([pfd, pfd], rel=1e-5)
    curve = equations_of(titled(steps, "U(t) of the system").latex)[0][-1]
    assert marker.value(curve, t=0.2, s=0.5) == pytest.approx(solved(project, "unavailability", 0.7))
    assert last_value(titled(steps, "Result: PFDavg").latex) == pytest.approx(pfd, rel=1e-5)


def test_a_mission_that_ends_between_tests_has_its_own_number():
    steps = steps_of(project := TESTED["1oo1"], time=0.7)
    assert last_value(titled(steps, "Its average").latex) == pytest.approx(solved(project, "pfd_avg", 0.7), rel=1e-5)
    assert "e^" not in titled(steps, "Result: PFDavg").latex


def test_subsystems_without_a_closed_form_say_why():
    steps = steps_of(SLOW["repair"])
    assert "takes time to repair" in titled(steps, "Its average").text
    assert titled(steps, "By IEC").title == "By IEC 61508-6, for 1oo2"
    steps = steps_of(SLOW["two intervals"])
    assert [step.lit for step in steps if step.title.startswith("Subsystem")] == [{"A"}, {"B"}]


def test_the_rule_for_repair_is_not_used_for_a_tested_block():
    steps = steps_of(lone(with_test(REPAIRED)))
    for title in ("Availability", "Result: A =", "Result: A(∞)"):
        step = titled(steps, title)
        assert r"\mu" not in step.latex
        assert "e^" not in step.latex
        assert r"\frac" not in step.latex
    assert titled(steps, "The blocks").title == "The blocks, without repair or tests"


def test_the_long_run_of_tested_copies_is_no_product_of_averages():
    titles = [step.title for step in steps_of(TESTED["2oo3 copies"])]
    assert "Long-run availability" not in titles


def test_a_tested_spare_has_no_curve_of_its_own():
    project = grouped(COLD_PAIR, "A B", with_test(REPAIRED), beta=0)
    assert not titled(steps_of(project), "Each part between tests").latex


def test_a_tested_tree_whose_top_is_constant():
    tree = trees.written("G=or(A H)", A=with_test({"life": Law("exponential", rate=1)}), H=True)
    assert titled(steps_of(Project(diagrams=(tree,))), "Result: PFDavg").title == "Result: PFDavg = 1"
