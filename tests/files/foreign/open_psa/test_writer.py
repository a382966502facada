import random
import re
import shutil
import subprocess

import pytest
from msgspec.structs import replace

import relgui
from relgui.core.problems import InputError
from relgui.files.foreign.logic_drawing import diagram_of
from relgui.files.foreign.open_psa.writing import writer as mef_writer
from relgui.files.foreign.open_psa.writing.diagram_logic import SharedGates, structure_function
from relgui.files.foreign.writing import export_model
from relgui.files.importing import import_files
from relgui.files.resources import RESOURCES
from relgui.kinds.blocks.structure import structure_of
from relgui.logic.structure import reached
from relgui.model.diagram import Provenance
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.part import CommonCause, ProofTest
from relgui.model.project import Project
from relgui.model.uncertainty import Uncertainty
from tests.drawings import BRIDGE, drawn
from tests.files.samples import measure
from tests.logic.structures import random_structure, truth_table
from tests.trees import exponential, project_of, random_tree, written

WEARING = Law("weibull", shape=2, scale="3 yr", location=0.25)
CHANCE = Law("exponential", rate="lam")
PLANT = Project(
    time_unit="yr",
    parameters={"lam": 0.2},
    diagrams=(
        replace(
            drawn(
                f"{BRIDGE} in>F>V>out J1>V J2>V",
                A={"life": WEARING, "label": "<Pump> & é"},
                B={"life": CHANCE, "copies": 3, "need": 2},
                C={"life": None, "diagram": "Pair", "copies": 2, "need": 1},
                D={"life": Law("competing", laws=(WEARING, CHANCE))},
                E={"life": Law("lognormal", mu=1, sigma=1)},
                F={"life": None, "same_as": "A"},
                V={"life": Law("fixed", unreliability=0.125)},
            ),
            mission_time=1,
        ),
        replace(drawn("in>A>B>out", A={"life": Law("exponential", mean=50), "copies": 20}), name="Pair"),
    ),
)


@pytest.mark.parametrize("seed", range(40))
def test_loops_and_voters_become_the_same_logic(seed):
    structure = random_structure(random.Random(seed), parts=6)
    logic = structure_function(structure, {part: part for part in structure.parts}, SharedGates())
    again = None if isinstance(logic, bool) else structure_of(diagram_of("Again", logic, {}))
    for failed, works in truth_table(structure).items():
        assert works == (logic if again is None else again.sink in reached(again, failed))


def test_an_exported_tree_comes_back_with_the_same_unreliability(tmp_path):
    notes = export_model(PLANT, None, tmp_path / "plant.xml")
    again = import_files([tmp_path / "plant.xml"]).project
    assert measure(again, "unreliability", 8760) == pytest.approx(measure(PLANT, "unreliability", 1), rel=1e-12)
    assert notes == [
        "The format lacks the law of 'E', so the tree holds only at 8760 h.",
        "Parameters count time in years. The laws convert them to hours.",
    ]


@pytest.mark.parametrize(
    ("diagram", "cause"),
    [
        (drawn("in>A>SW>out in>B>SW", A={"life": CHANCE}, B={"life": CHANCE}), "Switch 'SW'"),
        (drawn("in>A>out", A={"short_share": 0.5}), "Block 'A': a block that fails open or short"),
        (drawn("in>A>out", A={"life": Law("gamma", shape=2, scale=1)}), "Give the diagram a mission time"),
        (drawn("in>A>out", A={"life": None}), "Block 'A'"),
    ],
)
def test_what_a_tree_cannot_say_is_refused(tmp_path, diagram, cause):
    with pytest.raises(InputError, match=cause):
        export_model(replace(PLANT, diagrams=(diagram,)), None, tmp_path / "plant.xml")
    assert not list(tmp_path.iterdir())


def test_too_large_a_tree_is_refused_before_any_of_it_is_built(tmp_path, monkeypatch):
    monkeypatch.setattr(mef_writer, "structure_function", None)
    halves = ({"life": None, "diagram": f"d{level + 1}"} for level in range(30))
    levels = [replace(drawn("in>A>B>out", A=half, B=half), name=f"d{level}") for level, half in enumerate(halves)]
    doubling = Project(diagrams=(*levels, replace(drawn("in>A>out"), name="d30")))
    with pytest.raises(InputError, match="too many basic events: the limit is 100,000"):
        export_model(doubling, None, tmp_path / "plant.xml")
    ring = drawn(f"in>{'>'.join(f'B{number}' for number in range(1100))}>out B1099>B0")
    with pytest.raises(InputError, match="too many gates"):
        export_model(Project(diagrams=(ring,)), None, tmp_path / "plant.xml")


RATE, MENDED, TESTED = exponential(4e-4), {"repair": exponential(0.02)}, {"test": ProofTest(700, 200)}
WEIBULL = Law("weibull", shape=1.5, rate=1e-5)
PAIR = MarkovGraph(
    "Pair",
    states=(State("U", initial=0.75), State("D", up=False, initial=0.25)),
    transitions=(Transition("U", "D", 3e-4), Transition("D", "U", 1e-3)),
)


