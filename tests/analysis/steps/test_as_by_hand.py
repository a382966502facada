"""What a marker of homework looks for: short numbers, one meaning to a symbol, and no line missing."""

import re

import pytest
from msgspec.structs import replace

from relgui.analysis.formulas.sheet import formulas_of
from relgui.analysis.steps.gains import gain_steps
from relgui.model.law import Law
from tests.analysis.steps.test_blocks_in_letters import in_letters, marked, steps_of, titled
from tests.drawings import drawn
from tests.spared import project_of, side_by_side, unit


def formula(project, kind):
    return formulas_of(project, project.diagram().name, kind)[0]


def test_open_and_short_keep_to_six_digits():
    project = project_of("in>A>B>out in>C>D>out", **dict.fromkeys("ABCD", unit(2.01, short_share="0.01/2.01")))
    steps, _ = marked(project)
    sheet = [formula(project, kind).latex for kind in ("reliability", "unreliability", "hazard")]
    for latex in (*sheet, *(step.latex for step in steps)):
        assert not re.search(r"(?<![.0-9])[0-9]{3}|[1-9][0-9]{6}", re.sub(r"\\,[0-9]{1,3}", "", latex)), latex
    assert titled(steps, "Ser1")
    assert r"= C_{\text{system}}(t) - S_{\text{system}}(t) \\ = 1 - " in titled(steps, "Result").latex


def test_curves_that_never_cross_show_their_equation():
    fields = dict.fromkeys("AB", unit("a"))
    plain = replace(drawn("in>A>out", A=unit("a")), name="Plain")
    project = project_of("in>A>out in>B>out", plain, parameters={"a": None}, **fields)
    step = titled(list(gain_steps(project, project.diagram().name, "Plain", None)), "Crossing")
    assert "never cross" in step.text and "passes 1" not in step.text
    assert step.latex.startswith("2 e^{-a t} - e^{-2 a t} = e^{-a t}")


def test_unequal_and_equal_rates():
    project = side_by_side([unit("a"), unit("b")], parameters={"a": 1, "b": 1})
    for kind in ("reliability", "density"):
        general = formula(in_letters(project), kind)
        assert general.condition == "for a ≠ b" and "{a - b}" in general.latex
    steps, _ = marked(project)
    assert r"= a t e^{-a t} \\" in titled(steps, "B1 takes over").latex
    assert r"\frac{2}{a}" in titled(steps, "MTTF").latex


def test_availability_stays_in_factors_and_groups_keep_their_names():
    fields = dict.fromkeys("AB", unit("a")) | dict.fromkeys("CDE", unit("a", "m"))
    project = project_of("in>A>B>D>out in>C>D in>E>out", parameters={"a": 1, "m": 4}, **fields)
    steps, _ = marked(project)
    assert r"\frac" not in titled(steps, "Result: A =").latex
    assert r"\frac{4}{1 + 4}" in titled(steps, "Long-run").latex
    assert {step.title[:2] for step in steps if re.match("[SP][0-9]:", step.title)} == {"S1", "P1", "S2", "P2"}
    assert "long run" in formula(project, "steady_availability").latex


def test_a_sum_of_rates_stays_as_it_was_added_up():
    fields = {"A": unit("a", copies=1202), "B": unit("b", copies=24)}
    steps = steps_of(project_of("in>A>B>out", parameters={"a": None, "b": None}, **fields))
    assert "1202 a + 24 b" in titled(steps, "Result").latex
    assert not any("601" in step.latex for step in steps)


def test_a_mean_is_said_once():
    steps = steps_of(project_of("in>A>out", A=unit(Law("exponential", mean=48))))
    assert titled(steps, "MTTF").latex.count("= 48") == 1


@pytest.mark.parametrize("value", [2, None])
def test_counts_in_letters(value):
    steps = steps_of(project_of("in>A>out", parameters={"n": value, "a": 1}, A=unit("a", copies="2n - 1", need="n")))
    if value:
        assert "has 2n - 1 = 3 copies and needs n = 2" in steps[0].text
    else:
        assert r"\binom{2 n - 1}{i}" in steps[0].latex
        assert steps[1].latex.endswith(r"\frac{1}{a} \sum_{i = n}^{2 n - 1} \frac{1}{i}")
