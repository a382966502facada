import random
import re

import pytest

from relgui.analysis.solve import solve
from relgui.analysis.steps.solution import component_steps
from relgui.kinds.blocks.checks import graph_problems
from relgui.model.blocks import BlockDiagram, Link, Node
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn
from tests.logic.generators import bridges, grid
from tests.logic.structures import random_structure


def steps_of(project, time=None):
    return list(component_steps(project, None, time))


def project_of(text, **fields):
    return Project(diagrams=(drawn(text, **fields),))


def random_project(draw):
    structure = random_structure(draw, voters=draw.random() < 0.5)
    nodes, first, gates = [], {}, {vertex.id for vertex in structure.vertices if vertex.need > 1}
    for id, part, need in structure.vertices:
        life = part and Law("fixed", reliability=draw.choice([0.5, 0.8, 0.9, 0.97]))
        if need > 1:
            nodes.append(Node(id, "voter", life=life, need=need))
        elif part is None:
            nodes.append(Node(id, {"in": "source", "out": "sink"}.get(id, "junction")))
        else:
            nodes.append(Node(id, "block", same_as=first[part]) if part in first else Node(id, "block", life=life))
            first.setdefault(part, id)
    links = [Link(start, end, two_way and gates.isdisjoint((start, end))) for start, end, two_way in structure.arcs]
    return Project(diagrams=(BlockDiagram("Random", nodes=tuple(nodes), links=tuple(links)),))


def arithmetic(latex):
    """The value of a sum of products of powers, as the steps write them."""
    total = 0.0
    for sign, term in re.findall(r"(^|[+-])([^+-]+)", latex.replace(r"\,", "")):
        product = -1.0 if sign == "-" else 1.0
        for factor in term.split(r"\cdot"):
            base, _, power = factor.partition("^")
            product *= float(base) ** int(power.strip("{} ") or 1)
        total += product
    return total


def test_a_bridge_reads_like_a_textbook():
    steps = steps_of(project_of(BRIDGE))
    assert [(step.depth, step.title) for step in steps] == [
        (0, "The blocks"),
        (0, "Pivot on E"),
        (0, "Case 1: E works"),
        (1, "P1: A and B in parallel"),
        (1, "P2: C and D in parallel"),
        (1, "S1: P1 and P2 in series"),
        (0, "Case 2: E has failed"),
        (1, "S2: A and C in series"),
        (1, "S3: B and D in series"),
        (1, "P3: S2 and S3 in parallel"),
        (0, "Combine the cases of E"),
        (0, "Result: R = 0.978\u202f48"),
    ]
    assert steps[3].latex.endswith(r"= 1 - 0.1 \cdot 0.1 = 0.99")
    assert (steps[3].lit, steps[5].lit) == (set("AB"), set("ABCD"))
    left = {node.name: node.id for node in steps[3].diagram.nodes if node.type == "block"}
    assert (set(left), steps[3].marked) == ({"P1", "C", "D"}, {left["P1"]})


def test_the_arithmetic_of_every_step_holds_and_ends_at_the_solvers_answer():
    sums = 0
    for seed in range(120):
        project = random_project(random.Random(seed))
        if any(problem.severity == "error" for problem in graph_problems(project.diagrams[0])):
            continue
        steps = steps_of(project)
        for step in steps:
            for numbers, result in re.findall(r"\\\\ = ([^=]+) = ([0-9.\\,]+[0-9])(?:$| \\\\)", step.latex):
                if "times" not in numbers and "10^" not in numbers:
                    assert arithmetic(numbers) == pytest.approx(arithmetic(result), abs=5e-6), (seed, step)
                    sums += 1
        shown = float(steps[-1].title.removeprefix("Result: R = ").replace("\u202f", ""))
        assert shown == pytest.approx(solve(project, measures=["reliability"])["reliability"][0], abs=1e-6)
    assert sums > 200


def test_numbers_are_put_into_the_laws_at_the_time_asked_for():
    law = Law("exponential", rate=0.001)
    steps = steps_of(project_of("in>A>B>out", A={"life": law}, B={"copies": 3, "need": 2}), 100)
    assert "t = 100 h" in steps[0].text
    assert r"e^{-0.001 \times 100} = 0.904\,837" in steps[0].latex
    assert r"0.9^{3} + 3 \cdot 0.9^{2} \cdot 0.1 = 0.972" in steps[0].latex


def test_groups_are_never_named_like_a_block():
    steps = steps_of(project_of("in>P1>out in>P2>out"))
    assert steps[1].title == "P3: P1 and P2 in parallel"


def test_a_dense_core_is_one_step():
    (core,) = [step for step in steps_of(grid(6)) if "core" in step.title]
    assert "frontier method" in core.text
    assert len(core.lit) == 60


def test_a_long_working_is_cut_short_and_says_so():
    steps = steps_of(bridges(150), 10)
    (cut,) = [index for index, step in enumerate(steps) if step.title == "And so on"]
    assert len(steps) < 1500
    reliability = solve(bridges(150), measures=["reliability"], times=[10])["reliability"][0]
    assert float(steps[cut + 1].title.split("= ")[1].replace("\u202f", "")) == pytest.approx(reliability, rel=1e-5)


def test_open_and_short_failures_have_their_own_steps():
    steps = steps_of(project_of("in>A>out", A={"short_share": 0.25}))
    assert "1 - 0.075 - 0.025 = 0.9" in steps[-1].latex


def test_blocks_are_listed_by_name_and_every_stage_is_accounted_for():
    steps = steps_of(project_of(BRIDGE.replace("in>", "B10>") + " in>B10"))
    assert re.findall(r"B10|\bA\b", steps[0].latex) == ["A", "B10"]
    assert next(step for step in steps if step.title.startswith("Split")).text.endswith("Stage 1 is just B10.")
