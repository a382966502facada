import re
import threading
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
import sympy
from msgspec.structs import replace

from relgui.analysis.steps import gains
from relgui.analysis.steps.gains import _worked, gain_steps
from relgui.analysis.steps.limits import ratio_at_infinity
from relgui.analysis.steps.working import worked_steps
from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.core.symbols import HeldPower, T
from relgui.model.project import Project
from relgui.report.contents import ReportOptions, make_report
from relgui.report.parts import Heading
from tests.analysis.steps.reading import equations, equations_held
from tests.drawings import drawn
from tests.markov import chains
from tests.spared import unit

TMR, ONE, PAIR = "in>A>V in>B>V in>C>V V>out", "in>A>out", "in>A>out in>B>out"
COLD, SERIES = "in>A>SW in>B>SW SW>out", "in>A>B>out"


def blocks(text, **fields):
    every = fields.pop("every", None)
    return drawn(
        text, **{id: every for id in "ABC" if id in text} | ({"V": {"need": 2}} if "V" in text else {}) | fields
    )


def pair(ours, theirs, **parameters):
    return Project(parameters=parameters, diagrams=(replace(ours, name="New"), replace(theirs, name="Old")))


def tmr(**parameters):
    return pair(blocks(TMR, every=unit("lam")), blocks(ONE, every=unit("lam")), **parameters)


def steps_of(project):
    """The first of each title."""
    return {step.title: step for step in reversed(list(gain_steps(project, "New", "Old", 1.0)))}


def test_two_of_three_against_one_in_letters():
    steps = steps_of(tmr(lam=None))
    assert steps["At 0 and at infinity"].latex == r"G_{R}(0) = 1 \\ \lim_{t \to \infty} G_{R}(t) = 0"
    equal, factored, time = steps["Crossing"].latex.split(r" \\ ")
    assert equations_held(rf"{equal} \\ {factored}", {"lambda": 2, "t": np.log(2) / 2}) == 2
    assert time.endswith(r"\frac{\ln(2)}{\lambda}")
    assert steps["The gain in terms of R"].latex.endswith(r"R > \frac{1}{2}")
    assert steps["MTTF gain over Old"].latex.endswith(r"= \frac{5}{6}")
    assert not re.search(r"[0-9]\.[0-9]", " ".join(f"{step.text} {step.latex}" for step in steps.values()))


def test_numbers_follow_the_letters_and_the_gains_end_the_working():
    *_, steps = worked_steps(tmr(lam=2), "New", 1.0, "Old")
    assert steps[-1].title == "MTTF gain over Old"
    assert "0.346574" in next(step.latex for step in steps if step.title == "Crossing")


def test_a_limit_that_depends_on_the_letters_is_not_guessed():
    ours, theirs = blocks(ONE, every=unit("a")), blocks(ONE, every=unit("b"))
    assert r"\lim" not in steps_of(pair(ours, theirs, a=None, b=None))["At 0 and at infinity"].latex
    for a, limit in ((1, r"\infty"), (2, "1"), (3, "0")):
        step = steps_of(pair(ours, theirs, a=a, b=2))["At 0 and at infinity"]
        assert (step.latex.endswith(f"= {limit}"), "present values" in step.text) == (True, True)


def test_limits_at_infinity():
    a, b, exp, half = *sympy.symbols("a b", positive=True), sympy.exp, sympy.S.Half
    assert ratio_at_infinity((1 + a * T) * exp(-a * T), exp(-a * T)) is sympy.oo
    assert ratio_at_infinity(b * exp(-a * T) + exp(-(a + b) * T), exp(-a * T)) == b
    assert ratio_at_infinity(exp(-a * sympy.Max(0, T - b)), exp(-a * T)) == exp(a * b)
    assert ratio_at_infinity(exp(-HeldPower(T / b, 2)), exp(-a * T)) == 0
    assert ratio_at_infinity(3 * half**T + (-half / 2) ** T, half ** (T - 1)) == 3 * half
    assert ratio_at_infinity(2 + (-1) ** T, sympy.S.One) is None
    assert ratio_at_infinity(sympy.erfc(T), exp(-T)) is None


def test_the_gain_in_terms_of_one_block_needs_no_laws():
    *_, steps = worked_steps(
        pair(blocks(TMR, every={"life": None}), blocks(ONE, every={"life": None})), "New", None, "Old"
    )
    assert steps[-1].latex.endswith(r"R > \frac{1}{2}")


