import random
import re
from itertools import count

import numpy as np
import pytest
from msgspec.structs import replace

from relgui.analysis.solve import solve
from relgui.analysis.steps import exercise
from relgui.analysis.steps.solution import component_steps
from relgui.model.law import Law
from tests.analysis.steps.marking import Marker, NotGivenError
from tests.drawings import BRIDGE, drawn
from tests.spared import exponential, project_of, side_by_side, unit, weibull

VALUES = {"a": 0.7, "b": 1.3, "c": 0.25, "mu": 3.0, "p": 0.9, "q": 0.2}
MAY_NOT_START = Law("competing", laws=(Law("fixed", unreliability="q"), exponential("a")))
TIME = 0.8
SYSTEM = r"_{\text{system}}"


def steps_of(project):
    steps = list(component_steps(project, None, TIME))
    assert steps[-1].title != "Formulas left out"
    return steps


def titled(steps, start):
    return next(step for step in steps if step.title.startswith(start))


def in_letters(project):
    return replace(project, parameters=dict.fromkeys(project.parameters))


def marked(project, values=None):
    """Holds each side of each equation against the others, and the results against the solvers."""
    values = values or project.parameters
    steps = steps_of(project)
    marker = Marker(steps, values)
    compared, _ = marker.check([TIME, 1.9])
    results = {
        "reliability": f"R{SYSTEM}(t)", "mttf": r"\text{MTTF}", "density": f"f{SYSTEM}(t)", "hazard": f"h{SYSTEM}(t)",
        "availability": f"A{SYSTEM}(t)", "steady_availability": rf"A{SYSTEM}(\infty)",
    }  # fmt: skip
    shown = {symbol for symbol, _ in marker.meanings}
    results = {name: symbol for name, symbol in results.items() if symbol.partition("(")[0] in shown}
    solved = solve(replace(project, parameters=values), measures=list(results), times=[TIME])
    for name, symbol in results.items():
        number = np.ravel(solved[name])[0]
        symbol = symbol.removesuffix("(t)") if (symbol.removesuffix("(t)"), None) in marker.meanings else symbol
        try:
            assert marker.value(symbol, t=TIME) == pytest.approx(float(number), rel=1e-4, abs=2e-6), name
        except NotGivenError:
            assert project.parameters != values and name != "reliability"
    return steps, compared


def random_project(draw):
    """Blocks and standby groups in series, in parallel or in a bridge; with repair, shorts or neither."""
    numbers, fields, mode = count(), {}, draw.choice(["plain", "plain", "repair", "shorts"])

    def block(waits=False, plain=False):
        name, rate = f"B{next(numbers)}", draw.choice(["a", "a", "b", "2*a", 0.5])
        fields[name] = unit(rate, dormant=draw.choice([None, None, "c", rate]) if waits else None)
        if not plain and draw.random() < 0.15:
            fields[name] |= {"copies": 3, "need": draw.randint(1, 3)}
        if not plain and mode == "repair" and draw.random() < 0.7:
            fields[name]["repair"] = exponential("mu")
        if not plain and mode == "shorts" and draw.random() < 0.7:
            fields[name]["short_share"] = draw.choice(["q", 0.25])
        return name

    def group(start, end):
        simplex, size = draw.random() < 0.2, draw.choice([2, 2, 3])
        gate, links = f"{'V' if simplex else 'SW'}{next(numbers)}", []
        need = 2 if simplex else draw.randint(1, size - 1)
        for index in range(3 if simplex else size):
            waits, shape = not simplex and index >= need, draw.random()
            first = block(waits, plain=True)
            if shape < 0.15:
                links.append(f"{start}>{first}>{block(waits, plain=True)}>{gate}")
            elif shape < 0.3:
                joint = f"J{next(numbers)}"
                links.append(f"{start}>{first}>{joint}>{gate} {start}>{block(waits, plain=True)}>{joint}")
            else:
                links.append(f"{start}>{first}>{gate}")
        fields[gate] = {"need": need, "life": draw.choice([None, None, exponential("c")])}
        fields[gate] |= {"simplex": True} if simplex else {"success": draw.choice([None, "p"])}
        return " ".join([*links, f"{gate}>{end}"])

    def piece(start, end):
        return f"{start}>{block()}>{end}"

    first = group if draw.random() < 0.65 else piece
    match draw.choice(["series", "parallel", "mixed"] if first is group else ["mixed", "bridge"]):
        case "series":
            links = [first("in", "J"), piece("J", "out")]
        case "parallel":
            links = [first("in", "out"), piece("in", "out")]
        case "mixed":
            links = [first("in", "J"), piece("J", "out"), piece("J", "out")]
        case _:
            links = [piece("in", "J"), piece("in", "JJ"), piece("J", "out"), piece("JJ", "out"), f"J={block()}=JJ"]
    return project_of(" ".join(links), parameters=VALUES, **fields)


