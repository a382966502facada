import math
import random
from itertools import combinations, product

import pytest

from relgui.analysis.systems import find_problems
from relgui.model.blocks import BlockDiagram
from relgui.model.diagram import Provenance
from relgui.model.project import Project
from relgui.model.tree import FaultTree
from tests.drawings import drawn
from tests.files.foreign.open_psa.test_reader import NOW, event, floats, gate, model, of, parameter
from tests.files.samples import measure

CHANCES = {"a": 0.1, "b": 0.25, "c": 0.4, "d": 0.7}
EVENTS = "".join(event(name, floats(chance)) for name, chance in CHANCES.items())
MEANINGS = {
    "and": all,
    "or": any,
    "not": lambda values: not values[0],
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
    "imply": lambda values: not values[0] or values[1],
    "xor": lambda values: sum(values) % 2 == 1,
    "iff": lambda values: values.count(False) % 2 == 0,
}


def random_formula(draw, depth):
    """Its XML, and its value as a function of the events."""
    if not depth or draw.random() < 0.2:
        name = draw.choice([*CHANCES, *CHANCES, True, False])
        return (of(name), lambda row: row[name]) if name in CHANCES else (f"<constant value='{name}'/>", lambda _: name)
    tag = draw.choice([*MEANINGS, "atleast", "cardinality"])
    inside = [random_formula(draw, depth - 1) for _ in range({"not": 1, "imply": 2}.get(tag) or draw.randint(1, 5))]
    least = draw.randint(0, len(inside))
    most = draw.randint(least, len(inside)) if tag == "cardinality" else math.inf
    bounds = {"atleast": f" min='{least}'", "cardinality": f" min='{least}' max='{most}'"}.get(tag, "")
    meaning = MEANINGS.get(tag, lambda values: least <= sum(values) <= most)
    text = f"<{tag}{bounds}>{''.join(text for text, _ in inside)}</{tag}>"
    return text, lambda row: meaning([value(row) for _, value in inside])


def by_enumeration(chances, holds):
    rows = (dict(zip(chances, row, strict=True)) for row in product((False, True), repeat=len(chances)))
    return sum(math.prod(q if row[name] else 1 - q for name, q in chances.items()) for row in rows if holds(row))


@pytest.mark.parametrize("seed", range(80))
def test_nested_formulas_keep_their_meaning(folder, seed):
    text, holds = random_formula(random.Random(seed), 1 + seed % 3)
    for kind in ("tree", None):
        project = folder.read("t.xml", model(gate("top", text), EVENTS), diagram_kind=kind).project
        assert measure(project, "unreliability", 0) == pytest.approx(by_enumeration(CHANCES, holds), abs=1e-14)


def group(kind, factors, distribution=None, members="xyz"):
    listing = "".join(f"<basic-event name='{name}'/>" for name in members)
    levels = "".join(
        f"<factor{f' level={str(level)!r}' if level else ''}>{floats(value)}</factor>" for level, value in factors
    )
    return (
        f"<define-CCF-group name='Like' model='{kind}'><members>{listing}</members>"
        f"<distribution>{distribution or floats(0.1)}</distribution><factors>{levels}</factors></define-CCF-group>"
    )


BOTH, BETA = gate("top", f"<and>{of('x', 'y')}</and>"), [(None, 0.2)]
REPAIRED, TESTED = (
    f"<GLM>{floats(0, 0.01, 0.03)}{NOW}</GLM>",
    f"<periodic-test>{floats(1e-3, 40, 10)}{NOW}</periodic-test>",
)


@pytest.mark.parametrize(
    ("definitions", "kind"),
    [
        (gate("top", f"<not><nor>{of('a', 'b')}</nor></not>"), BlockDiagram),
        (gate("top", f"<or>{of('a')}<and><constant value='0'/><not>{of('b')}</not></and></or>"), BlockDiagram),
        (
            gate("top", f"<or>{of('a')}<and><constant value='0'/>{of('x')}</and></or>") + event("x", REPAIRED),
            BlockDiagram,
        ),
        (gate("top", f"<not>{of('a')}</not>"), FaultTree),
        (gate("top", "<constant value='true'/>"), FaultTree),
        (gate("top", of("x")) + event("x", REPAIRED), FaultTree),
        (BOTH + group("beta-factor", BETA), FaultTree),
    ],
)
def test_only_plain_logic_becomes_a_block_diagram_unasked(folder, definitions, kind):
    assert type(folder.read("t.xml", model(definitions, EVENTS)).project.diagram()) is kind


