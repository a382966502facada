import re
import shutil
import subprocess

import pytest
from msgspec.structs import replace

import relgui
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn

pytestmark = pytest.mark.usefixtures("qapp")
NAMES = [r"\input{x} $a$ 5% & #1", "[a]_b^c~ <b>*d* `e` | --", "λΩ žé Насос 泵 \x01", r"\end{document} $$"]


def awkward():
    nodes = {
        id: {"label": name, "life": Law("exponential", rate=id.lower())} for id, name in zip("ABCD", NAMES, strict=True)
    }
    diagram = drawn(BRIDGE, E={"life": Law("exponential", rate="a")}, **nodes)
    return Project(title=NAMES[0], parameters=dict.fromkeys("abcd"), diagrams=(replace(diagram, name=NAMES[1]),))


def in_letters(wiring="in>A>out in>B>out"):
    law = {"life": Law("exponential", rate="a")}
    return Project(parameters={"a": None}, diagrams=(drawn(wiring, A=law, B=law),))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_nothing_runs_off_the_page(tmp_path):
    relgui.export(awkward(), tmp_path / "my work.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "my work.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout


def test_names_stay_text_in_markdown(tmp_path):
    relgui.export(awkward(), tmp_path / "out.md")
    text = (tmp_path / "out.md").read_text("utf-8").replace(r"<span>\$</span>", r"\$")
    assert text.startswith("# &#92;input{x} \\$a\\$ 5% &#38; \\#1\n")
    assert not re.search(r"<|\\input|\\end\{document|(?<!\\)[`*]", text)
    assert all(line == "$$" for line in text.splitlines() if "$$" in line)
    assert "Насос 泵" in text
    figures = re.findall(r"!\[.*\]\((.*)\)", text)
    assert len(figures) > 2
    assert sorted(figures) == sorted(path.name for path in tmp_path.glob("*.png"))


@pytest.mark.parametrize("name", ["out.html", "out.md", "out.tex"])
def test_a_report_in_letters_has_the_working_and_no_number(tmp_path, name):
    relgui.export(in_letters(), tmp_path / name, at=[1, 2])
    text = re.sub(
        r'src="[^"]*"|relgui \S*|<style>.*</style>|p\{.*?\}|^.*begin.document',
        "",
        (tmp_path / name).read_text("utf-8"),
        flags=re.S,
    )
    assert len(re.findall("Numbers need a value for (?:'|&#x27;)a", text)) == 1
    assert all(title in text for title in ("Inputs", "Steps", "Formulas", "MTTF"))
    assert not re.search(r"[0-9]\.[0-9]{3}", text)


def test_letters_allow_pictures_and_pages_but_no_plot_or_table(tmp_path):
    for name in ("out.pdf", "out.png", "out.svg"):
        relgui.export(in_letters(), tmp_path / name)
    for name, options in (("plot.png", {"plot": "reliability"}), ("a.csv", {}), ("b.csv", {"summary": True})):
        with pytest.raises(relgui.InputError, match="a value for 'a'"):
            relgui.export(in_letters(), tmp_path / name, **options)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.pdf", "out.png", "out.svg"]


def test_a_failed_export_changes_no_file_and_a_shorter_one_leaves_no_old_drawing(tmp_path):
    def files():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}

    relgui.export(in_letters("in>A>B>C>out in>D>out"), tmp_path / "out.md")
    (second := tmp_path / "out-figure-2.png").rename(tmp_path / "aside")
    second.mkdir()
    before = files()
    with pytest.raises(relgui.InputError, match="No file was changed"):
        relgui.export(in_letters(), tmp_path / "out.md")
    assert files() == before
    second.rmdir()
    (tmp_path / "aside").rename(second)
    relgui.export(in_letters(), tmp_path / "out.md")
    assert "out-figure-3.png" in before.keys() - files().keys()
