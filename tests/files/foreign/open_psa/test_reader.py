import math
import random
from itertools import product

import pytest

from relgui.files.importing import ImportOptions, import_files, previewed
from relgui.kinds.blocks.structure import structure_of
from relgui.logic.structure import reached
from relgui.model.project import Project
from tests.drawings import drawn
from tests.files.samples import TREE, blocks, measure

NOW = "<system-mission-time/>"


def model(*definitions):
    return f"<opsa-mef><define-fault-tree name='T'>{''.join(definitions)}</define-fault-tree></opsa-mef>"


def gate(name, formula):
    return f"<define-gate name='{name}'>{formula}</define-gate>"


def event(name, expression, role="public"):
    return f"<define-basic-event name='{name}' role='{role}'>{expression}</define-basic-event>"


def of(*names):
    return "".join(f"<event name='{name}'/>" for name in names)


def floats(*values):
    return "".join(f"<float value='{value}'/>" for value in values)


@pytest.mark.parametrize("seed", range(40))
def test_a_tree_with_shared_gates_fails_exactly_when_its_diagram_does(folder, seed):
    chance, events, gates = random.Random(seed), list("abcdef"), {}
    for index in range(chance.randint(2, 8)):
        inputs = chance.sample([*events, *gates, *gates], chance.randint(2, 4))
        gates[f"g{index}"] = (chance.choice([1, len(inputs), 2]), inputs)
    text = model(*(gate(name, f"<atleast min='{k}'>{of(*inputs)}</atleast>") for name, (k, inputs) in gates.items()))
    structure = structure_of(folder.read("t.xml", text, top=[*gates][-1]).project.diagram())
    for row in product((False, True), repeat=len(events)):
        occurs = dict(zip(events, row, strict=True))
        for name, (least, inputs) in gates.items():
            occurs[name] = sum(occurs[each] for each in inputs) >= least
        assert (structure.sink not in reached(structure, {each for each in events if occurs[each]})) == occurs[name]


def test_sharing_is_never_expanded_and_depth_needs_no_recursion(folder):
    depth = 600
    levels = (
        gate(f"g{n}", f"<and><or>{of(f'g{n + 1}', f'a{n}')}</or><or>{of(f'g{n + 1}', f'b{n}')}</or></and>")
        for n in range(depth)
    )
    project = folder.read("t.xml", model(*levels, gate(f"g{depth}", f"<or>{of('y', 'z')}</or>"))).project
    assert len(project.diagram().nodes) < 4 * depth


def test_parameters_stay_parameters(folder):
    project = folder.read("t.xml", TREE).project
    a, b, c = 0.1, 0.2, -math.expm1(-0.1)
    assert project.parameters == {"lam": "2*5e-4"}
    assert measure(project, "unreliability", 100) == pytest.approx(a * b + a * c + b * c - 2 * a * b * c)


@pytest.mark.parametrize(
    ("expression", "at_100"),
    [
        (f"<Weibull>{floats(200, 2, 50)}{NOW}</Weibull>", -math.expm1(-1 / 16)),
        (f"<exponential>{floats(0.01, 24)}</exponential>", -math.expm1(-0.24)),
        (f"<exponential>{floats(0.01)}<div>{NOW}{floats(4)}</div></exponential>", -math.expm1(-0.25)),
        (f"<sub>{floats(1.0)}<exp><mul><neg>{floats(0.01)}</neg>{NOW}</mul></exp></sub>", -math.expm1(-1)),
        (f"<sub>{floats(1)}<sub>{floats(0.75, 0.25)}</sub>{floats(0.125)}</sub>", 0.375),
        (f"<div>{floats(1)}<div>{floats(8, 2)}</div></div>", 0.25),
        (f"<pow><neg>{floats(0.5)}</neg>{floats(2)}</pow>", 0.25),
        (f"<ite><gt>{floats(2, 1)}</gt>{floats(0.1, 0.2)}</ite>", 0.1),
        (f"<lognormal-deviate>{floats(0.01, 3, 0.95)}</lognormal-deviate>", 0.01),
        (f"<uniform-deviate>{floats(0.1, 0.3)}</uniform-deviate>", 0.2),
        (f"<beta-deviate>{floats(1, 3)}</beta-deviate>", 0.25),
        (f"<histogram>{floats(0)}<bin>{floats(0.2, 3)}</bin><bin>{floats(0.4, 1)}</bin></histogram>", 0.15),
    ],
)
def test_expressions(folder, expression, at_100):
    imported = folder.read("t.xml", model(gate("top", of("a")), event("a", expression)), histogram="weights")
    assert measure(imported.project, "unreliability", 100) == pytest.approx(at_100)
    assert ("Random deviates are taken at their mean." in imported.notes) == (
        "deviate" in expression or "bin" in expression
    )