@pytest.mark.parametrize("kind", ["tree", "blocks"])
@pytest.mark.parametrize(
    ("definition", "by_size"),
    [
        (group("beta-factor", BETA), [0.08, 0, 0.02]),
        (group("MGL", [(3, 0.5), (2, 0.2)]), [0.08, 0.005, 0.01]),
        (group("MGL", [(None, 0.2)]), [0.08, 0.01, 0]),
        (group("alpha-factor", [(2, 0.25), (None, 0.25), (1, 0.75)]), [0.0375, 0.0125, 0.0375]),
        (group("phi-factor", [(1, 0.7), (2, 0.2), (3, 0.1)]), [0.07, 0.02, 0.01]),
        (group("beta-factor", BETA, REPAIRED), [share * 0.25 * -math.expm1(-4) for share in (0.8, 0, 0.2)]),
    ],
)
def test_each_set_of_a_group_has_its_probability(folder, kind, definition, by_size):
    """The member z is under no gate, but counts."""
    sets = {each: chance for size, chance in enumerate(by_size, 1) for each in combinations("xyz", size)}
    expected = by_enumeration(sets, lambda row: all(any(row[each] for each in sets if name in each) for name in "xy"))
    project = folder.read("t.xml", model(BOTH, definition), diagram_kind=kind).project
    assert measure(project, "unavailability", 100) == pytest.approx(expected, rel=1e-10)


def test_a_member_under_no_gate_is_not_called_idle(folder):
    (problem,) = find_problems(folder.read("t.xml", model(BOTH, group("MGL", BETA))).project)
    assert problem.message.endswith("It counts only as a member of its common-cause group.")


def test_each_private_component_has_its_own_group(folder):
    inside = BOTH + group("beta-factor", BETA, members="xy")
    trains = (f"<define-component name='{name}' role='private'>{inside}</define-component>" for name in "AB")
    project = folder.read("t.xml", model(gate("all", f"<and>{of('A.top', 'B.top')}</and>"), *trains)).project
    assert measure(project, "unreliability", 0) == pytest.approx((0.02 + 0.98 * 0.08**2) ** 2)


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        (group("gamma", BETA), "'gamma' is not a model"),
        (group("beta-factor", BETA * 2), "needs one factor here, but has 2"),
        (group("beta-factor", [(3, 1.5)]), "factor: must be between 0 and 1"),
        (group("beta-factor", BETA, members="xyx"), "'x' is a member twice"),
        (group("beta-factor", BETA, members=["x", "top"]), "gate 'top' cannot be a member"),
        (group("beta-factor", BETA) + event("x", floats(0.3)), "probability of basic event 'x' is not that of its"),
        (group("MGL", [(3, 0.5)]), "no factor of level 2"),
        (group("MGL", [(1, 0.5)]), "the levels go from 2 to 3"),
        (group("MGL", [(2, 0.5), (2, 0.1)]), "two factors of level 2"),
        (group("MGL", BETA, members="xyzabcdef"), "the limit of 8 members"),
        (group("phi-factor", [(1, 0.7), (2, 0.3)], REPAIRED), "add up to 1.3"),
        (group("beta-factor", BETA, TESTED), "(--split hazard)"),
    ],
)
def test_a_faulty_group_is_refused_by_name(folder, definition, cause):
    refusal = folder.refusal("t.xml", model(BOTH, definition))
    assert cause in refusal
    assert "group 'Like'" in refusal


def test_a_tested_group_may_split_its_failure_rate(folder):
    project, findings = folder.read("t.xml", model(BOTH, group("beta-factor", BETA, TESTED)), split="hazard")
    shared, own = -math.expm1(-0.002), -math.expm1(-0.008)
    assert measure(project, "unavailability", 100) == pytest.approx(shared + (1 - shared) * own**2)
    assert "where Open-PSA splits the probability" in str(findings.notes)


HALF_TIME = f"<div>{NOW}{floats(2)}</div>"


@pytest.mark.parametrize(
    ("tag", "arguments", "at_100"),
    [
        ("GLM", floats(0, 0.01, 0.03) + NOW, 0.25 - 0.25 * math.exp(-4)),
        ("GLM", floats(0.5, 0.01, 0.03) + NOW, 0.25 + 0.25 * math.exp(-4)),
        ("GLM", floats(0.5, 0.01, 0.03) + HALF_TIME, 0.25 + 0.25 * math.exp(-2)),
        ("GLM", floats(0.5, 0.01, 0.03, 25), 0.25 + 0.25 * math.exp(-1)),
        ("GLM", floats(0.5, 0.01, 0) + NOW, 1 - 0.5 * math.exp(-1)),
        ("periodic-test", floats(0.01, 40, 10) + NOW, -math.expm1(-0.1)),
        ("periodic-test", floats(0.01, 40, 0) + NOW, -math.expm1(-0.2)),
        ("periodic-test", floats(0.01, 40, 5) + HALF_TIME, -math.expm1(-0.05)),
        ("periodic-test", floats(0.01, 40, 10, 90), -math.expm1(-0.4)),
        ("periodic-test", floats(0.01, 0, 40, 10) + NOW, -math.expm1(-1)),
        *(
            ("periodic-test", rates + NOW, 1 - math.exp(-1) + math.expm1(-0.8) * 2 * (math.exp(-0.2) - math.exp(-0.4)))
            for rates in (floats(0.01, 0.02, 500, 80), floats(0.01, 9, 0.02, 500, 80, 0, 0, 1, 1, 0))
        ),
    ],
)
def test_repair_and_tests(folder, tag, arguments, at_100):
    project = folder.read("t.xml", model(gate("top", of("a")), event("a", f"<{tag}>{arguments}</{tag}>"))).project
    assert measure(project, "unavailability", 100) == pytest.approx(at_100, rel=1e-8)


