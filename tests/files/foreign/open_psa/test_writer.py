import random
import re
import shutil
import subprocess

import pytest
from msgspec.structs import replace

from relgui.core.problems import InputError
from relgui.files.foreign.logic_drawing import diagram_of
from relgui.files.foreign.open_psa import writer as mef_writer
from relgui.files.foreign.open_psa.diagram_logic import SharedGates, structure_function
from relgui.files.foreign.writing import export_model
from relgui.files.importing import import_files
from relgui.kinds.blocks.structure import structure_of
from relgui.logic.structure import reached
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn
from tests.files.samples import measure
from tests.logic.structures import random_structure, truth_table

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
    assert notes == ["The format lacks the law of 'E', so the tree holds only at 8760 h."]


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_scram_agrees(tmp_path):
    export_model(PLANT, None, tmp_path / "plant.xml")
    command = ["scram", "--bdd", "--probability", "true", tmp_path / "plant.xml"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report)[1])
    assert found == pytest.approx(measure(PLANT, "unreliability", 1), rel=1e-5)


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


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ({"A": {"start_failure": 0.1}}, "failure to start is left out"),
        ({"V": {"life": Law("exponential", rate=1), "repair": Law("exponential", rate=9)}}, "Repair is left out"),
    ],
)
def test_what_a_tree_cannot_hold_is_named(keys, note, tmp_path):
    project = Project(diagrams=(drawn("in>A>V>out in>B>V", **keys),))
    assert note in str(export_model(project, None, tmp_path / "plant.xml"))
