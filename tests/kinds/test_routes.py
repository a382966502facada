import math
import random
from itertools import combinations, pairwise

import pytest

from relgui.drawing.boxes import BoxIndex, box_at, box_between, box_of, grown, meet
from relgui.edits.arranging import move_items
from relgui.kinds.blocks.routing.links import LinkRouter
from relgui.kinds.markov.routing.arrows import ArrowRouter
from relgui.kinds.markov.routing.curves import RADIUS, points_on
from relgui.model.markov import State, Transition
from tests.drawings import BRIDGE, drawn, node

DIAGRAMS = [
    BRIDGE,
    "in>A>B>C>out in>C A>out",
    "in>A>B>C>out C>A",
    "in>A>V>out in>B>V in>C>V in>D>V",
    "in>A>SW>out in>B>C>SW in>D>SW",
    "in>A>J>C>out in>B>J>D>out",
]


def routed(router, vertices, edges, **how):
    return {key: router.route(key) for key in router.follow(vertices, edges, **how).edges}


def crossed_nodes(diagram, routes):
    stretches = [box_between(*pair) for route in routes.values() for pair in pairwise(route.points)]
    return {node.id for node in diagram.nodes if any(meet(grown(box_of(node), -4), each) for each in stretches)}


@pytest.mark.parametrize("text", DIAGRAMS)
def test_links_run_at_right_angles_and_around_nodes(text):
    diagram = drawn(text)
    routes = routed(LinkRouter(), diagram.nodes, diagram.links)
    assert len(routes) == len(diagram.links)
    assert all(a[0] == b[0] or a[1] == b[1] for route in routes.values() for a, b in pairwise(route.points))
    assert not crossed_nodes(diagram, routes)


def test_a_link_gives_way_to_a_block_and_comes_back():
    clear = move_items(drawn("in>A>out in>B>out"), ["out"], (600, 0))
    router = LinkRouter()
    before = routed(router, clear.nodes, clear.links)
    (x, y), (_, level) = (router.centre(each) for each in "BA")
    blocked = move_items(clear, "B", (300, level - y))
    during = before | routed(router, blocked.nodes, blocked.links)
    assert router.centre("B") == (x + 300, level) and not crossed_nodes(blocked, during)
    assert during | routed(router, clear.nodes, clear.links) == before


def test_a_move_routes_only_what_it_touches():
    diagram = drawn("in>" + ">".join(f"B{number}" for number in range(50)) + ">out")
    router = LinkRouter()
    routed(router, diagram.nodes, diagram.links)
    moved = move_items(diagram, ["B20"], (0, 40))
    assert routed(router, moved.nodes, moved.links).keys() == {("B19", "B20", 0), ("B20", "B21", 0)}


def test_arrows_keep_clear_of_states_and_of_each_other():
    states = [State(name, at=(200 * index, 0)) for index, name in enumerate("ABC")]
    arrows = [Transition(*ends, rate=1) for ends in ("AB", "BA", "AB", "AC", "CA", "BB")]
    routes = routed(ArrowRouter("rate"), states, arrows)
    curves = [points_on(route.points, 20) for route in routes.values()]
    assert all(math.dist(point, state.at) > RADIUS - 1 for curve in curves for point in curve for state in states)
    assert all(math.dist(one[10], other[10]) > 20 for one, other in combinations(curves, 2))
    assert not any(meet(one.boxes[-1], other.boxes[-1]) for one, other in combinations(routes.values(), 2))


def test_a_long_rate_breaks_between_terms():
    router = ArrowRouter("rate")
    router.follow([State("A"), State("B")], [Transition("A", "B", "1.5e-3*(1-p)*q + p*q^2")])
    assert router.label(("A", "B", 0)).lines == ("1.5e-3(1-p)·q", "+ p·q²")


def test_the_index_finds_what_a_search_of_everything_finds():
    chance, index = random.Random(1), BoxIndex()

    def any_box():
        return box_at([chance.uniform(-3000, 3000) for _ in "xy"], *(10 ** chance.uniform(0, 5) for _ in "xy"))

    for turn in range(1, 401):
        index.put(chance.randrange(150), [any_box()])
        dropped = set(chance.sample(range(600), 1 if turn % 150 else 300))
        kept = {key: boxes for key, boxes in index.boxes.items() if key not in dropped}
        index.drop_all(dropped)
        assert index.boxes == kept
        region = any_box()
        assert dict(index.meeting(region)) == {key: box for key, (box,) in index.boxes.items() if meet(box, region)}


