"""Formulas where `copies` and `need` are written with parameters."""

import math

import pytest
from msgspec.structs import replace

from relgui.analysis.formulas.sheet import formula_sheet, formulas_of
from relgui.analysis.solve import solve
from tests.spared import project_of, side_by_side, unit

MAJORITY = unit("a", "b", copies="2n - 1", need="n")
VALUES = {"a": 0.3, "b": 2, "n": 3}


def formula(project, kind):
    (only,) = formulas_of(project, "System", kind)
    return only


def test_the_general_formula_is_in_the_count_as_written_and_the_ordinary_one_names_its_value():
    project = project_of("in>A>out", A=MAJORITY, parameters=VALUES | {"n": 2})
    general, ordinary = formula(project, "general_mttf"), formula(project, "mttf")
    assert (general.text, general.condition) == ("MTTF = (1/a)·Σ[i = n … 2n − 1] 1/i", "")
    assert (ordinary.text, ordinary.condition) == ("MTTF = 5/(6a)", "for n = 2")
    assert formula(project, "polynomial").condition == "for n = 2"


@pytest.mark.parametrize(
    ("project", "kinds"),
    [
        (project_of("in>A>out", A=MAJORITY), {"reliability", "unreliability", "mttf", "steady_availability"}),
        (project_of("in>A>B>out", A=MAJORITY, B=unit("b")), {"reliability", "availability"}),
        (project_of("in>A>out", A=MAJORITY, crews=1), {"reliability", "mttf"}),
        (project_of("in>A>out", A=unit("a", copies="n + 1", need=1)), {"density", "hazard", "mttf"}),
        (project_of("in>A>B>out", A=unit("a", copies="n"), B=unit("b")), {"hazard", "mttf"}),
        (side_by_side([unit("a")] * 4, "V", need="n"), {"reliability", "mttf"}),
        (side_by_side([unit("a")] * 4, need="n"), {"reliability", "mttf"}),
        (side_by_side([unit("a", copies="n"), unit("b")]), set()),
    ],
)
def test_no_formula_rests_on_a_stand_in_count(project, kinds):
    in_letters = replace(project, parameters=dict.fromkeys(VALUES))
    assert not any(each.value or "n =" in each.condition for each in formula_sheet(in_letters))
    for kind in (
        "reliability",
        "unreliability",
        "density",
        "hazard",
        "mttf",
        "availability",
        "steady_availability",
        "mttff",
    ):
        if (found := formula(in_letters, kind)).reason:
            assert kind not in kinds, found.reason
            continue
        for values in (VALUES | {"n": count} for count in (1, 2, 3)):
            known = solve(replace(project, parameters=values), None, [kind], [0.7])[kind]
            assert known == pytest.approx(eval(found.python, {**vars(math), **values, "t": 0.7}), abs=1e-12), found.text
