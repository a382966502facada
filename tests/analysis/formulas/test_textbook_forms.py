"""How formulas read: in factors, with names, rounded, and with the conditions of a crossing."""

import math

import pytest
from msgspec.structs import replace

from relgui.analysis.formulas.sheet import formulas_of
from relgui.analysis.solve import solve
from relgui.kinds.markov.birth_death import Redundancy
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn
from tests.spared import project_of, side_by_side, unit

VOTE = "in>A>V1>out in>B>V1 in>C>V1"


def formula(project, kind):
    (only,) = formulas_of(project, "System", kind, project.diagrams[-1].name)
    return only


def like(text, block, *others, parameters=None, **fields):
    blocks = dict.fromkeys("ABCDEF", block)
    return project_of(text, *others, parameters=parameters or {"a": None, "b": None}, **blocks | fields)


def baseline(text, block):
    return replace(drawn(text, **dict.fromkeys("ABC", block)), name="Plain")


def test_the_form_in_factors_stands_before_the_expanded_one():
    found = formula(like("in>A>B>out in>C>D>out in>E>F>out", unit("a")), "like_polynomial")
    assert found.text == "R_sys = 1 − (1 − R²)³ = 3R² − 3R⁴ + R⁶"
    assert found.latex.count(r"\\ =") == 1


def test_common_factors_cancel_and_a_block_s_availability_is_named():
    block = unit("a", "b")
    project = like("in>A>B>C>out in>D>E>C", block, baseline("in>A>B>C>out", block))
    assert formula(project, "reliability_gain").text == "G_R(t) = 2 − e^(−2a·t)"
    text = formula(project, "steady_availability_gain").text
    assert text.startswith("G_A∞ = 2 − A[A, long run]² = ") and text.endswith(", where A[A, long run] = b/(a + b)")


def test_a_repeated_denominator_is_named_once_and_not_like_a_parameter():
    graph = Redundancy(2, 1, 1, "D", "mu").graph()
    first, second, _ = formulas_of(
        Project(parameters={"D": 1, "mu": 2}, diagrams=(graph,)), graph.name, "steady_states"
    )
    assert first.text.endswith("= μ²/D₁, where D₁ = 2D² + 2Dμ + μ²")
    assert second.text.endswith("= 2Dμ/D₁")
    assert eval(second.python, {"D": 1, "mu": 2}) == 0.4


def test_decimal_inputs_give_short_decimals_but_python_keeps_every_digit():
    found = formula(project_of("in>A>out in>B>out", A=unit(0.00123), B=unit(0.00077)), "mttf")
    assert (found.text, found.value) == ("MTTF ≈ 1611.71", "1611.71 h (exact)")
    assert eval(found.python) == pytest.approx(1 / 0.00123 + 1 / 0.00077 - 500, rel=1e-15)
    assert formula(like("in>A>out", unit("a", copies=7, need=1)), "mttf").text == "MTTF = 363/(140a)"


def test_rounding_keeps_the_digits_that_a_difference_needs():
    text = formula(side_by_side([unit(0.00123), unit(0.0012307)]), "reliability").text
    first, second = (float(term.split("e^")[0]) for term in text.removeprefix("R(t) ≈ ").split(" − "))
    assert first - second == pytest.approx(1, abs=1e-5)
    assert formula(project_of("in>A>out", A=unit(3e-8, 0.7)), "steady_availability").text.startswith("A∞ ≈ 0.999999957")


@pytest.mark.parametrize(
    ("p", "says"),
    [(None, "for p > 8/9 and p < 1"), (0.95, "for p > 8/9 and p < 1"), (1, "for p = 1"), (0.5, "do not cross")],
)
def test_a_crossing_says_for_which_values_it_exists(p, says):
    voter = {"life": Law("fixed", reliability="p")}
    project = like(VOTE, unit("a"), baseline("in>A>out", unit("a")), parameters={"a": 2, "p": p}, V1=voter)
    found = formula(project, "crossings")
    assert says in found.condition + found.reason
    if not found.reason:
        known = solve(replace(project, parameters={"a": 2, "p": p or 0.9}), None, ["crossings"], against="Plain")
        assert eval(found.python, {**vars(math), "a": 2, "p": p or 0.9}) == pytest.approx(known["crossings"][0])


@pytest.mark.parametrize(
    ("text", "rate", "reason"), [("in>A>out in>B>out", "a", "never cross"), (VOTE, "b", "No closed form")]
)
def test_a_crossing_is_withheld_with_its_reason(text, rate, reason):
    assert reason in formula(like(text, unit("a"), baseline("in>A>out", unit(rate))), "crossings").reason


def test_a_root_found_in_numbers_is_not_called_exact():
    project = like("in>A>out", unit("a", copies=7, need=5), baseline("in>A>out", unit("a")))
    assert formula(project, "crossings").text == "t_cross ≈ 0.295536/a"
    result = solve(project, None, ["crossing_formula"], against="Plain").results["crossing_formula"]
    assert result.method.kind == "numerical"


def test_general_letters_clash_with_no_parameter():
    project = side_by_side([unit("i")] * 3, parameters={"i": None, "n": 5})
    assert formula(project, "general_reliability").text == "R(t) = e^(−i·t)·Σ[j = 0 … N] (i·t)^j/j!, where N = 2"


def test_only_like_units_in_a_vote_or_behind_a_perfect_switch_have_a_general_formula():
    warm, imperfect = side_by_side([unit(1, dormant=0.5)] * 2), side_by_side([unit(1)] * 2, success=0.9)
    for project in (like(BRIDGE, unit("a")), like(VOTE, unit("a"), C=unit("b")), warm, imperfect):
        assert formulas_of(project, "System", "general_mttf") == []
