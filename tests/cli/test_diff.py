import json
import math

import pytest
from msgspec.structs import replace

import relgui
from relgui.cli import main
from relgui.edits.projects import with_diagram
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.spared import project_of, unit


def single(life, repair=None, time_unit="h", **keys):
    project = project_of("in>A>out", A=unit(life, repair))
    return replace(with_diagram(project, replace(project.diagram(), **keys)), time_unit=time_unit)


@pytest.fixture
def run(tmp_path, capsys):
    def run(old, new, *options, status=0):
        for project, name in ((old, "old.rel"), (new, "new.rel")):
            relgui.save(project, tmp_path / name)
        assert main(["diff", str(tmp_path / "old.rel"), str(tmp_path / "new.rel"), *options]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in options else out + err

    return run


def values(found):
    return {each["measure"]: (each["before"], each["after"]) for each in found["figures"][0]["figures"]}


def line_of(text, start):
    return " ".join(next(line for line in text.splitlines() if line.startswith(start)).split())


def test_both_are_at_one_time_and_in_one_unit(run):
    old, new = single(0.001, mission_time=100), single(0.048, time_unit="d", mission_time=10)
    found = run(old, new, "--json")
    assert values(found) == {
        "reliability": pytest.approx((math.exp(-0.24), math.exp(-0.48))),
        "mttf": pytest.approx((1000 / 24, 500 / 24)),
    }
    assert "The older was 4.16666667 d" in found["figures"][0]["remarks"][0]
    assert values(run(old, new, "--json", "--at", "1 h"))["reliability"][0] == pytest.approx(math.exp(-0.001))


def test_down_times_of_different_sizes_share_a_unit(run):
    text = run(single(0.001, 0.999), single(0.00001, 0.99999))
    assert line_of(text, "Down time") == "Down time per year 525.6 min 5.256 min × 0.01 exact"
    assert line_of(text, "Long-run").startswith("Long-run availability 0.999 0.99999 +0.00099")


def test_a_change_to_a_chance_near_one_keeps_its_digits(run):
    text = run(single(3e-20, mission_time=1), single(1e-20, mission_time=1))
    assert "+2e-20" in line_of(text, "Reliability")


def test_a_first_repair_shows_the_figures_of_both_questions(run):
    found = values(run(single(1), single(1, 3), "--json"))
    assert (found["steady_availability"], found["mttf"]) == ((None, pytest.approx(0.75)), pytest.approx((1, 1)))


def test_simulated_figures_within_their_bands_claim_no_change(run):
    text = run(single(1, simulate=True, mission_time=1), single(1.0001, simulate=True, mission_time=1))
    assert "within the sampling error" in line_of(text, "Reliability")


def test_a_version_that_cannot_be_solved_still_has_its_changes(run):
    text = run(replace(single("a"), parameters={"a": None}), replace(single("a"), parameters={"a": 2}))
    assert "Parameter 'a': no value → 2" in text and "Before: Diagram 'System'" in text
    assert line_of(text, "MTTF") == "MTTF – 0.5 h exact"


def test_steps_are_not_compared_with_hours(run):
    states, arrows = (State("Up", initial=1), State("Down", up=False)), (Transition("Up", "Down", probability=0.5),)
    found = run(single(1), Project(diagrams=(MarkovGraph("System", "discrete", 2, states, arrows),)), "--json")
    assert [each["action"] for each in found["changes"]] == ["removed", "added"]
    assert values(found)["mttf"] == (None, pytest.approx(2))
    assert "Steps cannot be compared" in found["figures"][0]["remarks"][0]


def test_the_same_model_is_solved_only_when_asked(run):
    assert run(single(1), single(1)) == "The model is the same.\n"
    assert line_of(run(single(1), single(1), "--diagram", "System"), "MTTF") == "MTTF 1 h 1 h none exact"
    assert "has no diagram 'Other'" in run(single(1), single(1), "--diagram", "Other", status=2)
    assert "The time" in run(single(1), single(2), "--at", "-1", status=2)
