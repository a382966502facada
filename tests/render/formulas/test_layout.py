from xml.etree.ElementTree import fromstring

import pytest

from relgui.core.latex import text_latex
from relgui.render.formulas.boxes import outline
from relgui.render.formulas.layout import OutOfTimeError, formula_svg, lay_out

pytestmark = pytest.mark.usefixtures("qapp")


def long_sum(first, terms):
    return "R = " + " + ".join(rf"{first + count} e^{{-{count} \lambda t}}" for count in range(terms))


def test_a_long_sum_and_a_long_fraction_are_broken_to_the_width():
    for latex in (long_sum(1, 20), rf"\frac{{{long_sum(1, 20)}}}{{\left({long_sum(1, 20)}\right)^{{2}}}}"):
        wide, narrow = lay_out(latex, 1e6), lay_out(latex, 400)
        assert narrow.width <= 400 < wide.width
        assert narrow.height > 2 * wide.height


def test_work_that_runs_out_of_time_is_kept_for_the_next_try():
    latex = long_sum(1000, 10)
    for tries in range(40):  # noqa: B007
        before = outline.cache_info().misses
        try:
            lay_out(latex, 600, seconds=0)
            break
        except OutOfTimeError:
            assert outline.cache_info().misses == before + 1
    assert 5 < tries < 39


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
