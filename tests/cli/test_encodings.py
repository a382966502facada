import io
import json

import pytest

import relgui
from relgui.cli import main
from relgui.cli.streams import readable
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project


@pytest.fixture
def run(tmp_path, monkeypatch):
    states = (State("Łódź λ", initial=1), State("Pâté"), State("Отказ", up=False))
    arrows = (Transition("Łódź λ", "Pâté", "λ"),)
    project = Project(parameters={"λ": 1}, diagrams=(MarkovGraph("Graph", states=states, transitions=arrows),))
    relgui.save(project, tmp_path / "model.rel")

    def run(encoding, *arguments):
        stream = io.TextIOWrapper(io.BytesIO(), encoding)
        monkeypatch.setattr("sys.stdout", stream)
        monkeypatch.setattr("sys.stderr", stream)
        main(["solve", str(tmp_path / "model.rel"), "--at", "1", *arguments])
        return stream.buffer.getvalue().decode(encoding)

    return run


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("2·λ₁ ≤ μ², 1 − 1e-27 → ∞", "cp1252", "2·lambda1 <= mu², 1 - 1e-27 -> inf"),
        ("2·λ² … 0.999\u202f9", "ascii", "2*lambda^2 ... 0.999 9"),
        ("Αντλία Насос", "cp1252", "Antlia Nasos"),
        ("Насос λ", "cp1251", "Насос lambda"),
        ("λ \ud83d", "utf-8", "λ \\ud83d"),
    ],
)
def test_only_what_the_encoding_lacks_is_spelt(text, encoding, expected):
    assert readable(text, encoding) == expected


def test_tables_and_messages_are_readable_and_aligned(run):
    text = run("cp1252", "--show", "mttf,steady_states")
    assert "  inf\n" in text
    assert "Lódz lambda  0\nPâté         1\nOtkaz        0\n" in text
    assert "'mu'" in run("cp1252", "--set", "λ=μ")


def test_json_means_the_same_in_any_encoding(run):
    narrow, wide = (run(encoding, "--show", "states", "--json").splitlines()[-1] for encoding in ("cp1252", "utf-8"))
    assert narrow == wide
    assert list(json.loads(narrow)["states"]) == ["Łódź λ", "Pâté", "Отказ"]
