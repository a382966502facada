import re
from contextlib import suppress
from xml.etree.ElementTree import fromstring

import pytest

from relgui.core.latex import text_latex
from relgui.render.formulas.boxes import SIZE
from relgui.render.formulas.layout import OutOfTimeError, Typesetter, formula_svg

pytestmark = pytest.mark.usefixtures("qapp")


def lay_out(latex, width):
    return Typesetter(latex).lay_out(width)


def long_sum(first, terms):
    return "R = " + " + ".join(rf"{first + count} e^{{-{count} \lambda t}}" for count in range(terms))


def test_a_long_sum_and_a_long_fraction_are_broken_to_the_width():
    for latex in (long_sum(1, 20), rf"\frac{{{long_sum(1, 20)}}}{{\left({long_sum(1, 20)}\right)^{{2}}}}"):
        wide, narrow = lay_out(latex, 1e6), lay_out(latex, 400)
        assert narrow.width <= 400 < wide.width
        assert narrow.height > 2 * wide.height


def test_work_that_runs_out_of_time_is_kept_for_the_next_try():
    latex, tries, box = long_sum(1000, 10), 0, None
    typesetter = Typesetter(latex)
    while box is None and (tries := tries + 1) < 200:
        with suppress(OutOfTimeError):
            box = typesetter.lay_out(600, seconds=0)
    assert tries > 5
    assert box == lay_out(latex, 600)


def test_a_coefficient_stays_with_its_factor_and_lines_start_with_a_sign():
    term = r"\frac{1}{2} \cdot 3^{t} (1 - p) e^{-t}"
    inner = long_sum(1, 8).removeprefix("R = ")
    lines = Typesetter(rf"R = {term} + {term} - 12 \left({inner}\right) + {term}").lines(20 * SIZE)
    bare = [re.sub(r"\\phantom\{R\}|\\q?quad|\s", "", line) for line in lines]
    assert len(bare) > 3
    assert all(line[0] in "+-" for line in bare[1:])
    assert sum(line.count(term.replace(" ", "")) for line in bare) == 3
    assert any(r"-12\Bigl(1e" in line for line in bare)


def test_a_long_product_breaks_between_its_brackets_and_never_before_an_argument():
    lines = Typesetter("R = " + "".join(f"(1 - R_{{{n}}}(t)) P_{{{n}}}(t)" for n in range(9))).lines(20 * SIZE)
    assert len(lines) > 2
    assert all(re.search(r"\\cdot (\(1|P)", line) and line.count("(") == line.count(")") for line in lines[1:])


def test_a_long_fraction_of_fractions_is_not_stacked():
    half = " + ".join(rf"\frac{{a}}{{{n} + b}}" for n in range(12))
    lines = Typesetter(rf"h = \frac{{{half}}}{{{half}}}").lines(20 * SIZE)
    assert "gathered" not in "".join(lines)
    assert lines[-1].endswith("]^{-1}")


@pytest.mark.parametrize("latex", ["x + " * 100_000, "(" * 5000, r"\frac{" * 5000, text_latex("x" * 50_000)], ids=len)
def test_a_huge_formula_is_cut_short(latex):
    lines = Typesetter(latex).lines(2000)
    assert "too long to show" in lines[-1]
    assert sum(map(len, lines)) < 50_000


def test_deep_nesting_is_cut_into_pieces():
    latex = "x"
    for _ in range(30):
        latex = rf"\left(1 - \frac{{{latex}}}{{2}}\right)"
    assert lay_out(latex, 5000).height > 30 * 20


@pytest.mark.parametrize("latex", [r"\frac{a}{", "}}", r"\nosuch^", f"R_{{{text_latex('<b>&泵 مضخة')}}}"])
def test_anything_gives_well_formed_outlines(latex):
    tags = {element.tag.partition("}")[2] for element in fromstring(formula_svg(latex)).iter()}
    assert "path" in tags
    assert tags <= {"svg", "g", "path", "rect"}