def test_a_faulty_baseline_costs_only_the_gains():
    project = pair(blocks(ONE, every=unit(1)), chains.drawn({"AB": 0.5}, down="B", time="discrete"))
    *_, steps = worked_steps(project, "New", None, "Old")
    assert (steps[-1].title, "in steps" in steps[-1].text, len(steps) > 1) == ("Gains over Old", True, True)
    with pytest.raises(InputError, match="Nowhere"):
        list(worked_steps(project, "New", None, "Nowhere"))


def test_the_report_takes_the_baseline():
    report = make_report(tmr(lam=2), "New", ReportOptions(steps=True, against="Old", sections=["all"]))
    titles = " ".join(part.text for part in report.parts if isinstance(part, Heading))
    assert "MTTF gain over Old" in titles
    assert titles.count("Structure function") == 2


def with_endless_limits(*arguments):
    with patch("relgui.analysis.steps.gain_working.GainWorking.ends", lambda *_: threading.Event().wait()):
        yield from _worked(*arguments)


def test_a_formula_that_overruns_costs_only_itself(monkeypatch, own_algebra_process):
    whole = steps_of(tmr(lam=2))
    monkeypatch.setattr(gains, "SECONDS_A_FORMULA", 3)
    monkeypatch.setattr(gains, "_worked", with_endless_limits)
    (changed,) = (step for title, step in steps_of(tmr(lam=2)).items() if step != whole[title])
    assert (changed.title, "time allowed" in changed.text) == ("At 0 and at infinity", True)


@pytest.mark.parametrize("seed", range(10))
def test_every_equation_holds_for_the_numbers(seed):
    draw, values = Random(seed), {"a": 0.7, "b": 1.9}
    every = unit("a", draw.choice([None, "b"]))
    graph = chains.drawn({"AB": "2a", "BA": "b", "BC": "a"}, down="C")
    choices = [
        graph,
        blocks(COLD, every=unit("a"), B=unit("b")),
        *(blocks(each, every=every) for each in (TMR, ONE, PAIR, SERIES)),
    ]
    diagrams = draw.sample(choices, 2)
    known, systems = (
        values | {"t": 0.6, "R": 0.3},
        [open_system(pair(*diagrams, **values), each) for each in ("New", "Old")],
    )
    for name, system in zip(("New", "Old"), systems, strict=True):
        known[f"MTTF_{name}"] = system.life().mean().value
        known[f"R_{name}()"] = lambda t, system=system: system.life().chances_at(t)[0]
        known[f"A_{name}()"] = lambda t, system=system: (
            system.long_run().value.availability
            if t == np.inf
            else system.availability(np.array([float(t)])).value.up[0]
        )

    def gain(letter, t):
        with np.errstate(all="ignore"):
            return np.divide(known[f"{letter}_New()"](t), known[f"{letter}_Old()"](t))

    known |= {"G_R()": lambda t: gain("R", t), "G_A()": lambda t: gain("A", t), "G_Ainfty": gain("A", np.inf)}
    known["G_MTTF"], held = known["MTTF_New"] / known["MTTF_Old"], 0
    for step in gain_steps(pair(*diagrams, **(dict.fromkeys(values) if seed % 2 else values)), "New", "Old", 1.0):
        latex, _, limit = step.latex.partition(r"\\ \lim_{t \to \infty}")
        if step.title == "Crossing":
            rows = latex.split(r" \\ ")
            for row in (row for row in rows if "cross" in row):
                ((time,),) = equations(re.split(r"=|\\approx", row, maxsplit=1)[1], known)
                assert gain("R", time) == pytest.approx(1, rel=1e-5)
                held += equations_held(r" \\ ".join(row for row in rows if "cross" not in row), known | {"t": time})
        elif step.title == "The gain in terms of R":
            known["G_R"] = gain("R", -np.log(known["R"]) / values["a"])
            held += equations_held(latex.split(r"\\")[0], known)
        else:
            held += equations_held(latex, known)
        if limit:
            ((late, *sides),) = equations(limit, known | {"t": 150})
            assert late > 50 if sides[0] == np.inf else sides == pytest.approx([late] * len(sides), rel=1e-5, abs=0.02)
    assert held >= 3
