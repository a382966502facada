import pytest

from relgui.files.importing import ImportOptions, previewed_formula
from relgui.model.project import Project
from tests.drawings import drawn, failures, works
from tests.files.samples import blocks, measure


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("a b + (a + c)(d + b)", lambda a, b, c, d: (a and b) or ((a or c) and (d or b))),
        ("φ(x) = a·b ∨ c AND d.", lambda a, b, c, d: (a and b) or (c and d)),
        ("Cooling system\n# both trains\na & [b |\n c] * d", lambda a, b, c, d: a and (b or c) and d),
        ("2 of (a, b c, d) + 2oo2(a, c)", lambda a, b, c, d: a + (b and c) + d >= 2 or (a and c)),
        ("1 - (1 - a b)(1 - c d)", lambda a, b, c, d: (a and b) or (c and d)),
        ("min(a, max(b, c), d)", lambda a, b, c, d: a and (b or c) and d),
    ],
)
def test_the_diagram_works_when_the_formula_is_true(folder, text, truth):
    diagram = folder.read("f.txt", text).project.diagram()
    for failed in failures(diagram):
        assert works(diagram, failed) == bool(truth(*(name not in failed for name in "abcd")))


def test_a_repeated_name_is_one_part(folder):
    project = folder.read("f.txt", "x1x2 + x₁ x3", reliability=0.5).project
    assert [(block.name, block.same_as) for block in blocks(project).values() if block.same_as] == [("x1", "x1")]
    assert measure(project, "reliability", 0) == 0.375


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a + !b", "column 5: negation is not coherent"),
        ("a (1 - b)", "negates a part"),
        ("a (b + c", "column 3: this bracket is not closed"),
        ("a b\nc d", "line 2, column 1: a new line begins without an operator"),
        ("a + A", "differ only in letter case"),
        ("4 of (a, b)", "does not fit a list of 2"),
        ("a +", "ends too early"),
    ],
)
def test_faults_are_placed(folder, text, cause):
    assert cause in folder.refusal("f.txt", text)


def test_a_typed_formula_may_use_the_projects_parameters():
    project = Project(parameters={"lam": 0.5}, diagrams=(drawn("in>A>out"),))
    joined, _, findings = previewed_formula("a + b", "System", ImportOptions(into=project, rate="lam"))
    assert findings.diagram == "System 2"
    assert measure(joined, "mttf", diagram="System 2") == pytest.approx(3)


def test_letters_that_may_be_a_product_get_a_note(folder):
    assert folder.read("f.txt", "AB + CPU").findings.notes == ["Each of 'AB' is one part. For a series, write A B."]
