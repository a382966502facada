"""Closed forms with common causes, proof tests and fault trees, held against the solvers at other values."""

import math

import pytest
import sympy
from msgspec.structs import replace

from relgui.analysis.formulas.sheet import formula_sheet, formulas_of
from relgui.analysis.solve import solve, with_values
from relgui.model.law import Law
from relgui.model.part import CommonCause, ProofTest
from relgui.model.project import Project
from tests import trees
from tests.caused import COLD_PAIR, PAIR, grouped
from tests.drawings import BRIDGE, drawn

PRESENT = {"lam": 0.37, "mu": 1.73, "beta": 0.2, "rho": 0.4, "T": 0.5, "H": 1.5, "c": 0.8, "d": 0.6, "q": 0.1}
OTHER = {"lam": 0.52, "mu": 2.9, "beta": 0.35, "rho": 0.15, "T": 0.3, "H": 1.2, "c": 0.65, "d": 0.25, "q": 0.3}
LIFE = {"life": Law("exponential", rate="lam")}
REPAIRED = LIFE | {"repair": Law("exponential", rate="mu")}
VOTE = "in>A>V>out in>B>V in>C>V"
OF_A_LIFE, WITH_REPAIR = "reliability unreliability mttf", "availability steady_availability"


def with_test(base=LIFE, **keys):
    return base | {"test": ProofTest(**{"interval": "T"} | keys)}


def value(python, **names):
    return eval(python, {"__builtins__": {"max": max, "sum": sum, "range": range}, **vars(math), **OTHER, **names})


def assert_agree(project, kinds, times=(1.2, 2.4)):
    project, kinds = replace(project, parameters=PRESENT), kinds.split()
    numbers = solve(with_values(project, OTHER), None, kinds, list(times))
    for parameters in (PRESENT, dict.fromkeys(PRESENT)):
        for kind in kinds:
            (formula,) = formulas_of(replace(project, parameters=parameters), project.diagrams[0].name, kind)
            assert not formula.reason
            assert "=" not in formula.condition
            assert not formula.value or parameters is PRESENT
            found = [value(formula.python, t=time) for time in times]
            known = numbers[kind]
            assert found == pytest.approx([known] * 2 if isinstance(known, float) else known, rel=1e-7), formula.text


def formula_of(project, kind, **parameters):
    return formulas_of(replace(project, parameters=PRESENT | parameters), project.diagrams[0].name, kind)[0]


CAUSED = {
    "pair": (grouped(PAIR, "A B", REPAIRED, beta="beta"), f"{OF_A_LIFE} {WITH_REPAIR} mttff"),
    "mgl": (grouped(VOTE, "A B C", REPAIRED, mgl=("beta", "rho")), f"{OF_A_LIFE} steady_availability"),
    "alpha": (grouped("in>A>out", "A", LIFE | {"copies": 3, "need": 1}, alpha=("c", "beta", "q")), OF_A_LIFE),
    "copies": (grouped("in>A>out", "A", REPAIRED | {"copies": 4, "need": 2}, beta="beta"), f"mttf {WITH_REPAIR}"),
    "bridge": (grouped(BRIDGE, "A B", LIFE, beta="beta"), "reliability"),
    "probability": (grouped(PAIR, "A B", REPAIRED, beta="beta", split="probability"), f"reliability {WITH_REPAIR}"),
    "fixed": (grouped(PAIR, "A B", {"life": Law("fixed", unreliability="q")}, beta="beta"), "unreliability"),
    "weibull": (grouped(PAIR, "A B", {"life": Law("weibull", shape="mu", scale="H")}, beta="beta"), OF_A_LIFE),
    "standby": (grouped(COLD_PAIR, "A B", REPAIRED, beta="beta"), f"{OF_A_LIFE} steady_availability mttff"),
    "in and beside standby": (grouped(f"{COLD_PAIR} in>C>out", "A B C", LIFE, beta="beta"), OF_A_LIFE),
    "linked": (grouped(f"{COLD_PAIR} in>C>out", "B C", LIFE, {"A": LIFE}, beta="beta"), OF_A_LIFE),
    "crew": (grouped(PAIR, "A B", REPAIRED, crews=1, beta="beta"), "steady_availability"),
}


