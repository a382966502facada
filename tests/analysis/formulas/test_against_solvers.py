"""Formulas in Python's syntax, derived with values and in letters, and evaluated at other values."""

import math
import random
from itertools import product

import pytest
from msgspec.structs import replace

from relgui.analysis.formulas.sheet import formulas_of
from relgui.analysis.solve import solve, with_values
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn

PRESENT = {"a": 0.37, "b": 0.91, "c": 1.73, "p": 0.8, "beta": 1.7}
OTHER = {"a": 0.52, "b": 0.23, "c": 2.9, "p": 0.65, "beta": 0.8}
LETTERS = dict.fromkeys(PRESENT)
TIMES = [0.3, 1.9]
SHAPES = [
    BRIDGE,
    "in>A>B>out in>C>D>out C>E>out",
    "in>A>V1>D>out in>B>V1 in>C>V1",
    "in>A>B>out in>C>R>out in>D>B",
    "in>A>C>out in>B>C in>D>out",
]


def rate(quantity):
    return Law("exponential", rate=quantity)


def value(python, **names):
    return eval(python, {"__builtins__": {"max": max, "sum": sum, "range": range}, **vars(math), **OTHER, **names})


def assert_agree(diagram, *kinds, times=TIMES, against=None):
    project = Project(parameters=PRESENT, diagrams=(diagram, *([against] if against else [])))
    baseline, measures = against and against.name, [kind.removeprefix("general_") for kind in kinds]
    numbers = solve(with_values(project, OTHER), None, measures, times, baseline)
    for parameters, (kind, measure) in product([PRESENT, LETTERS], zip(kinds, measures, strict=True)):
        formulas = formulas_of(replace(project, parameters=parameters), diagram.name, kind, baseline)
        assert formulas
        for formula in formulas:
            assert not formula.reason
            assert "=" not in formula.condition
            assert not (formula.value and parameters is LETTERS and diagram.expressions())
            known = numbers[measure] if formula.state is None else numbers[measure][formula.state]
            known = known[0] if kind == "crossings" else known
            found = value(formula.python) if isinstance(known, float) else [value(formula.python, t=t) for t in times]
            assert found == pytest.approx(known, rel=1e-7, abs=1e-12), formula.text


def random_blocks(seed, laws, **extras):
    chance, fields = random.Random(seed), {"R": {"life": None, "same_as": "A"}}
    for block in "ABCDE":
        fields[block] = {"life": chance.choice(laws), **{key: chance.choice(some) for key, some in extras.items()}}
    fields["B"] |= chance.choice([{}, {"copies": 2}, {"copies": 3, "need": 2}])
    return drawn(SHAPES[seed % len(SHAPES)], **fields)


@pytest.mark.parametrize("seed", range(10))
def test_static_structures(seed):
    laws = [rate("a"), rate("2*a"), Law("exponential", mean="1/b"), Law("fixed", reliability="p")]
    assert_agree(random_blocks(seed, laws), "reliability", "unreliability", "density", "hazard", "mttf")


@pytest.mark.parametrize("seed", range(4))
def test_weibull_parts_of_one_shape(seed):
    laws = [Law("weibull", shape="beta", scale="c"), Law("weibull", shape="beta", rate="a")]
    assert_agree(random_blocks(seed, laws), "reliability", "density", "mttf")


@pytest.mark.parametrize("seed", range(5))
def test_independent_repair_mixed_with_none(seed):
    diagram = random_blocks(seed, [rate("a"), rate("b")], repair=[rate("c"), rate("c"), rate("3*c"), None])
    assert_agree(diagram, "availability", "steady_availability")


@pytest.mark.parametrize("seed", range(3))
def test_open_and_short_failures(seed):
    assert_agree(random_blocks(seed, [rate("a")], short_share=["p", 0.25]), "reliability", "mttf")


@pytest.mark.parametrize("seed", range(6))
def test_standby_groups_in_series_with_a_block(seed):
    chance = random.Random(seed)
    blocks = {each: {"life": rate(chance.choice("ab")), "dormant": chance.choice([None, rate("c")])} for each in "ABC"}
    switch = {"success": chance.choice(["p", None]), "need": 1 + seed % 2}
    diagram = drawn("in>A>SW>D>out in>B>SW in>C>SW", **blocks, SW=switch, D={"life": rate("a")})
    assert_agree(diagram, "reliability", "density", "mttf")


