from itertools import product

import pytest
from msgspec.structs import replace

from relgui.analysis.formulas.sheet import formula_sheet, formulas_of
from relgui.analysis.solve import solve
from relgui.core.problems import InputError
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn, works

VOTE = "in>A>V1>out in>B>V1 in>C>V1"


def project_of(text, parameters=None, **rates):
    fields = {
        each: {"life": rate if isinstance(rate, Law | None) else Law("exponential", rate=rate)}
        for each, rate in rates.items()
    }
    return Project(parameters=parameters or {"lam": 0.001}, diagrams=(drawn(text, **fields),))


def formula(project, kind):
    (only,) = formulas_of(project, "System", kind)
    return only


def test_a_vote_reads_as_in_a_textbook():
    sheet = formula_sheet(project_of(VOTE, A="lam", B="lam", C="lam"))
    assert [each.text for each in sheet] == [
        "R_sys = R_A·R_B + R_A·R_C + R_B·R_C − 2·R_A·R_B·R_C",
        "R_sys = 3R² − 2R³",
        "R(t) = 3e^(−2λt) − 2e^(−3λt)",
        "Q(t) = 1 − 3e^(−2λt) + 2e^(−3λt)",
        "f(t) = 6λ(e^(−2λt) − e^(−3λt))",
        "h(t) = 6λ(1 − e^(−λt))/(3 − 2e^(−λt))",
        "MTTF = 5/(6λ)",
        "R(t) = Σ[i = k … n] C(n, i)·e^(−iλt)·(1 − e^(−λt))^(n − i), where n = 3 and k = 2",
        "MTTF = (1/λ)·Σ[i = k … n] 1/i, where n = 3 and k = 2",
    ]
    assert (sheet[-3].latex, sheet[-3].python) == (r"\text{MTTF} = \frac{5}{6 \lambda}", "5/(6*lam)")
    assert sheet[-3].value == sheet[-1].value == "833.333 h (exact)"


def test_the_polynomial_needs_no_laws_and_is_the_structure_function():
    project = project_of(BRIDGE, **dict.fromkeys("ABCDE"))
    polynomial, _, rest = formula_sheet(project)
    assert "no life law" in rest.reason
    for states in product((0, 1), repeat=5):
        names = {f"R_{block}": state for block, state in zip("ABCDE", states, strict=True)}
        assert eval(polynomial.python, names) == works(
            project.diagram(), {name[2] for name in names if not names[name]}
        )


def test_a_drawing_without_a_path_has_no_sheet():
    with pytest.raises(InputError, match="No path"):
        formula_sheet(project_of("in>A B>out"))


def test_equal_rates_do_not_divide_by_zero():
    unequal, equal = (
        project_of("in>A>SW>out in>B>SW", {"lam1": 2, "lam2": rate}, A="lam1", B="lam2") for rate in (3, 2)
    )
    assert "λ₁ − λ₂" in formula(unequal, "reliability").text
    found = formula(equal, "reliability")
    assert (found.text, found.condition) == ("R(t) = (1 + λ₁t)e^(−λ₁t)", "for λ₂ = λ₁")


def test_a_rate_of_zero_is_a_case_of_its_own():
    found = formula(project_of("in>A>out in>B>out", {"a": 0, "b": 1}, A="a", B="b"), "mttf")
    assert (found.text, found.condition) == ("MTTF = ∞", "for a = 0")


def test_a_formula_that_contradicts_the_numbers_is_withheld():
    project = project_of("in>A>out in>B>out", {"p": 0, "b": 1}, A=Law("fixed", reliability="p"), B="b")
    assert "does not hold" in formula(project, "mttf").reason


def test_without_a_closed_form_the_numbers_still_stand():
    project = project_of("in>A>B>out", A=Law("weibull", shape=3, scale=10), B="lam")
    solution = solve(project, measures=["mttf", "mttf_formula", "state_formulas"])
    assert solution["mttf"] > 0
    assert solution["mttf_formula"] is solution["state_formulas"] is None
    assert "No closed form" in solution.warnings[0]


def test_many_unlike_blocks_stay_nested_and_their_mttf_is_too_long():
    rates = {f"B{index}": f"r{index}" for index in range(14)}
    text = " ".join(f"in>{block}>out" for block in rates)
    project = project_of(text, {name: index + 1 for index, name in enumerate(rates.values())}, **rates)
    assert formula(project, "reliability").text.startswith("R(t) = 1 − (1 − e^(−r₀t))(1 − e^(−r₁t))")
    assert "too long" in formula(project, "mttf").reason


def test_a_million_copies_are_one_power_or_a_refusal():
    def copies(life, **fields):
        return Project(
            parameters={"lam": 1e-9}, diagrams=(drawn("in>A>out", A={"life": life, "copies": 10**6, **fields}),)
        )

    assert formula(copies(Law("exponential", rate="lam")), "mttf").python == "1e-6/lam"
    assert "too long" in formula(copies(Law("fixed", reliability=0.999999)), "reliability").reason
    assert "too long" in formula(copies(Law("exponential", rate="lam"), need=500_000), "reliability").reason


def test_running_out_of_time_is_a_reason_and_costs_only_that_formula():
    project = project_of(BRIDGE, **dict.fromkeys("ABCDE", "lam"))
    (found,) = formulas_of(project, "System", "mttf", seconds=1e-5)
    assert "time limit" in found.reason
    assert formula(project, "mttf").text == "MTTF = 49/(60λ)"


def test_gains_come_first():
    project = Project(diagrams=(drawn("in>A>B>out"), replace(drawn("in>A>out"), name="One")))
    assert formula_sheet(project, against="One")[0].title == "Reliability gain over One"
