import random
from itertools import combinations

import pytest

from relgui.core.problems import InputError
from relgui.drawing.boxes import box_of, meet
from relgui.kinds.blocks.edits.adding import new_block_diagram
from relgui.kinds.blocks.edits.composing import add_bridge, add_in_parallel, add_in_series, add_input, insert_on_links
from relgui.kinds.blocks.edits.draft import Draft
from relgui.kinds.blocks.edits.spans import span_of
from relgui.model.blocks import Node
from relgui.model.diagram import keyed
from tests.drawings import BRIDGE, drawn, failures, node, same_logic, wiring, works

NEW = Node("N", "block")


def assert_nothing_overlaps(diagram):
    assert not [(a.id, b.id) for a, b in combinations(diagram.nodes, 2) if meet(box_of(a), box_of(b))]


def random_drawing(seed):
    chance = random.Random(seed)
    ids = ["in", *chance.sample(["A", "B", "C", "D", "E", "J1", "J2", "V1"], 6), "out"]
    pairs = {(chance.choice(ids[max(0, i - 3) : i]), ids[i]) for i in range(1, 8)}
    pairs |= {(ids[i], chance.choice(ids[i + 1 : i + 4])) for i in range(7)}
    signs = {pair: "=" if "V1" not in pair and chance.random() < 0.2 else ">" for pair in sorted(pairs)}
    return drawn(" ".join(sign.join(pair) for pair, sign in signs.items()))


@pytest.mark.parametrize("seed", range(60))
def test_a_block_added_to_one_block_is_and_or_or_with_it(seed):
    before = random_drawing(seed)
    for block in (each.id for each in before.nodes if each.type == "block"):
        series, parallel = add_in_series(before, {block}, NEW), add_in_parallel(before, {block}, NEW)
        for failed in failures(series):
            either, both = bool(failed & {block, "N"}), failed >= {block, "N"}
            assert works(series, failed) == works(before, failed - {block} | ({block} if either else set()))
            assert works(parallel, failed) == works(before, failed - {block} | ({block} if both else set()))
        assert_nothing_overlaps(series)
        assert_nothing_overlaps(parallel)


@pytest.mark.parametrize("seed", range(40))
def test_a_block_added_to_a_span_changes_nothing_while_it_is_neutral(seed):
    before = random_drawing(seed)
    for pair in combinations([each.id for each in before.nodes if each.type == "block"], 2):
        try:
            inside = set(span_of(Draft(before), pair).inside)
        except InputError:
            continue
        series, parallel = add_in_series(before, pair, NEW), add_in_parallel(before, pair, NEW)
        for failed in failures(before):
            assert works(series, failed) == works(parallel, failed | {"N"}) == works(before, failed)
            assert works(series, failed | {"N"}) == works(before, failed | inside)
            assert works(parallel, failed) >= works(before, failed - inside)


@pytest.mark.parametrize("seed", range(30))
def test_a_block_put_into_a_link_stands_for_that_link(seed):
    before = random_drawing(seed)
    for key, link in keyed(before.links).items():
        after = insert_on_links(before, [key], NEW)
        cut = drawn(" ".join(wiring(before) - {f"{key[0]}{'=' if link.two_way else '>'}{key[1]}"}))
        for failed in failures(before):
            assert works(after, failed) == works(before, failed)
            assert works(after, failed | {"N"}) == works(cut, failed)
        assert_nothing_overlaps(after)


def test_room_is_made_only_when_it_is_lacking():
    first = insert_on_links(new_block_diagram("D"), [("in", "out", 0)], Node("A", "block", at=(203, 9)))
    assert [each.at for each in first.nodes] == [(0, 0), (200, 0), (540, 0)]
    third = add_in_series(add_in_series(first, {"A"}, Node("B", "block")), {"A"}, NEW)
    assert {each.id: each.at[0] for each in third.nodes} == {"in": 0, "A": 200, "N": 380, "B": 560, "out": 720}


def test_a_branch_keeps_its_place_in_the_order_of_a_switch():
    standby = drawn("in>A>SW>out in>B>SW")
    assert node(add_in_series(standby, {"A"}, NEW), "SW").order == ("N", "B")
    assert node(insert_on_links(standby, [("A", "SW", 0)], NEW), "SW").order == ("N", "B")
    assert node(add_in_parallel(standby, {"A"}, NEW), "SW").order == ("J1", "B")
    assert node(add_input(standby, "SW", NEW), "SW").order == ("A", "B", "N")


def test_a_further_input_starts_where_the_other_branches_do():
    after = add_input(drawn("in>P>A>B>V>out P>C>D>V"), "V", NEW)
    assert {"P>N", "N>V"} <= wiring(after)
    assert_nothing_overlaps(after)


def test_a_selected_voter_stands_for_its_whole_group():
    after = add_in_parallel(drawn("in>A>V>out in>B>V in>C>V"), {"V"}, NEW)
    assert same_logic(after, drawn("in>A>V>out in>B>V in>C>V in>N>out"))


def test_a_whole_bridge_is_a_span_without_selecting_its_junctions():
    span = span_of(Draft(drawn(BRIDGE)), set("ABCDE"))
    assert (span.before, span.entries, span.exits, span.after) == (("in",), ("A", "B"), ("C", "D"), ("out",))


@pytest.mark.parametrize(
    ("text", "chosen", "cause"),
    [
        ("in>A>B>C>out", "AC", "different places"),
        ("in>A>V>out in>B>V in>C>V", "AB", "separate inputs"),
        ("in>A>out", "", "Select"),
    ],
)
def test_a_selection_without_one_way_in_and_out_is_refused(text, chosen, cause):
    with pytest.raises(InputError, match=cause):
        add_in_parallel(drawn(text), set(chosen), NEW)


@pytest.mark.parametrize("places", [("A", "B"), (("A", "C", 0), ("B", "D", 0))])
def test_a_bridge_stands_upright_between_two_new_junctions(places):
    after = add_bridge(drawn("in>A>C>out in>B>D>out"), *places, Node("E", "block"))
    assert same_logic(after, drawn(BRIDGE))
    assert len({node(after, each).at[0] for each in ("J1", "E", "J2")}) == 1
    assert_nothing_overlaps(after)


def test_a_voter_cannot_stand_in_a_two_way_link():
    with pytest.raises(InputError, match="one-way"):
        insert_on_links(drawn(BRIDGE), [("J1", "E", 0)], Node("V", "voter"))
