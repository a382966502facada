"""Solving for a parameter, against closed forms."""

import json
import math

import pytest

import relgui
from relgui.cli import main


def unit(parameters, **fields):
    nodes = [{"id": "in", "type": "source"}, {"id": "A", "type": "block", **fields}, {"id": "out", "type": "sink"}]
    links = [{"from": "in", "to": "A"}, {"from": "A", "to": "out"}]
    diagram = {"name": "Unit", "kind": "blocks", "mission_time": 1000, "nodes": nodes, "links": links}
    return relgui.build(diagram, parameters=parameters)


def rate(value):
    return {"law": "exponential", "rate": value}


def test_the_border_has_four_digits_and_meets_the_target():
    ((low, high),) = relgui.solve_for(unit({"lam": 1e-4}, life=rate("lam")), "lam", "reliability", at_least=0.9)
    assert (low, high) == (1e-5, 1.053e-4)
    assert high < -math.log(0.9) / 1000 < 1.054e-4


def test_a_count_is_whole():
    project = unit({"n": 2}, life=rate(1e-3), copies="n", need=1)
    least = math.ceil(math.log(0.05) / math.log(-math.expm1(-1)))
    assert relgui.solve_for(project, "n", "unreliability", at_most=0.05) == [(least, 10)]


def test_a_measure_that_rises_and_falls_has_two_borders():
    project = unit({"x": 1}, life=rate("(x - 2)^2 + 1"))
    assert relgui.solve_for(project, "x", "mttf", at_least=0.5, between=(0, 5)) == [(1, 3)]


def test_values_with_an_error_do_not_meet_the_target():
    project = unit({"q": 0.5}, life={"law": "fixed", "unreliability": "q"})
    assert relgui.solve_for(project, "q", "unreliability", at_least=0.25, between=(0, 2)) == [(0.25, 1)]


def test_the_longest_test_interval_for_a_sil():
    project = unit({"T": "1 mo"}, life=rate(1e-6), test={"interval": "T"})
    ((_, longest),) = relgui.solve_for(project, "T", "sil", at_least=3, at="1000*T")
    assert 1 + math.expm1(-1e-6 * longest) / (1e-6 * longest) < 1e-3 < 1 + math.expm1(-2.002e-3) / 2.002e-3
    assert longest == 2001


def test_the_command_says_when_nothing_meets_it(tmp_path, capsys):
    relgui.save(unit({"m": "1 yr"}, life={"law": "exponential", "mean": "m"}), path := tmp_path / "unit.rel")
    assert main(["solve-for", str(path), "m", "--show", "mttf", "--at-least", "100 yr"]) == 0
    assert "holds for no m from 880 h to 88000 h (10 yr)" in capsys.readouterr().out
    assert main(["solve-for", str(path), "m", "--show", "mttf", "--at-least", "2 yr", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["borders"] == [pytest.approx(17520, abs=10)]
    assert main(["solve-for", str(path), "mm", "--show", "mttf", "--at-least", "1"]) == 2
    assert "no parameter 'mm'" in capsys.readouterr().err