def voted(keys, firsts=(), **factors):
    """Two of three like events, which have a common cause if there are factors."""
    events = {id: {"life": RATE, **keys} for id in "ABC"}
    for event, first in zip(events.values(), firsts, strict=False):
        event["test"] = replace(event["test"], first=first)
    causes = [CommonCause("Like", tuple("ABC"), **factors)] if factors else []
    return project_of(written("T=or(V D) V=2(A B C)", causes=causes, D=1e-5, **events))


def copies(keys, **factors):
    like = {"life": RATE, **keys}
    diagram = drawn("in>F>J1>out in>G>J1", F=like | {"copies": 3, "need": 3}, G=like)
    return project_of(replace(diagram, common_causes=(CommonCause("Like", ("F", "G"), **factors),) if factors else ()))


PARTIAL = {"test": ProofTest(500, detected=0.6, coverage=0.8, overhaul=1000), **MENDED}
INNER = written(
    "T=and(A B)", "Inner", [CommonCause("Like", ("A", "B"), 0.2)], **{id: {"life": RATE, **MENDED} for id in "AB"}
)
EXACT = {
    "plant": replace(PLANT, diagrams=(replace(PLANT.diagrams[0], mission_time="1640 h"), PLANT.diagrams[1])),
    "repair": voted(MENDED),
    "test": voted(TESTED),
    "test and repair": voted(TESTED | MENDED),
    "diagnostics and overhauls": voted(PARTIAL),
    "never found": voted({"test": ProofTest(500, 0, detected=0.5, coverage=0.9)}),
    "beta by hazard": voted({}, beta=0.3),
    "beta by probability": voted({}, beta=0.3, split="probability"),
    "mgl of a weibull law": voted({"life": WEIBULL}, mgl=(0.3, 0.4)),
    "mgl of fixed events": voted({"life": Law("fixed", reliability=0.9)}, mgl=(0.3, 0)),
    "alpha with repair": voted(MENDED, alpha=(0.7, 0.2, 0.1)),
    "alpha with repair by probability": voted(MENDED, alpha=(0.7, 0.2, 0.1), split="probability"),
    "a fixed cause": voted({"life": Law("competing", laws=(Law("fixed", unreliability=0.1), RATE))}, beta=0.3),
    "beta of detected failures": voted(PARTIAL, beta=0.3, beta_detected=0.1),
    "staggered tests": voted({"test": ProofTest(600), **MENDED}, (0, 200, 400), beta=0.3),
    "repaired copies": copies(MENDED),
    "tested copies": copies(TESTED, beta=0.2),
    "copies by alpha": copies({}, alpha=(0.6, 0.2, 0.1, 0.1)),
    "copies by probability": copies({}, mgl=(0.3, 0.4, 0.5), split="probability"),
    "days": replace(voted({"test": ProofTest(30, 7), "repair": Law("exponential", mean="48 h")}), time_unit="d"),
    "a graph of two states": project_of(written("T=and(A B)", A={"diagram": "Pair"}), PAIR),
    "trees in blocks": project_of(
        drawn("in>A>out", A={"life": None, "diagram": "Inner", "copies": 2, "need": 1}), INNER
    ),
    "blocks in trees": project_of(written("T=xor(A B)", A={"diagram": "System"}), *copies(MENDED).diagrams),
    **{f"random tree {seed}": project_of(random_tree(seed, repair=seed % 2)) for seed in range(24)},
}
HOURS = 1640


def top_probability(project):
    name = "unreliability" if project is EXACT["plant"] else "unavailability"
    return measure(project, name, f"{HOURS} h")


@pytest.mark.parametrize("name", EXACT)
def test_an_export_comes_back_with_the_same_probability(tmp_path, name):
    notes = export_model(EXACT[name], None, tmp_path / "out.xml")
    again = import_files([tmp_path / "out.xml"]).project
    assert "everywhere" not in str(notes)
    assert measure(again, "unavailability", HOURS) == pytest.approx(top_probability(EXACT[name]), rel=1e-9)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("name", EXACT)
def test_scram_agrees(tmp_path, name):
    export_model(EXACT[name], None, tmp_path / "out.xml")
    assert by_scram(tmp_path / "out.xml") == pytest.approx(top_probability(EXACT[name]), rel=1e-5)


