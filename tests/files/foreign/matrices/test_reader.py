import pytest

from tests.files.samples import measure

# From the first state, the third is reached in 4 steps on average.
WRITTEN = {
    "write.csv": ('"","V1","V2","V3"\n"1",0.333,0.333,0.333\n"2",0.167,0.667,0.167\n"3",0,0,1\n', "3"),
    "write.csv2": ('"";"A";"B";"C"\n"1";0,333;0,333;0,333\n"2";0,167;0,667;0,167\n"3";0;0;1\n', "C"),
    "write.table": ('"A" "B b" "C"\n"A" 0.333 0.333 0.333\n"B b" 0.167 0.667 0.167\n"C" 0 0 1\n', "C"),
    "write.table with tabs": ("A\tB.b\tC\nA\t0.333\t0.333\t0.333\nB b\t0.167\t0.667\t0.167\nC\t0\t0\t1\n", "C"),
    "R print": (
        "      [,1]  [,2]  [,3]\n[1,] 0.333 0.333 0.333\n[2,] 0.167 0.667 0.167\n[3,] 0.000 0.000 1.000\n",
        "3",
    ),
    "wrapped": (
        "      A     B\nA 0.333 0.333\nB 0.167 0.667\nC 0.000 0.000\n      C\nA 0.333\nB 0.167\nC 1.000\n",
        "C",
    ),
    "to_string": (
        "to       As new  In repair  State 3\nfrom\nAs new    0.333      0.333    0.333\n"
        "In repair 0.167      0.667    0.167\nState 3     NaN        NaN    1.000\n",
        "State 3",
    ),
    "crosstab": (
        "from,Dead,Good,Worn\nGood,0.333,0.333,0.333\nWorn,0.167,0.167,0.667\nAll,0.222,0.222,0.556\n",
        "Dead",
    ),
    "crosstab of codes": ("row_0,1.0,2.0,5.0\n1,0.3333,0.3333,0.3333\n2,0.1667,0.6667,0.1667\n", "5.0"),
    "savetxt": ("# A B C\n3.33e-01 3.33e-01 3.33e-01\n1.67e-01 6.67e-01 1.67e-01\n0.00e+00 0.00e+00 1.00e+00\n", "C"),
    "NumPy print": ("[[0.333 0.333\n  0.333]\n [0.167 0.667 0.167]\n [0.    0.    1.   ]]\n", "2"),
    "NumPy repr": ("array([[-0.667,  0.333,  0.333],\n       [ 0.167, -0.333,  0.167]])\n", "2"),
    "zeros for the last row": ("0.333,0.333,0.333\n0.167,0.667,0.167\n0,0,0\n", "2"),
    "names like headings": (",Fit,R,D\nFit,0.333,0.333,0.333\nR,0.167,0.667,0.167\nD,0,0,1\n", "D"),
}


@pytest.mark.parametrize("suffix", [".txt", ".csv"])
@pytest.mark.parametrize("writer", WRITTEN)
def test_a_rounded_matrix_as_programs_write_it(folder, writer, suffix):
    text, down = WRITTEN[writer]
    imported = folder.read(f"m{suffix}", text, down=down)
    assert measure(imported.project, "mttf") == pytest.approx(4, rel=2e-3)
    assert any("scaled" in note or "rounded" in note for note in imported.notes)


def test_rounded_probabilities_without_a_diagonal_are_not_taken_for_rates(folder):
    text = "0,0.333,0.333,0.333\n1,0,0,0\n1,0,0,0\n1,0,0,0\n"
    assert folder.read("m.csv", text).project.diagram().time == "discrete"


def test_a_bare_matrix_may_have_dashes_for_its_diagonal(folder):
    assert len(folder.read("m.csv", "-,1,2\n1,-,3\n2,1,-\n").project.diagram().states) == 3


@pytest.mark.parametrize("text", ["Failure rates per year,,\n,A,B\nA,0,2\nB,9,0\n", "# rates (1/yr)\n0 2\n9 0\n"])
def test_a_title_gives_the_rates_their_unit(folder, text):
    imported = folder.read("m.csv", text, up="A" if "A" in text else "0")
    assert measure(imported.project, "mttf") == pytest.approx(4380)


@pytest.mark.parametrize(
    ("text", "option", "settled", "mttf"),
    [
        ("from,A,B,All\nA,3,1,4\nAll,3,1,4\n", "--time discrete", {"time": "discrete"}, 4),
        (",A,B\nA,87.5,12.5\nB,0,100\n", "--time discrete", {"time": "discrete"}, 8),
        (",A,B\nA,0,0.98\nB,1,0\n", "--time continuous", {"time": "continuous"}, 1 / 0.98),
        (",A,B\nA,0,2\n", "--down", {}, 0.5),
        (",A,B,Status\nA,0,2,up\nB,3,0,down\n", "--down", {}, 0.5),
        (",B,C\nA,0.5,0.5\nC,0.25,0.75\n", "--initial", {"initial": "A"}, 3),
    ],
)
def test_an_open_question_names_the_option_that_settles_it(folder, text, option, settled, mttf):
    assert option in folder.refusal("m.csv", text)
    assert measure(folder.read("m.csv", text, down="B", **settled).project, "mttf") == pytest.approx(mttf)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.999 0 0\n0 0.5 0.5\n0 0 1\n", "sums to 0.999, not 1"),
        ("0.33 0.33 0.33\n0 0.5 0.5\n0 0 1\n", "sums to 0.99, not 1"),
        ("-0.003 0.001 0.001\n0 0 0\n0 0 0\n", "sums to -0.001, not 0"),
        ("[[0.5 ... 0.5]\n ...\n [0. ... 1.]]", "parts left out"),
        ("  A B x\nA 0.5 0.5\nB 0 1\n", "The headings may be shifted"),
        ("0 NA\n2 0\n3 0 1\n", "line 3 has 3 numbers"),
        ("# rates times 10^-3\n0 2\n9 0\n", "the unit in '# rates times 10^-3' is not understood"),
    ],
)
def test_what_rounding_or_printing_cannot_explain_is_refused(folder, text, cause):
    assert cause in folder.refusal("m.txt", text)


def test_a_formula_in_square_brackets_is_no_array(folder):
    assert folder.read("f.txt", "[[a + b] [c + d]]").findings.kind == "formula"


def test_the_fence_of_a_markdown_block_is_no_state(folder):
    graph = folder.read("m.csv", "```csv\n,Up,Down\nUp,-1,1\nDown,2,-2\n```\n").project.diagram()
    assert [state.id for state in graph.states] == ["Up", "Down"]