@pytest.mark.parametrize("seed", range(28, 42))
def test_every_formula_of_a_random_diagram_agrees_with_the_numbers(seed):
    project = random_project(random.Random(seed))
    steps, compared = marked(project if seed % 2 else in_letters(project), VALUES)
    assert compared > 2 * len(steps)
    if not seed % 2:
        assert not re.search(
            r"[0-9]\.[0-9]{3}|[0-9]{7}", " ".join(f"{each.title} {each.text} {each.latex}" for each in steps)
        )


def test_the_marker_finds_a_slip():
    steps = steps_of(side_by_side([unit("a"), unit("b")], parameters=VALUES))
    slipped = [step.__class__(step.title, latex=step.latex.replace("(t - u)}", "(t + u)}")) for step in steps]
    with pytest.raises(AssertionError):
        Marker(slipped, VALUES).check([TIME])


def test_a_series_in_letters_and_its_mean_life():
    steps = steps_of(project_of("in>A>B>out", parameters={"a": None}, A=unit("a"), B=unit("a")))
    assert steps[1].latex.endswith(r"= e^{-a t} \cdot e^{-a t} \\ = e^{-2 a t}")
    assert titled(steps, "MTTF").latex.endswith(r"\frac{1}{2 a}")
    assert all(node.life is None for node in steps[1].diagram.nodes)


def test_fixed_chances_in_letters():
    chance = {"life": Law("fixed", reliability="p")}
    project = project_of(BRIDGE, parameters={"p": 0.9}, **dict.fromkeys("ABCDE", chance))
    for each in (project, in_letters(project)):
        steps, _ = marked(each, {"p": 0.9})
        assert "2 p^{2} + 2 p^{3} - 5 p^{4} + 2 p^{5}" in steps[-1].latex


@pytest.mark.parametrize(
    ("units", "settings"),
    [
        ([unit("a")] * 5, {}),
        ([unit("a"), unit("b", dormant="c"), unit("a", dormant="c")], {"success": "p", "life": exponential("c")}),
        ([unit("a"), unit("a"), unit("a", dormant="c"), unit("a")], {"need": 2, "success": "p"}),
        ([unit("a"), unit("b"), unit("a", dormant="a")], {"need": 2, "keep_age": True}),
        ([unit(weibull(2, "b"))] * 2, {"life": Law("fixed", reliability="p")}),
        ([unit(weibull(2, 1)), unit(weibull(2, 1), dormant=weibull(1.5, 3))], {"success": 0.95}),
        ([unit(weibull(2, 1)), unit(weibull(3, 1), dormant=weibull(3, 1))], {"keep_age": True, "success": "p"}),
        ([unit(weibull(2, 1)), unit("a"), unit("b")], {"gate": "V", "simplex": True, "life": exponential("c")}),
        ([unit("a"), unit(MAY_NOT_START), unit(MAY_NOT_START, dormant="c"), unit("b")], {"success": "p"}),
        ([unit("a"), unit("b", start_failure="q")], {"success": "p"}),
        ([unit("a"), unit("a", start_failure="q", dormant="c"), unit(MAY_NOT_START, start_failure=0.1), unit("b")], {}),
        ([unit("a"), unit("a"), unit("a", start_failure="q"), unit("a", start_failure="q")], {"need": 2}),
        ([unit(weibull(2, 1)), unit(weibull(3, 1), dormant=weibull(3, 1), start_failure="q")], {"keep_age": True}),
        ([unit(Law("gamma", shape=2, scale="b")), unit("a")], {}),
    ],
)
def test_the_integrals_of_standby(units, settings):
    steps, _ = marked(side_by_side(units, parameters=VALUES, **settings))
    assert any(r"\int_0^t" in step.latex for step in steps)