def test_an_event_keeps_its_graph_in_a_project_that_has_the_name(folder):
    text = model(gate("top", of("System")), event("System", f"<GLM>{floats(0.5, 0.01, 0.03)}{NOW}</GLM>"))
    project = folder.read("t.xml", text, into=Project(diagrams=(drawn("in>A>out"),))).project
    assert measure(project, "unavailability", 0, diagram="top") == pytest.approx(0.5)


def test_a_tree_that_cannot_be_read_leaves_the_others(folder):
    slow = f"<periodic-test>{floats(1, 1, 1, 9, 9, 0, 2, 0, 1, 0)}{NOW}</periodic-test>"
    broken = parameter("p", "float", "<parameter name='q'/>") + parameter("q", "float", f"<div>{floats(1, 0)}</div>")
    text = model(
        *(gate(name, of(name.lower())) for name in "XAYZ"),
        gate("L", f"<or>{of('a', 'loop')}</or>") + gate("loop", f"<or><and>{of('loop')}</and></or>"),
        event("x", slow) + event("y", "<parameter name='p'/>") + event("z", "<parameter name='p'/>"),
        broken + EVENTS,
    )
    project, findings = folder.read("t.xml", text)
    assert [each.name for each in project.diagrams] == ["A"]
    assert not project.parameters
    causes = ["tests that take time", "divides by zero", "divides by zero", "part of a cycle: loop."]
    for note, name, cause in zip(findings.notes, "XYZL", causes, strict=True):
        assert note.startswith(f"The tree '{name}' is left out: line 1")
        assert cause in note


def test_event_trees_are_left_out_on_request(folder):
    text = model(gate("A", of("a")), gate("B", of("b")), EVENTS, "<define-event-tree name='Leak'/>")
    assert "event tree 'Leak' is not supported" in folder.refusal("t.xml", text)
    assert "event tree 'Leak' is not supported" in folder.refusal("t.xml", model("<define-event-tree name='Leak'/>"))
    assert len(folder.read("t.xml", text, trees_only=True).project.diagrams) == 2


def test_names_labels_and_sources_stay_on_their_items(folder):
    texts = "<label>Lost</label><attributes><attribute name='Source' value='Book'/></attributes>"
    text = model(
        "<label>Cooling</label>",
        gate("top", f"{texts}<or>{of('x')}<not>{of('h')}</not></or>"),
        event("x", f"{texts}<parameter name='p'/>"),
        f"<define-house-event name='h'>{texts}</define-house-event>",
        parameter("p", "float", texts + floats(0.1)),
    )
    project = folder.read("t.xml", text, diagram_kind="tree").project
    found = {item.id: (item.label, item.source) for item in project.diagram().vertices}
    assert found == {"top.1": (None, None), **dict.fromkeys(("top", "x", "h"), ("Lost", "Book"))}
    assert project.parameter_notes == {"p": Provenance("Lost", "Book")}
    assert [note.text for note in project.diagram().notes] == ["T: Cooling"]
    assert not find_problems(project)


@pytest.mark.parametrize(
    ("tag", "arguments", "numbers"),
    [
        ("lognormal", (100, 3, 0.95), [3]),
        ("lognormal", (100, 3, 0.975), [3 ** (1.644854 / 1.959964)]),
        ("lognormal", (1, 0.5), [math.exp(0.5 * 1.644854)]),
        ("gamma", (2, 50), [2]),
        ("uniform", (50, 150), [5e-8, 1.5e-7]),
        ("normal", (100, 5), None),
    ],
)
def test_the_deviate_of_a_parameter_becomes_its_uncertainty(folder, tag, arguments, numbers):
    deviate = parameter("p", "fit", f"<{tag}-deviate>{floats(*arguments)}</{tag}-deviate>")
    life = event("a", f"<exponential><parameter name='p'/>{NOW}</exponential>")
    project, findings = folder.read("t.xml", model(gate("top", of("a")), life, deviate))
    assert ("at their mean" in str(findings.notes)) == (numbers is None)
    if numbers:
        assert project.uncertainty["p"].numbers("p", project.scope()) == pytest.approx(numbers, rel=1e-6)