@pytest.mark.parametrize("case", CAUSED)
def test_common_causes(case):
    assert_agree(*CAUSED[case])


def test_a_beta_group_of_any_size_in_letters():
    project = grouped("in>A>out", "A", LIFE | {"copies": "n", "need": 1}, beta="beta")
    formula = formula_of(project, "reliability", n=None)
    known = solve(replace(project, parameters=OTHER | {"n": 5}), None, ["reliability"], [1.2])["reliability"]
    assert [value(formula.python, n=5, t=1.2)] == pytest.approx(known)
    assert "#" not in formula_of(project, "polynomial", n=None).text


def test_a_share_that_vanishes_is_a_condition():
    assert formula_of(CAUSED["pair"][0], "mttf", beta=0).condition == "for β = 0"
    assert formula_of(CAUSED["pair"][0], "mttf", beta=1).condition == "for β = 1"


def test_members_are_not_like_blocks():
    assert "group 'Pumps'" in formula_of(CAUSED["pair"][0], "like_polynomial").reason


def lone(fields):
    return Project(diagrams=(drawn("in>A>out", A=fields),))


TESTED = {
    "1oo1": lone(with_test()),
    "first at 0": lone(with_test(first=0)),
    "2oo3 copies": lone(with_test() | {"copies": 3, "need": 2}),
    "overhaul": grouped(PAIR, "A B", with_test(coverage="c", overhaul="H"), beta="beta"),
    "never found": grouped(PAIR, "A B", with_test(coverage="c"), beta="beta"),
    "diagnostics": grouped(VOTE, "A B C", with_test(detected="d"), beta="beta", beta_detected="rho"),
    "mgl": grouped(VOTE, "A B C", with_test(), mgl=("beta", "rho")),
    "untested parts": Project(diagrams=(drawn("in>A>C>out in>B>C", A=with_test(), B=LIFE),)),
    "sub-diagram": Project(
        diagrams=(
            drawn(PAIR, A={"life": None, "diagram": "Inner"}, B=with_test()),
            replace(grouped(PAIR, "A B", with_test(), beta="beta").diagrams[0], name="Inner"),
        )
    ),
    "tree": trees.project_of(trees.written("G=or(A K) K=and(B C)", A=with_test(), B=with_test(), C=with_test())),
}


@pytest.mark.parametrize("case", TESTED)
def test_the_exact_average(case):
    assert_agree(TESTED[case], "pfd_avg")


def test_the_exact_average_under_negation_and_in_the_long_run():
    assert_agree(trees.project_of(trees.written("G=xor(A B)", A=with_test(), B=with_test())), "pfd_avg")
    assert_agree(TESTED["diagnostics"], "steady_availability")


SLOW = {
    "long repair": lone(with_test(LIFE | {"repair": Law("exponential", mean="T/10")}, detected="d")),
    "repair": grouped(PAIR, "A B", with_test(REPAIRED, detected="d", coverage="c", overhaul="H"), beta="beta"),
    "repair alone": Project(diagrams=(drawn(PAIR, A=with_test(REPAIRED, coverage="c", overhaul="H"), B=REPAIRED),)),
    "two intervals": Project(diagrams=(drawn("in>A>B>out", A=with_test(), B=with_test(interval="H")),)),
}


@pytest.mark.parametrize("case", [*TESTED, *SLOW])
def test_the_first_order_is_the_limit_for_rare_failures(case):
    project, rare = (TESTED | SLOW)[case], OTHER | {"lam": 1e-6, "mu": 1e3, "beta": 1e-7, "rho": 1e-7}
    formula = formula_of(project, "first_order_pfd")
    known = solve(replace(project, parameters=rare), None, ["pfd_avg"], [120])["pfd_avg"]
    assert [value(formula.python, **rare, t=120)] == pytest.approx(known, rel=2e-3, abs=0)
    assert not formula.exact
    assert "exact" not in formula.value


