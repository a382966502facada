import re
from pathlib import Path

import pytest

from relgui.analysis.measures.table import MEASURES
from relgui.analysis.solve import solve
from relgui.files.rel_reader import parse_project
from relgui.laws.table import LAWS
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.diagram import Note
from relgui.model.markov import MarkovGraph, State

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_every_path_in_the_architecture_exists():
    paths = re.findall(r"`([a-z]+/[\w./]*)`", page("architecture.md"))
    assert paths and [path for path in paths if not ((ROOT / path).exists() or (ROOT / "relgui" / path).exists())] == []


def test_every_measure_is_listed():
    assert [name for name in MEASURES if f"`{name}`" not in page("command-line.md")] == []


def test_every_key_and_law_is_listed():
    keys = [key for record in (BlockDiagram, MarkovGraph, Node, State, Note) for key in record.__struct_encode_fields__]
    assert {key for key in (*keys, *LAWS) if f"`{key}`" not in page("format.md")} == {"pinned", "shown"}


def test_the_format_page_shows_a_project_that_solves():
    project = parse_project(re.search(r"```json\n(.*?)```", page("format.md"), re.DOTALL)[1])
    assert solve(project)["mttf"] == pytest.approx(5 / (6 * 40e-6))