def test_a_block_close_to_the_sink_is_linked_without_a_loop():
    diagram = drawn("in>A>out")
    gap = node(diagram, "out").at[0] - node(diagram, "A").at[0]
    close = move_items(diagram, ["A"], (gap - 80, -60))
    assert len(routed(LinkRouter(), close.nodes, close.links)["A", "out", 0].points) == 3


def test_a_large_fan_keeps_its_routes_when_one_branch_goes():
    fan, router = drawn(" ".join(f"in>B{number}>V" for number in range(40)) + " V>out"), LinkRouter()
    routes = routed(router, fan.nodes, fan.links)
    nodes = [each for each in fan.nodes if each.id != "B3"]
    links = [link for link in fan.links if "B3" not in (link.source, link.target)]
    assert routed(router, nodes, links) == {}
    assert routed(LinkRouter(), nodes, links).items() <= routes.items()


def test_ports_follow_any_edits_as_if_found_afresh():
    chance, router = random.Random(1), LinkRouter()
    whole = drawn(" ".join(f"in>B{number}>V" for number in range(40)) + " V>A>SW>out V>C>SW")
    for _ in range(80):
        offset = (20 * chance.randint(-9, 9), 20 * chance.randint(-40, 40))
        whole = move_items(whole, [chance.choice(whole.nodes).id], offset)
        links = [link for link in whole.links if chance.random() > 0.01]
        routed(router, whole.nodes, links)
        afresh = LinkRouter()
        afresh.follow(whole.nodes, links)
        assert all(router.port(key, end) == afresh.port(key, end) for key in router.edges for end in (0, 1))


def test_a_link_whose_port_is_covered_still_avoids_other_blocks():
    diagram = move_items(drawn("in>A>out in>B>out in>C>out"), ["out"], (800, 0))
    x, y = node(diagram, "A").at
    for name, across in (("B", 60), ("C", 400)):
        at = node(diagram, name).at
        diagram = move_items(diagram, [name], (x + across - at[0], y - at[1]))
    diagram = move_items(diagram, ["out"], (0, y - node(diagram, "out").at[1]))
    route = routed(LinkRouter(), diagram.nodes, diagram.links)["A", "out", 0]
    assert crossed_nodes(diagram, {"A": route}) == {"B"}


def test_a_bundle_gives_way_only_where_a_drag_ends():
    fan, router = drawn(" ".join(f"in>B{number}>V" for number in range(90)) + " V>out"), LinkRouter()
    before = routed(router, fan.nodes, fan.links)
    on_the_bundle = move_items(fan, ["B40"], (node(fan, "V").at[0] - node(fan, "B40").at[0], 0))
    own = {("in", "B40", 0), ("B40", "V", 0)}
    passing = routed(router, on_the_bundle.nodes, on_the_bundle.links, passing=True)
    assert passing.keys() == own and crossed_nodes(on_the_bundle, before | passing) == {"B40"}
    dropped = routed(router, on_the_bundle.nodes, on_the_bundle.links)
    assert not crossed_nodes(on_the_bundle, before | passing | dropped)
    leaving = routed(router, fan.nodes, fan.links, passing=True)
    assert leaving.keys() == own
    assert before | dropped | leaving | routed(router, fan.nodes, fan.links) == before


def test_a_search_cut_short_in_passing_is_made_again_at_rest(monkeypatch):
    monkeypatch.setattr("relgui.kinds.blocks.routing.links._MOST_WIRES_CHECKED_IN_PASSING", 0)
    clear, router = move_items(drawn("in>A>out in>B>out"), ["out"], (600, 0)), LinkRouter()
    before = routed(router, clear.nodes, clear.links)
    blocked = move_items(clear, "B", (300, router.centre("A")[1] - router.centre("B")[1]))
    passing = before | routed(router, blocked.nodes, blocked.links, passing=True)
    assert crossed_nodes(blocked, passing)
    assert not crossed_nodes(blocked, passing | routed(router, blocked.nodes, blocked.links))