def test_the_textbook_first_order_forms():
    lam, beta, interval = symbols = sympy.symbols("lam beta T")
    forms = {
        lam * interval / 2: lone(with_test()),
        (lam * interval) ** 2: TESTED["2oo3 copies"],
        ((1 - beta) * lam * interval) ** 2 / 3 + beta * lam * interval / 2: grouped(
            PAIR, "A B", with_test(), beta="beta"
        ),
    }
    for form, project in forms.items():
        python = formula_of(project, "first_order_pfd").python
        assert sympy.expand(value(python, **{each.name: each for each in symbols}) - form) == 0


def test_numbers_get_the_textbook_letters():
    fields = {"life": Law("exponential", rate=2e-6), "test": ProofTest(8760)}
    formula = formulas_of(grouped(PAIR, "A B", fields, beta=0.05), "System", "pfd_avg")[0]
    assert all(each in formula.text for each in ("β = 0.05", "λ = 2e-6", "T = 8760"))


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (with_test(REPAIRED), "Block 'B' takes time to repair"),
        (with_test(first="T/2"), "staggered"),
        (with_test(interval="H"), "another test interval"),
        (with_test(duration="T/9"), "out of service"),
        (with_test(overhaul="1.5*T"), "overhauls between its tests"),
        (with_test({"life": Law("weibull", shape=2, scale=1)}), "not exponential"),
    ],
)
@pytest.mark.parametrize("letters", [{}, dict.fromkeys(PRESENT)], ids=["values", "letters"])
def test_no_formula_ignores_a_test(fields, reason, letters):
    project = Project(diagrams=(drawn(PAIR, A=with_test(), B=fields),))
    assert reason in formula_of(project, "pfd_avg", **letters).reason
    for kind in ("availability", "steady_availability", "unavailability", "mttff"):
        assert "has proof tests" in formula_of(project, kind, **letters).reason
    assert formula_of(project, "reliability", **letters).title == "Reliability, without tests"


@pytest.mark.parametrize("seed", range(8))
def test_random_trees(seed):
    tree = trees.random_tree(seed, repair=True)
    fields = (REPAIRED, LIFE | {"repair": Law("exponential", rate="H")})
    events = [each if each.house is not None else replace(each, **fields[n % 2]) for n, each in enumerate(tree.events)]
    assert_agree(trees.project_of(replace(tree, events=tuple(events))), "unreliability steady_unavailability")
    function, polynomial = (
        formulas_of(trees.project_of(tree), "Tree", kind)[0] for kind in ("structure", "top_polynomial")
    )
    for failed in trees.subsets(tree):
        values = {f"{letter}_{each.id}": int(each.id in failed) for each in tree.events for letter in "xQ"}
        assert value(polynomial.python, **values) == trees.holds(tree, failed)
        for side in function.text.split(" = ")[1:]:
            assert bool(value(side.replace("[", "_").replace("]", ""), **values)) == trees.holds(tree, failed)


def test_the_sheet_of_a_tree():
    cause = CommonCause("Pumps", ("A", "B"), beta="beta")
    tree = trees.written("G=or(V K) K=and(A B)", causes=[cause], V=REPAIRED, A=REPAIRED, B=REPAIRED)
    assert_agree(trees.project_of(tree), "unreliability mttf unavailability steady_unavailability")
    sheet = formula_sheet(Project(parameters=PRESENT, diagrams=(tree,)))
    assert [each.text.split(" ")[0] for each in sheet] == [
        "x_top", "Q_top", "Q(t)", "R(t)", "f(t)", "h(t)", "MTTF", "U(t)", "U∞", "MTTFF",
    ]  # fmt: skip
