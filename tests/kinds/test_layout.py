import random
from itertools import combinations, pairwise

import pytest
from msgspec.structs import replace

from relgui.drawing.geometry import GRID
from relgui.kinds.blocks.layout.maps import map_positions
from relgui.kinds.markov.kind import MOST_DRAWN_STATES
from relgui.kinds.placing import laid_out, with_positions
from relgui.model.blocks import Link, Node
from relgui.model.diagram import Note
from relgui.model.markov import MarkovGraph, State, Transition
from tests.drawings import BRIDGE, drawn
from tests.logic.structures import random_structure


def places(diagram):
    return {vertex.id: vertex.at for vertex in diagram.vertices}


def check_tidy(diagram):
    assert all(coordinate % GRID == 0 for at in places(diagram).values() for coordinate in at)
    for a, b in combinations(diagram.vertices, 2):
        assert any(abs(a.at[axis] - b.at[axis]) > (a.size[axis] + b.size[axis]) / 2 for axis in (0, 1))


def chain(*pairs):
    ids = dict.fromkeys(end for pair in pairs for end in pair)
    states = tuple(State(id, initial=int(not index)) for index, id in enumerate(ids))
    return with_positions(MarkovGraph("G", states=states, transitions=tuple(Transition(*pair, 1) for pair in pairs)))


@pytest.mark.parametrize("seed", range(60))
def test_nothing_overlaps_and_links_without_loops_run_rightwards(seed):
    structure = random_structure(random.Random(seed), parts=12, loops=bool(seed % 2))
    names = {
        id: id if id in ("in", "out") else f"{'V' if need > 1 else 'B' if part else 'J'}{id}"
        for id, part, need in structure.vertices
    }
    diagram = drawn(" ".join(f"{names[a]}{'=' if both else '>'}{names[b]}" for a, b, both in structure.arcs))
    check_tidy(diagram)
    if not seed % 2:
        at = places(diagram)
        assert all(at[link.source][0] <= at[link.target][0] for link in diagram.links)


def test_a_bridge_looks_like_a_textbooks():
    at = places(drawn(BRIDGE))
    assert at["J1"][0] == at["E"][0] == at["J2"][0]
    assert at["A"][1] == at["J1"][1] == at["C"][1] == -at["B"][1] == -at["D"][1] < 0
    assert at["in"][1] == at["E"][1] == at["out"][1] == 0


def test_a_switchs_branches_lie_in_its_order():
    at = places(drawn("in>A>SW>out in>B>SW in>C>SW", SW={"order": ("C", "A", "B")}))
    assert at["C"][1] < at["A"][1] < at["B"][1]


def test_a_grid_is_drawn_as_one():
    steps = [((x, y), (x + dx, y + dy)) for x in range(4) for y in range(3) for dx, dy in ((1, 0), (0, 1))]
    links = [f"J{a}{b}=B{a}{b}{c}{d}=J{c}{d}" for (a, b), (c, d) in steps if c < 4 and d < 3]
    at = places(drawn(f"in>J00 J32>out {' '.join(links)}"))
    assert [len({point[axis] for id, point in at.items() if id[0] == "J"}) for axis in (0, 1)] == [4, 3]


def test_neither_length_nor_depth_needs_recursion():
    series = places(drawn(">".join(["in", *(f"B{n}" for n in range(3000)), "out"])))
    assert {y for _, y in series.values()} == {0}
    nested = drawn(" ".join(["in>A0 A1200>out", *(f"A{n}>A{n + 1} A{n}>B{n}>out" for n in range(1200))]))
    assert len(set(places(nested).values())) == len(nested.nodes)


def test_only_what_lacks_a_place_is_placed():
    diagram = drawn("in>A>out")
    assert with_positions(diagram) is diagram
    grown = with_positions(
        replace(
            diagram,
            nodes=(*diagram.nodes, Node("B", "block")),
            links=(*diagram.links, Link("in", "B"), Link("B", "out")),
        )
    )
    assert grown.nodes[:3] == diagram.nodes
    check_tidy(grown)


def test_laying_out_afresh_drops_bends_and_moves_notes_aside():
    diagram = drawn("in>A>out")
    messy = replace(
        diagram,
        nodes=tuple(replace(node, at=(7.0, 7.0)) for node in diagram.nodes),
        links=tuple(replace(link, bends=((1.0, 1.0),)) for link in diagram.links),
        notes=(Note("n", "In the way"),),
    )
    tidy = laid_out(messy)
    assert replace(tidy, notes=()) == diagram
    assert tidy.notes[0].at[1] > 64


def test_a_queue_is_one_row_even_if_two_jobs_can_leave_at_once():
    at = places(chain(*pairwise("abcde"), *pairwise("edcba"), "ca", "db", "ec"))
    assert {y for _, y in at.values()} == {0}
    assert sorted(at, key=at.get) == list("abcde")


def test_two_components_form_a_diamond():
    graph = chain("ab", "ac", "bd", "cd")
    at = places(graph)
    check_tidy(graph)
    assert at["a"][0] < at["b"][0] == at["c"][0] < at["d"][0]


def test_a_graph_that_is_too_large_to_draw_is_left_alone():
    graph = MarkovGraph("G", states=tuple(State(str(n)) for n in range(MOST_DRAWN_STATES + 1)))
    assert with_positions(graph) is graph


def test_a_crowded_map_gives_everything_a_place_of_its_own():
    chance, sites = random.Random(1), [f"s{n}" for n in range(40)]
    points = {site: (chance.choice([0.0, 0.001, 50.0]), 3.0) for site in sites[:30]}
    spans = [(f"b{n}", *chance.sample(sites, 2)) for n in range(60)]
    assert len(set(map_positions(sites, points, spans).values())) == 100