def test_a_switch_over_is_down_time_but_no_failure():
    unit = {"life": rate("a"), "repair": rate("c")}
    assert_agree(drawn("in>A>SW>out in>B>SW", A=unit, B=unit, SW={"delay": "p"}), "steady_availability", "mttff")


def test_one_crew():
    unit = {"life": rate("a"), "repair": rate("c")}
    diagram = replace(drawn("in>A>out in>B>out", A=unit, B=unit), crews=1)
    assert_agree(diagram, "availability", "steady_availability", "mttff")


@pytest.mark.parametrize(
    "law",
    [
        Law("weibull", shape=2.5, scale=3, location=0.25),
        Law("normal", mean="c", sd="b"),
        Law("lognormal", mu="a", sigma="b"),
        Law("gamma", shape=3, scale="b"),
        Law("hypoexponential", rates=("a", "b", "a")),
        Law("competing", laws=(rate("a"), Law("gamma", shape=2, scale="c"))),
    ],
    ids=lambda law: law.kind,
)
def test_each_law(law):
    assert_agree(drawn("in>A>out", A={"life": law}), "reliability", "density", "hazard", "mttf")


@pytest.mark.parametrize("seed", range(6))
def test_small_markov_graphs(seed):
    chance, discrete = random.Random(seed), seed % 3 == 2
    pairs = [("x", "y"), ("y", "z"), *chance.sample([("y", "x"), ("x", "z"), ("z", "y")], 2)]
    weights = [
        {"probability": chance.choice(["a/2", 0.25])} if discrete else {"rate": chance.choice("abc")} for _ in pairs
    ]
    graph = MarkovGraph(
        "Graph",
        "discrete" if discrete else "continuous",
        states=(
            State("x", initial=1, rewards={"r": "2c"}),
            State("y", rewards={"r": "c - 1", "s": 0.5}),
            State("z", up=False),
        ),
        transitions=tuple(Transition(*pair, **weight) for pair, weight in zip(pairs, weights, strict=True)),
    )
    kinds = ["reliability", "mttf", "availability", "steady_availability", "states", "steady_states"]
    kinds += ["unreliability", "density", "steady_rewards"]
    assert_agree(graph, *kinds, *["hazard"] * (not discrete), times=[2, 5])


def test_gains():
    unit = {"life": rate("a"), "repair": rate("c")}
    kinds = ["reliability_gain", "mttf_gain", "availability_gain", "steady_availability_gain"]
    plain = replace(drawn("in>A>B>out", A=unit, B={"life": rate("b"), "repair": rate("c")}), name="Plain")
    assert_agree(drawn("in>A>out in>B>out", A=unit, B=unit), *kinds, against=plain)


WEIBULL = Law("weibull", shape="beta", scale="c")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"life": rate("a"), "copies": 4, "need": 3}, rate("a")),
        ({"life": rate("a"), "copies": 7, "need": 5}, rate("a")),
        ({"life": rate("2a"), "copies": 2, "need": 1}, rate("a")),
        ({"life": WEIBULL, "copies": 3, "need": 2}, WEIBULL),
        ({"life": WEIBULL}, rate("a")),
        ({"life": Law("fixed", reliability="p")}, rate("a")),
        ({"life": Law("fixed", reliability="p")}, WEIBULL),
        ({"life": Law("gamma", shape=2, scale="c")}, Law("exponential", mean="2c")),
    ],
)
def test_first_crossings(ours, theirs):
    baseline = replace(drawn("in>A>out", A={"life": theirs}), name="One")
    assert_agree(drawn("in>A>out", A=ours), "crossings", against=baseline)


@pytest.mark.parametrize(("gate", "need"), [("V1", 1), ("V1", 3), ("SW", 1), ("SW", 2)])
def test_any_number_of_like_units(gate, need):
    text = " ".join(f"in>{block}>{gate}" for block in "ABCD") + f" {gate}>out"
    diagram = drawn(text, **{block: {"life": rate("a + b")} for block in "ABCD"}, **{gate: {"need": need}})
    assert_agree(diagram, "general_reliability", "general_mttf")