def test_house_events_switch_branches_and_may_be_negated(folder):
    top = gate("top", f"<or><and>{of('h', 'a')}</and><and><not>{of('h')}</not>{of('b')}</and></or>")
    for value, left in (("<constant value='true'/>", "a"), ("", "b")):
        text = model(top, f"<define-house-event name='h'>{value}</define-house-event>")
        assert list(blocks(folder.read("t.xml", text).project)) == [left]


def test_private_names_belong_to_their_component(folder):
    inside = gate("g", of("a")) + event("a", floats(0.5), "private")
    text = model(
        gate("top", f"<and>{of('a', 'C.g')}</and>"),
        event("a", floats(0.1)),
        f"<define-component name='C' role='private'>{inside}</define-component>",
    )
    assert measure(folder.read("t.xml", text).project, "unreliability", 0) == pytest.approx(0.05)


def test_a_model_may_be_split_over_files(folder):
    tree = folder.write("tree.xml", model(gate("top", f"<and>{of('a', 'b')}</and>")))
    data = folder.write(
        "data.xml", f"<opsa-mef><model-data>{event('a', floats(0.1)) + event('b', floats(0.5))}</model-data></opsa-mef>"
    )
    assert measure(import_files([data, tree]).project, "unreliability", 0) == pytest.approx(0.05)
    assert "No probability is given for 'a', 'b'" in import_files([tree]).notes[0]


@pytest.mark.parametrize(
    ("definitions", "cause"),
    [
        (gate("top", f"<xor>{of('a', 'b')}</xor>"), "gate 'top' uses <xor>, so the tree is not coherent"),
        (gate("top", f"<or>{of('a', 'g')}</or>") + gate("g", f"<not>{of('b')}</not>"), "gate 'g' uses <not>"),
        (gate("top", of("g")) + gate("g", of("top")), "part of a cycle: top → g"),
        (gate("top", "<gate name='lost'/>"), "uses 'lost', which is not defined"),
        (gate("top", of("a")) + "<define-substitution name='S'/>", "substitution 'S' is not supported"),
        (gate("top", of("a")) + "<define-alignment name='A'/>", "alignment (phased mission) 'A' is not supported"),
        (gate("top", of("a")) + event("a", f"<mul>{floats(1e-6)}{NOW}</mul>"), "depends on the mission time"),
        (gate("top", of("a")) + event("a", floats(2)), "basic event 'a': unreliability: must be between 0 and 1"),
    ],
)
def test_what_a_diagram_cannot_say_is_refused_by_name(folder, definitions, cause):
    assert cause in folder.refusal("t.xml", model(definitions), diagram_kind="blocks")


def test_a_tree_joins_a_project_without_taking_its_names(folder):
    project = Project(parameters={"lam": 7}, diagrams=(drawn("in>A>out"),))
    joined, findings = folder.read("t.xml", TREE, into=project)
    assert joined.parameters == {"lam": 7, "lam_2": "2*5e-4"}
    alone = folder.read("t.xml", TREE).project
    assert measure(joined, "reliability", 9, diagram=findings.diagram) == measure(alone, "reliability", 9)
    assert "counts time in hours" in folder.refusal("t.xml", TREE, into=Project(time_unit="yr"))