def test_equal_rates_are_a_special_case_that_is_named():
    project = side_by_side([unit("a"), unit("b")], parameters={"a": 1, "b": 1})
    assert "for b = a" in titled(marked(project)[0], "B1 takes over").text
    assert "for a ≠ b" in titled(steps_of(in_letters(project)), "B1 takes over").text


def test_a_group_beyond_the_integrals_says_why():
    steps, _ = marked(side_by_side([unit("a"), unit("b"), unit("a"), unit("a")], need=2, parameters=VALUES))
    assert "several running branches share several spares" in titled(steps, "SW").text


def test_unrepaired_blocks_drop_out_of_the_long_run():
    fields = {"A": unit("a"), "B": unit("a", "mu"), "C": unit("a", "mu")}
    steps, _ = marked(project_of("in>A>C>out in>B>C", parameters=VALUES, **fields))
    assert {node.name for node in titled(steps, "Without A").diagram.nodes if node.type == "block"} == {"B", "C"}
    steps, _ = marked(project_of("in>A>B>C>out", parameters=VALUES, **fields))
    assert titled(steps, "Result: A(∞)").title == "Result: A(∞) = 0"


def test_shared_crews_are_not_multiplied_out():
    steps, _ = marked(project_of("in>A>out in>B>out", crews=1, parameters=VALUES, A=unit("a", "mu"), B=unit("a", "mu")))
    assert "needs a Markov chain" in titled(steps, "Result: A(∞)").text


def test_a_sub_diagram_with_shorts():
    pair = replace(drawn("in>A>B>out", A=unit("a", short_share="q"), B=unit("b", short_share="q")), name="Pair")
    marked(project_of("in>X>out in>Y>out", pair, parameters=VALUES, X={"life": None, "diagram": "Pair"}, Y=unit("a")))


def test_a_parts_count_keeps_one_chip_apart_from_all():
    project = project_of("in>Chip>Fan>out", parameters={"a": 0.001}, Chip=unit("a", copies=1202), Fan=unit(0.5))
    steps, _ = marked(project)
    assert r"R_{\text{all 1,202 Chip}}(t) = R_{\text{Chip}}(t)^{1202}" in steps[0].latex
    assert re.search(r"1202 a = 1\.202 .* = 1\.702 ", titled(steps, "Parts count").latex)


def test_no_symbol_has_two_meanings():
    values = {"lam": 0.5, "lambda": 2.0, "u": 1.1, "R_A": 0.3}
    fields = {"A": unit("lam"), "B": unit("lambda"), "C": unit("u"), "D": {"life": Law("fixed", reliability="R_A")}}
    for name in "BC":
        fields[name]["label"] = f"A very long name that goes on and on and on, {name}"
    marked(project_of("in>A>SW>C>D>out in>B>SW", parameters=values, **fields))


def test_an_overrun_costs_only_the_letters(monkeypatch):
    project = side_by_side([unit("a", "mu"), unit("b", "mu")], parameters=VALUES)
    titles = [step.title for step in steps_of(project)]
    monkeypatch.setattr(exercise, "SECONDS_FOR_ALGEBRA", 0)
    steps = list(component_steps(project, None, TIME))
    assert [step.title for step in steps] == [*titles, "Formulas left out"]
    assert Marker(steps, VALUES).check([TIME])[0] > 5


def test_the_steps_begin_with_the_question_that_is_asked():
    project = project_of("in>A>out", parameters=VALUES, A=unit("a", "mu"))
    asked = replace(project, diagrams=(replace(project.diagram(), question="reliability"),))
    assert [steps_of(each)[0].title for each in (project, asked)] == ["Availability", "The blocks, without repair"]
