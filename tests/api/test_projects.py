import pickle
import subprocess
import sys

import numpy as np
import pytest

import relgui
from relgui.cli import main
from relgui.files.rel_writer import project_bytes
from relgui.files.resources import examples

UNIT = {
    "name": "Unit",
    "kind": "markov",
    "states": [{"id": "up", "initial": 1}, {"id": "down", "up": False}],
    "transitions": [{"from": "up", "to": "down", "rate": "lam"}, {"from": "down", "to": "up", "rate": np.float32(0.5)}],
}


def test_a_project_is_built_from_dictionaries():
    pumps = {"id": "P", "type": "block", "life": {"law": "exponential", "rate": "lam"}, "copies": 3, "need": 2}
    nodes = [{"id": "in", "type": "source"}, pumps, {"id": "out", "type": "sink"}]
    links = [{"from": "in", "to": "P"}, {"from": "P", "to": "out"}]
    project = relgui.build({"name": "Pumps", "kind": "blocks", "nodes": nodes, "links": links}, parameters={"lam": 1})
    solution = relgui.solve(project, "mttf", parameters={"lam": "500 FPMH"})
    assert solution["mttf"] == pytest.approx(5 / 6 / 500e-6)
    assert isinstance(project, relgui.Project) and isinstance(solution, relgui.Solution)
    assert pickle.loads(pickle.dumps(project)) == project != relgui.build(UNIT)
    assert pickle.loads(pickle.dumps(solution))["mttf"] == solution["mttf"]


def test_numpy_values_are_taken():
    project = relgui.build(UNIT, parameters={"lam": 1})
    solution = relgui.solve(project, "availability", at=np.arange(3), parameters={"lam": np.float64(1.5)})
    assert solution["availability"] == pytest.approx(0.25 + 0.75 * np.exp(-2 * np.arange(3)))


def test_building_checks_as_loading_does():
    with pytest.raises(relgui.InputError, match="transitions"):
        relgui.build({"name": "Unit", "kind": "markov", "transition": []})


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.path.stem)
def test_every_example_is_explained_solves_and_saves_unchanged(example):
    project = relgui.load(example.path)
    assert project.diagram().notes
    assert project_bytes(project) == example.path.read_bytes().replace(b"\r\n", b"\n")
    values = {name: 0.5 for name, value in project.parameters.items() if value is None}
    for diagram in project.diagrams:
        solution = relgui.solve(project, ["reliability", "unreliability"], diagram=diagram.name, parameters=values)
        assert solution["reliability"] + solution["unreliability"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("out.svg", {}, ""),
        (
            "out.png",
            {"plot": "availability", "size": (500, 300), "log_y": True},
            "--plot availability --size 500x300 --log-y",
        ),
        (
            "out.csv",
            {"show": "availability", "at": [1, "1 d"], "parameters": {"lam": 2}},
            "--show availability --at 1,24 --set lam=2",
        ),
        ("out.csv", {"summary": True, "decimal_comma": True, "at": 3}, "--summary --decimal-comma --at 3"),
        ("out.html", {"diagram": "Unit", "steps": True}, "--diagram Unit --steps"),
    ],
)
def test_export_writes_what_the_command_writes(tmp_path, qapp, name, options, flags):
    project, path = relgui.build(UNIT, parameters={"lam": 1}), tmp_path / name
    relgui.save(project, tmp_path / "unit.rel")
    assert main(["export", str(tmp_path / "unit.rel"), "-o", str(path), *flags.split()]) == 0
    by_command = path.read_bytes()
    path.unlink()
    assert relgui.export(project, path, model_file=tmp_path / "unit.rel", **options) == []
    assert path.read_bytes() == by_command


def test_export_returns_its_notes(tmp_path):
    notes = relgui.export(relgui.build(UNIT, parameters={"lam": 1}), tmp_path / "unit.tra")
    assert "unit.lab" in notes[-1]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("out.doc", {}, "Cannot tell what to write"),
        ("out.pdf", {"size": 300}, "size is for .png"),
        ("out.png", {"size": "wide"}, "whole pixels"),
        ("out.png", {"plot": "reliability", "at": -1}, "0 or more"),
        ("out.png", {"plot": "reliability", "at": []}, "at least one time"),
    ],
)
def test_export_refuses_and_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(relgui.InputError, match=message):
        relgui.export(relgui.build(UNIT, parameters={"lam": 1}), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_qt_is_loaded_only_to_draw_and_then_without_widgets(tmp_path):
    script = """
import os, sys, relgui
os.environ.pop("QT_QPA_PLATFORM", None)
project, folder = relgui.load(sys.argv[1]), sys.argv[2]
relgui.solve(project)
relgui.save(project, f"{folder}/copy.rel")
relgui.export(project, f"{folder}/out.csv")
assert "PySide6" not in sys.modules
relgui.export(project, f"{folder}/out.pdf")
assert not {"PySide6.QtWidgets", "relgui.gui"} & {*sys.modules}
"""
    subprocess.run([sys.executable, "-c", script, examples()[0].path, tmp_path], check=True)
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")
