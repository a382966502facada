import re
import threading
from itertools import pairwise, permutations
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
import sympy
from msgspec.structs import replace
from numpy.testing import assert_allclose

from relgui.analysis.steps import markov
from relgui.analysis.steps.markov import _worked, markov_steps
from relgui.analysis.systems import open_system
from relgui.core.symbols import Symbols, T
from relgui.markov.symbolic import ChainFormulas, symbolic_chain
from relgui.markov.symbolic.decimals import inverted_in_decimals
from relgui.model.project import Project
from tests.analysis.steps.reading import equations_held
from tests.markov.chains import drawn, exact_long_run, exact_mttf, exact_states, generator


def system_of(graph, **parameters):
    return open_system(Project(parameters=parameters, diagrams=(graph,)))


def steps_of(graph, **parameters):
    return {step.title: step for step in markov_steps(Project(parameters=parameters, diagrams=(graph,)), "Graph", 1.0)}


def bare(step):
    """Without what only serves the typesetting."""
    latex = step.latex.replace(r"\text{A}", "A").replace(r"\text{B}", "B").replace(r"\,", "")
    return latex.replace(" ", "")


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


def test_powers_of_the_matrix_come_before_the_transform():
    steps = steps_of(drawn({"AB": 0.2, "BA": 0.9}, time="discrete"))
    assert list(steps).index("Powers of the step matrix") < list(steps).index("Z-transform")
    rows = bare(steps["Powers of the step matrix"]).replace("bmatrix", "").split(r"\\")
    assert rows[:3] == [
        r"P(k)=P(0)\cdotP^{k}", r"P(1)=P(0)\cdotP=\begin{}0.8&0.2\end{}", r"P(2)=P(1)\cdotP=\begin{}0.82&0.18\end{}",
    ]  # fmt: skip


def with_rewards(graph, values):
    states = (replace(state, rewards={"jobs": value}) for state, value in zip(graph.states, values, strict=True))
    return replace(graph, states=tuple(states))


def test_a_reward_is_a_sum_with_a_closed_form():
    steps = steps_of(with_rewards(drawn({"AB": "a", "BA": "b"}), [0, 2]), a=None, b=None)
    assert bare(steps["Expected jobs in the long run"]) == r"E[\text{jobs}]=0\cdot\pi_{A}+2\cdot\pi_{B}=\frac{2a}{a+b}"
    assert bare(steps["Expected jobs"]).endswith(r"=\frac{2a}{a+b}-\frac{2a}{a+b}e^{-(a+b)t}")


@pytest.mark.parametrize("size", [2, 4, 20])
@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_letters_without_values_show_no_number(time, size):
    ring = {(f"S{index}", f"S{(index + 1) % size}"): "pq"[index == 0] for index in range(size)}
    steps = steps_of(with_rewards(drawn(ring, down=["S1"], time=time), range(size)), p=None, q=None)
    assert "give a value to" in next(iter(steps.values())).text
    assert not re.search(r"[0-9]\.[0-9]", " ".join(f"{step.text} {step.latex}" for step in steps.values()))


@pytest.mark.parametrize("seed", range(12))
def test_every_equation_holds_for_the_numbers(seed):
    draw, discrete, in_letters = Random(seed), seed % 2, seed % 4 < 2
    names = "ABC"[: draw.choice([2, 3, 3])]
    pairs = [*pairwise(names), *draw.sample(list(permutations(names, 2)), 2)]
    arrows = {pair: draw.choice(["a", "b", "2a", "(1-a)b", 0.25]) for pair in pairs}
    graph = drawn(arrows, down=names[-1], time="discrete" if discrete else "continuous")
    graph = with_rewards(graph, [draw.choice([0, 1, 3, -2, "a", "a + b"]) for _ in names])
    values = {"a": 0.13, "b": 0.31}
    known = values | chain_values(system_of(graph, **values), names)
    steps = steps_of(graph, **(dict.fromkeys(values) if in_letters else values))
    assert sum(equations_held(step.latex, known) for step in steps.values()) > 6 * len(names)


def chain_values(system, names):
    """Every symbol of the working, by plain linear algebra."""
    chain, one, discrete = system.chain, np.eye(len(names)), system.discrete
    rates, start, up = np.array(generator(chain).tolist(), float), chain.initial, chain.up
    rewards, shares = system.model.rewards["jobs"], exact_long_run(chain)
    means = np.zeros(len(names))
    means[up] = start[up] @ np.linalg.pinv(-rates[up][:, up])

    def at(t):
        return exact_states(chain, t)

    def transformed(s):
        return (s if discrete else 1) * start @ np.linalg.inv((s - discrete) * one - rates)

    known = {"t": 3, "k": 5, "s": 1.7, "z": 1.7, "Q": rates, "P": rates + one, "P()": lambda t: at(t)[None]}
    known |= {"A()": lambda t: at(t)[up].sum(), "R()": lambda t: exact_states(chain.stopped_at(~up), t)[up].sum()}
    known |= {"A_infty": shares[up].sum(), "MTTF": exact_mttf(chain)}
    known |= {"E[jobs]": shares @ rewards, "E[jobs]()": lambda t: at(t) @ rewards}
    for index, name in enumerate(names):
        known |= {f"pi_{name}": shares[index], f"T_{name}": means[index]}
        known[f"P_{name}()"] = lambda t, index=index: at(t)[index]
        known[f"dP_{name}()"] = lambda t, index=index: (at(t) @ rates)[index]
        known[f"P*_{name}()"] = lambda s, index=index: transformed(s)[index]
    return known


def with_endless_shares(*arguments):
    with patch.object(ChainFormulas, "steady_states", lambda _: threading.Event().wait()):
        yield from _worked(*arguments)


def test_a_solution_that_overruns_costs_only_itself(monkeypatch, own_algebra_process):
    system = system_of(drawn({"AB": "lam", "BA": "mu"}, down="B"), lam=1, mu=2)
    whole = list(markov_steps(system.project, "Graph", 1.0))
    monkeypatch.setattr(markov, "SECONDS_FOR_A_SOLUTION", 2)
    monkeypatch.setattr(markov, "_worked", with_endless_shares)
    (changed,) = (new for old, new in zip(whole, markov_steps(system.project, "Graph", 1.0), strict=True) if new != old)
    assert (changed.title, "time allowed" in changed.text) == ("Long-run probabilities", True)
