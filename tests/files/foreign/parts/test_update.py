import pytest
from msgspec.structs import replace

from relgui.files.importing import ImportOptions, previewed_cells
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import drawn
from tests.files.samples import blocks, measure


def project_with(parameters, a, b="1 FIT", key="rate"):
    lives = {"A": {"life": Law("exponential", **{key: a})}, "B": {"life": Law("exponential", rate=b)}}
    return Project(parameters=parameters, diagrams=(drawn("in>A>B>out", **lives),))


def update(folder, project, rows, *answers):
    return folder.read("p.csv", f"Part,FIT\n{rows}\n", into=project, update=True, rows=answers)


@pytest.mark.parametrize(
    ("before", "rows", "fit"),
    [
        (project_with({"lam": "3 FIT"}, "lam"), "A,5", 6),
        (project_with({"lam": "3 FIT"}, "lam", "lam"), "A,5\nB,5", 10),
        (project_with({"life": "2 yr"}, "life", key="mean"), "A,5", 6),
        (project_with({"lam": "3 FIT"}, "2*lam", "lam"), "A,6", 9),
    ],
)
def test_blocks_keep_their_links_to_parameters(folder, before, rows, fit):
    after = update(folder, before, rows).project
    assert after.diagrams == before.diagrams
    assert measure(after, "mttf") == pytest.approx(1e9 / fit)


@pytest.mark.parametrize(
    ("before", "rows", "answer", "fit"),
    [
        (project_with({"lam": "3 FIT"}, "lam", "lam"), "A,5", "parameter", 10),
        (project_with({"lam": "3 FIT"}, "lam", "lam"), "A,5", "number", 8),
        (project_with({"lam": "3 FIT"}, "lam", "lam"), "A,5\nB,3", "number", 8),
        (project_with({"lam": "3 FIT"}, "lam", "lam"), "A,5\nB,7", "number", 12),
        (project_with({"lam": "3 FIT", "twice": "2*lam"}, "lam", "twice"), "A,5", "parameter", 15),
        (project_with({"lam": "3 FIT", "twice": "2*lam"}, "twice"), "A,5", "parameter", 6),
        (project_with({"lam": "3 FIT"}, "2*lam"), "A,5\nB,2", "ignore", 8),
    ],
)
def test_a_link_that_cannot_simply_be_kept_is_asked_about(folder, before, rows, answer, fit):
    asked = folder.refusal("p.csv", f"Part,FIT\n{rows}\n", into=before, update=True)
    assert f"--row 2={answer}" in asked
    assert "the list gives λ = 5 FIT" in asked
    assert measure(update(folder, before, rows, ("2", answer)).project, "mttf") == pytest.approx(1e9 / fit)


@pytest.mark.parametrize(("rate", "changes"), [("2*lam", True), ("twice", True), ("1 FIT", False)])
def test_a_block_that_follows_a_changed_parameter_is_not_said_to_stay(folder, rate, changes):
    before = project_with({"lam": "3 FIT", "twice": "2*lam"}, "lam", rate)
    _, findings = update(folder, before, "A,5", ("2", "parameter"))
    fate = "but change with a parameter" if changes else "and stay as they are"
    assert [note for note in findings.notes if "'B'" in note] == [f"These blocks are not in the list, {fate}: 'B'."]
    assert any(change[0] == "B" for change in findings.changes) == changes


def test_pasted_cells_mind_a_parameters_uses_in_other_diagrams():
    one = project_with({"lam": "3 FIT"}, "lam")
    two = replace(one, diagrams=(one.diagram(), replace(one.diagram(), name="Other")))
    preview = previewed_cells([["Part", "FIT"], ["A", "5"]], ImportOptions(into=two, diagram="Other"))
    assert "used elsewhere too" in preview.error


def test_every_change_is_listed(folder):
    before = project_with({}, "3 FIT")
    after, findings = folder.read("p.csv", "Part,Qty,FIT,MTTR (h)\nA,2,5,8\nB,1,1,\n", into=before, update=True)
    assert [change[:4] for change in findings.changes] == [
        ("A", "life", "λ = 3 FIT", "λ = 5 FIT"),
        ("A", "repair", "none", "mean = 8"),
        ("A", "copies", "1", "2"),
    ]
    assert blocks(after)["B"] == blocks(before)["B"]