BINS = f"<histogram>{floats(0)}<bin>{floats(0.25, 0.004)}</bin><bin>{floats(1, 0.008)}</bin></histogram>"


def test_all_open_questions_come_in_one_go(folder):
    tagged = "<attributes><attribute name='flavor' value='x'/><attribute name='MTTR' value='8'/></attributes>"
    text = model(gate("top", f"<atleast min='1' total='12'>{of('a')}</atleast>"), event("a", tagged + BINS))
    path = folder.write("t.mef", text.replace("</opsa-mef>", "<define-event-tree name='E'/></opsa-mef>"))
    _, error, findings = previewed([path], ImportOptions())
    assert all(option in error for option in ("--ignore total", "--ignore MTTR", "--top", "--histogram"))
    assert len(findings.questions) == 4
    settled = ImportOptions(top="top", histogram="values", ignore=tuple(findings.choices["ignore"]))
    project, _, again = previewed([path], settled)
    assert measure(project, "unreliability", 0) == pytest.approx(0.25 * 0.004 + 0.75 * 0.008)
    assert again.choices == findings.choices


def test_labels_are_kept(folder):
    text = model(
        "<label>Cooling</label>",
        gate("top", f"<label>No flow</label><and><or>{of('a', 'b')}</or><or>{of('a', 'c')}</or></and>"),
        event("a", "<label>Power\n lost</label>" + floats(0.1)),
        *(event(name, "<label>Pump stops</label>" + floats(0.1)) for name in "bc"),
    )
    project = folder.read("t.xml", text).project
    names = sorted(node.name for node in blocks(project).values())
    assert names == ["Power lost", "Power lost", "Pump stops (b)", "Pump stops (c)"]
    assert [note.text for note in project.diagram().notes] == ["T: Cooling\ntop: No flow"]


def parameter(name, unit, expression):
    return f"<define-parameter name='{name}' unit='{unit}'>{expression}</define-parameter>"


P, Q = "<parameter name='p'/>", "<parameter name='q'/>"


@pytest.mark.parametrize(
    ("unit", "expression", "cause"),
    [
        ("hours", f"<exponential>{P}{NOW}</exponential>", "the rate of <exponential> is in hours"),
        ("demands", f"<exponential>{P}{NOW}</exponential>", "the rate of <exponential> is in demands"),
        ("hours-1", f"<Weibull>{P}{floats(2, 0)}{NOW}</Weibull>", "the scale of <weibull> is in hours-1"),
        ("years-1", f"<exponential>{P}{floats(1)}</exponential>", "mixes a value in years with '1'"),
        ("hours-1", P, "the probability of basic event 'a' is in hours-1"),
        ("hours", f"<add>{P}{Q}</add>", "mixes hours and hours-1"),
        ("hours-1", f"<exponential><parameter name='p' unit='fit'/>{NOW}</exponential>", "used in fit"),
        ("days", P, "'days' is not a unit"),
    ],
)
def test_units_that_do_not_agree_stop_the_import(folder, unit, expression, cause):
    parameters = parameter("p", unit, floats(0.1)), parameter("q", "hours-1", floats(0.1))
    text = model(gate("top", of("a")), event("a", expression), *parameters)
    refusal = folder.refusal("t.xml", text)
    assert cause in refusal
    assert "--ignore unit" in refusal
    assert folder.read("t.xml", text, ignore=("unit",)).project.parameters["p"] == 0.1


@pytest.mark.parametrize("arguments", [P + NOW, P + Q, f"<float value='2' unit='years-1'/>{NOW}"])
def test_years_are_converted_once(folder, arguments):
    parameters = parameter("p", "years-1", floats(2)), parameter("q", "years", f"<div>{NOW}{floats(8760)}</div>")
    text = model(gate("top", of("a")), event("a", f"<exponential>{arguments}</exponential>"), *parameters)
    assert measure(folder.read("t.xml", text).project, "mttf") == pytest.approx(4380)
