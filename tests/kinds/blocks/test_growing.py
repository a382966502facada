import random
from itertools import combinations

import pytest
from msgspec.structs import replace

from relgui.drawing.boxes import box_of, meet
from relgui.files.opening import with_all_positions
from relgui.files.rel_reader import parse_project
from relgui.files.rel_writer import project_text, version_of
from relgui.kinds.placing import laid_out, with_room
from relgui.model.block_text import block_text
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn

WORDS = ["Pump", "Hauptkühlmittelpumpenmotor", "of", "train", "A", "emergency", "XV-1042B", "W" * 40]
SHAPES = [BRIDGE, "in>A>B>C>out", "in>A>V>D>out in>B>V in>C>V", "in>A>C>SW>out in>B>D>SW", "in>A>out in>B>out in>C>out"]


def named(diagram, seed):
    """As an older release saved it: with long names on blocks that stand at the usual distances."""
    draw = random.Random(seed)
    labels = (" ".join(draw.choices(WORDS, k=draw.randint(1, 9))) for _ in diagram.nodes)
    return diagram.with_items(replace(each, label=next(labels)) for each in diagram.nodes)


def overlaps(diagram):
    return [(a.id, b.id) for a, b in combinations(diagram.nodes, 2) if meet(box_of(a), box_of(b))]


def order(diagram):
    return [[(p > q) - (p < q) for p, q in zip(a.at, b.at, strict=True)] for a, b in combinations(diagram.nodes, 2)]


@pytest.mark.parametrize("shape", SHAPES)
def test_an_older_file_opens_without_overlaps_and_keeps_its_rows_and_columns(shape):
    for seed in range(12):
        old = named(drawn(shape), seed)
        project = with_all_positions(parse_project(project_text(Project(diagrams=(old,)))))
        opened = project.diagram()
        assert not overlaps(opened)
        assert order(opened) == order(old)
        assert with_room(opened) is opened
        assert version_of(project) == 1
        assert not overlaps(laid_out(old))


def test_short_names_move_nothing():
    diagram = drawn(BRIDGE, A={"label": "Feed water pump A"})
    assert with_room(diagram) is diagram
    assert {each.size for each in diagram.nodes if each.type == "block"} == {(120, 64)}


def test_lines_hold_every_word_whole():
    for node in (node for seed in range(30) for node in named(drawn(BRIDGE), seed).nodes if len(node.name) <= 200):
        assert " ".join(block_text(node.name, node.id, ()).name) == node.name


def test_names_beyond_the_limit_stay_distinct():
    assert len({block_text(f"{'pump ' * 30}{n} {'seal ' * 30}", f"B{n}", ()).name for n in range(12)}) == 12
