import random
from itertools import combinations

import pytest

from relgui.core.problems import InputError
from relgui.drawing.boxes import box_of, meet
from relgui.kinds.blocks.edits.redundancy import add_redundancy, blocks_among
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn, failures, node, wiring, works

MESH = "in>A>C>V1>out in>B>C B>D>V1 A>E>V1"


def multiplied(diagram, keys, style, counts):
    edited = add_redundancy(Project(diagrams=(diagram,)), diagram, keys, style, counts).diagram("System")
    assert not [(a.id, b.id) for a, b in combinations(edited.nodes, 2) if meet(box_of(a), box_of(b))]
    return edited


def unit(block, index):
    return block if index == 1 else f"{block} {index}"


def some_failures(diagram):
    chance, blocks = random.Random(0), [each.id for each in diagram.nodes if each.type == "block"]
    return [{each for each in blocks if chance.random() < 0.4} for _ in range(150)]


@pytest.mark.parametrize(("style", "need"), [("active", 1), ("standby", 1), ("vote", 2)])
@pytest.mark.parametrize("text", ["in>A>B>out", BRIDGE, MESH, "in=A=J1=B=out in=C=J1"])
def test_copies_of_the_whole_work_when_enough_of_them_do(text, style, need):
    before = drawn(text)
    after = multiplied(before, (), style, 3)
    for failed in some_failures(after):
        working = sum(works(before, {each for each in "ABCDE" if unit(each, index) in failed}) for index in (1, 2, 3))
        assert works(after, failed) == (working >= need)


@pytest.mark.parametrize(("style", "need"), [("active", 1), ("standby", 1), ("vote", 2)])
@pytest.mark.parametrize("blocks", ["ABCDE", "C", "BD"])
def test_each_block_stands_while_enough_of_its_copies_do(blocks, style, need):
    before = drawn(MESH)
    after = multiplied(before, set(blocks), style, dict.fromkeys(blocks, 3))
    for failed in some_failures(after):
        lost = {each for each in blocks if sum(unit(each, index) not in failed for index in (1, 2, 3)) < need}
        assert works(after, failed) == works(before, failed - set(blocks) | lost)


def test_each_block_has_its_own_count():
    after = multiplied(drawn("in>A>B>C>out"), (), "active", {"A": 3, "B": 1, "C": 2})
    assert {each.id for each in after.nodes if each.type == "block"} == {"A", "A 2", "A 3", "B", "C", "C 2"}


def test_the_original_runs_first_and_the_rest_of_the_drawing_stays():
    before = drawn("in>A>B>C>out")
    after = multiplied(before, {"B", "C"}, "standby", 2)
    assert node(after, "SW1").order == ("C", "C 2")
    assert wiring(after) == {"in>A", "A>B", "B>C", "C>SW1", "A>B 2", "B 2>C 2", "C 2>SW1", "SW1>out"}
    assert node(after, "A").at == node(before, "A").at


def test_a_two_way_or_repeated_block_holds_its_copies():
    bridge = node(multiplied(drawn(BRIDGE), {"E"}, "vote", 3), "E")
    assert (bridge.copies, bridge.need) == (3, 2)
    twice = drawn("in>A>B>out in>C>D>out", D={"life": None, "same_as": "A"})
    assert [each.id for each in blocks_among(twice, {"D", "A"})] == ["A"]
    project = add_redundancy(Project(diagrams=(twice,)), twice, {"D"}, "standby", 2)
    inner = project.diagram(node(project.diagram("System"), "A").diagram)
    assert node(inner, "SW1").order == ("A", "A 2")


def test_a_part_that_is_also_drawn_outside_the_selection_stays_one_part():
    before = drawn("in>A>B>out in>C>D>out", D={"life": None, "same_as": "A"})
    after = multiplied(before, {"A", "B"}, "active", 2)
    assert all(not works(after, failed) for failed in failures(after) if "A" in failed)
    with pytest.raises(InputError, match="Block 'A' is also drawn outside"):
        multiplied(before, {"A", "B"}, "standby", 2)


@pytest.mark.parametrize(
    ("style", "count", "message"), [("active", 1, "above 1"), ("vote", 4, "odd"), ("active", 9999, "more than")]
)
def test_senseless_counts_are_refused(style, count, message):
    with pytest.raises(InputError, match=message):
        multiplied(drawn("in>A>B>out"), (), style, count)