def by_scram(path):
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--mission-time", str(HOURS), path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    (found,) = re.findall(r'<sum-of-products[^>]* probability="([^"]+)"', done.stdout)
    return float(found)


def test_a_tree_comes_back_as_it_was(tmp_path):
    texts = {"label": "<Pump> & é", "description": 'It "sticks"', "source": "Handbook, p. 3"}
    tree = written(
        "Tree=or(G N H) G=2(A B C) N=nand(A X) X=xor(D E)",
        causes=[CommonCause("Like", ("B", "C"), "b", split="probability")],
        A={"life": exponential("lam"), **texts, **MENDED, **TESTED},
        D={"life": Law("fixed", unreliability="q")},
        H=False,
    )
    project = Project(
        parameters={"lam": "2*base", "base": 1e-4, "b": 0.25, "q": 0.01},
        diagrams=(replace(tree, gates=(replace(tree.gates[0], **texts), *tree.gates[1:])),),
        parameter_notes={"lam": Provenance("Of one pump", "Our records")},
        uncertainty={"lam": Uncertainty("lognormal", 3), "b": Uncertainty("uniform", low=0.125, high=0.375)},
    )
    export_model(project, None, tmp_path / "out.xml")
    again = import_files([tmp_path / "out.xml"]).project
    assert set(again.diagram().vertices) == set(project.diagram().vertices)
    assert again.diagram().causes == tree.causes
    assert (again.parameter_notes, again.uncertainty) == (project.parameter_notes, project.uncertainty)
    assert {name: again.scope().value(name) for name in again.parameters} == {
        "lam": 2e-4,
        "base": 1e-4,
        "b": 0.25,
        "q": 0.01,
    }
    if shutil.which("scram"):
        assert by_scram(tmp_path / "out.xml") == pytest.approx(top_probability(project), rel=1e-5)


@pytest.mark.parametrize(
    ("project", "cause"),
    [
        (voted({"repair": Law("constant", duration=8)}), "The repair law of 'A' is not exponential"),
        (voted({"life": WEIBULL, **TESTED}), "The life law of 'A' is not exponential"),
        (voted({"test": ProofTest(700, overhaul=1000)}), "The overhauls of 'A' fall between its tests"),
        (voted(TESTED, (100, 200, 300), beta=0.1), "that find 'Like[A B C]' are not evenly spaced"),
        (project_of(replace(copies(MENDED).diagram(), crews=1)), "share repair crews"),
        (project_of(replace(copies(MENDED).diagram(), question="reliability")), "Ask about availability"),
        (project_of(written("T=or(A)", A={"diagram": "Inner", **MENDED}), INNER), "as one unit"),
    ],
)
def test_repair_that_cannot_be_written_exactly_is_left_out_everywhere(tmp_path, project, cause):
    notes = export_model(project, None, tmp_path / "out.xml")
    assert cause in notes[0]
    assert "left out everywhere" in notes[0]
    again = import_files([tmp_path / "out.xml"]).project
    assert measure(again, "unavailability", HOURS) == pytest.approx(measure(project, "unreliability", HOURS), rel=1e-9)


OFF_CENTRE = {"parameters": {"lam": 1e-3}, "uncertainty": {"lam": Uncertainty("uniform", low=0, high=0.01)}}


@pytest.mark.parametrize(
    ("project", "note"),
    [
        (project_of(drawn("in>A>out", A={"start_failure": 0.1})), "failure to start is left out"),
        (voted({"test": ProofTest(700, duration=4)}), "The time that 'A' is out of service"),
        (voted({"test": ProofTest(700, detected=0.5)}), "The detected failures of 'A'"),
        (voted({"label": "Pump"}, beta=0.1, split="probability"), "no label or description in this format: 'A'"),
        (replace(voted({"life": CHANCE}), **OFF_CENTRE), "The uncertainty of 'lam' is left out"),
    ],
)
def test_what_a_tree_cannot_hold_is_named(project, note, tmp_path):
    assert note in str(export_model(project, None, tmp_path / "out.xml"))


@pytest.mark.parametrize("law", [Uncertainty("lognormal", 3), Uncertainty("gamma", shape=0.5)])
@pytest.mark.parametrize(
    ("keys", "is_kept"),
    [
        ({"life": CHANCE, **MENDED}, True),
        ({"life": exponential("2*lam"), **MENDED}, False),
        ({"life": Law("fixed", unreliability="lam")}, True),
        ({"life": Law("fixed", unreliability="large")}, False),
    ],
)
def test_a_deviate_is_written_only_where_scram_takes_it(tmp_path, law, keys, is_kept):
    parameters = {"lam": 1e-3, "large": 0.6}
    project = replace(voted(keys), parameters=parameters, uncertainty=dict.fromkeys(parameters, law))
    notes = export_model(project, None, tmp_path / "out.xml")
    assert import_files([tmp_path / "out.xml"]).project.uncertainty == ({"lam": law} if is_kept else {})
    assert ("The uncertainty of" in str(notes)) != is_kept
    if shutil.which("scram"):
        assert by_scram(tmp_path / "out.xml") == pytest.approx(top_probability(project), rel=1e-5)


def test_a_script_gets_repair_only_when_it_asks(tmp_path):
    project, path = relgui.load(RESOURCES / "examples" / "design" / "06-components.rel"), tmp_path / "out.xml"
    assert "Repair and tests are left out" in str(relgui.export(project, path))
    assert "<GLM" not in path.read_text(encoding="utf-8")
    relgui.export(project, path, show="unavailability")
    assert "<GLM" in path.read_text(encoding="utf-8")
