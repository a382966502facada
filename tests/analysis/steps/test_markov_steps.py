import threading
from unittest.mock import patch

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from relgui.analysis.steps import markov
from relgui.analysis.steps.markov import _worked, markov_steps
from relgui.analysis.systems import open_system
from relgui.core.symbols import Symbols, T
from relgui.markov.symbolic import ChainFormulas, symbolic_chain
from relgui.markov.symbolic.decimals import inverted_in_decimals
from relgui.model.project import Project
from tests.markov.chains import drawn


def system_of(graph, **parameters):
    return open_system(Project(parameters=parameters, diagrams=(graph,)))


def steps_of(graph, **parameters):
    return {step.title: step for step in markov_steps(system_of(graph, **parameters), 1.0)}


def bare(step):
    """Without what only serves the typesetting."""
    latex = step.latex.replace(r"\text{A}", "A").replace(r"\text{B}", "B").replace(r"\,", "")
    return latex.replace(" ", "").replace("&=", "=")


def test_the_repairable_unit_reads_like_a_textbook():
    steps = steps_of(drawn({"AB": "lam", "BA": "mu"}, down="B"), lam=1, mu=10)
    assert r"-\lambda&\lambda\\\mu&-\mu" in bare(steps["Generator matrix"])
    assert r"\frac{dP_{A}(t)}{dt}=-\lambdaP_{A}(t)+\muP_{B}(t)" in bare(steps["Chapman-Kolmogorov equations"])
    assert r"sP^{*}_{A}(s)-1=-\lambdaP^{*}_{A}(s)+\muP^{*}_{B}(s)" in bare(steps["Laplace transform"])
    assert r"P^{*}_{A}(s)=\frac{s+\mu}{s(s+\lambda+\mu)}" in bare(steps["Solved transforms"])
    assert r"\lambda\pi_{A}=\mu\pi_{B}" in bare(steps["Balance equations"])
    assert r"\pi_{A}=\frac{\mu}{\lambda+\mu}=0.909091" in bare(steps["Long-run probabilities"])
    assert r"T_{A}=\frac{1}{\lambda}" in bare(steps["MTTF"])
    assert steps["Availability"].lit == {"A"}


def test_discrete_time_has_its_own_working():
    steps = steps_of(drawn({"AB": 0.2, "BA": 0.9}, time="discrete"))
    assert r"P_{A}(t+1)=0.8P_{A}(t)+0.9P_{B}(t)" in bare(steps["Chapman-Kolmogorov equations"])
    assert r"P^{*}_{B}(z)=\frac{2z}{(z-1)(10z+1)}" in bare(steps["Solved transforms"])
    assert r"\frac{9}{11}" in steps["Long-run probabilities"].latex
    assert "MTTF" not in steps


def test_special_cases_are_named():
    steps = steps_of(drawn({"AB": "s", "BC": "b", "BD": 0}, down="C"), s=2, b=2)
    assert "hold for" in steps["State probabilities"].text
    assert r"(u)" in steps["Laplace transform"].latex
    forked = steps_of(drawn({"AB": 1, "AC": 3}, down="C"))
    assert "several closed classes" in forked["Balance equations"].text
    assert r"\infty" in forked["MTTF"].latex


def test_a_large_graph_is_outlined_in_matrix_form():
    steps = steps_of(drawn({(f"S{index}", f"S{index + 1}"): 2 for index in range(30)}, down=["S30"]))
    assert "31 states" in steps["Generator matrix"].text
    assert bare(steps["MTTF"]).startswith(r"\text{MTTF}=15")


@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_roots_without_a_closed_form_are_given_as_decimals(time):
    graph = drawn({"AB": 0.3, "BC": 0.5, "CD": 0.7, "DA": 0.4, "CB": 0.1}, down="D", time=time)
    assert "rounded to six digits" in steps_of(graph)["State probabilities"].text
    system, variable = system_of(graph), sympy.Symbol("s")
    symbols = Symbols(system.scope)
    transforms = ChainFormulas(symbolic_chain(graph, symbols), symbols).state_transforms(variable)
    found = [float(inverted_in_decimals(each, variable, system.discrete).subs(T, 4)) for each in transforms]
    assert_allclose(found, system.solver.states(np.array([4.0])).value[0], rtol=1e-4)


def with_endless_shares(*arguments):
    with patch.object(ChainFormulas, "steady_states", lambda _: threading.Event().wait()):
        yield from _worked(*arguments)


def test_a_solution_that_overruns_costs_only_itself(monkeypatch):
    system = system_of(drawn({"AB": "lam", "BA": "mu"}, down="B"), lam=1, mu=2)
    whole = list(markov_steps(system, 1.0))
    monkeypatch.setattr(markov, "SECONDS_FOR_A_SOLUTION", 2)
    monkeypatch.setattr(markov, "_worked", with_endless_shares)
    (changed,) = (new for old, new in zip(whole, markov_steps(system, 1.0), strict=True) if new != old)
    assert (changed.title, "time allowed" in changed.text) == ("Long-run probabilities", True)
