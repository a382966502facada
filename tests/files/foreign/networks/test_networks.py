import math
import random
from itertools import combinations, product

import networkx as nx
import pytest

from relgui.core.problems import InputError
from relgui.files.importing import ImportOptions, previewed
from tests.files.samples import GML, GRAPHML, blocks, measure

ENDS = {"between": ("Köln", "Ulm")}


def reliability(imported):
    return measure(imported.project, "reliability", 0)


def connected_share(graph, start, end):
    edges = list(graph.edges(keys=True))
    kept = ([edge for edge, up in zip(edges, row, strict=True) if up] for row in product((0, 1), repeat=len(edges)))
    return sum(nx.has_path(nx.restricted_view(graph, [], lost), start, end) for lost in kept) / 2 ** len(edges)


@pytest.mark.parametrize("seed", range(8))
def test_networks_that_another_library_wrote_agree_with_enumeration(folder, seed):
    chance, graph = random.Random(seed), (nx.MultiDiGraph if seed % 2 else nx.MultiGraph)()
    nx.add_path(graph, "abcde")
    graph.add_edges_from(chance.choices("abcde", k=2) for _ in range(4))
    for site in "abde":
        graph.nodes[site].update(x=chance.random(), y=chance.random())
    texts = {"n.gml": "\n".join(nx.generate_gml(graph)), "n.graphml": "\n".join(nx.generate_graphml(graph))}
    for name, text in texts.items():
        imported = folder.read(name, text, between=("a", "e"), reliability=0.5)
        assert reliability(imported) == pytest.approx(connected_share(graph, "a", "e"))


def test_parallel_links_each_count_without_being_declared(folder):
    imported = folder.read("n.gml", GML, **ENDS, reliability=0.9)
    assert list(blocks(imported.project)) == ["Köln – Mainz", "Mainz – Köln", "Ulm – Mainz"]
    assert reliability(imported) == pytest.approx(0.99 * 0.9)


def test_sites_lie_as_on_the_map_and_nothing_overlaps(folder):
    at = {node.id: node.at for node in folder.read("n.gml", GML, **ENDS).project.diagram().nodes}
    assert at["Köln"][0] < at["Mainz"][0]
    assert at["Köln"][1] < at["Mainz"][1]
    assert all(abs(a[0] - b[0]) > 120 or abs(a[1] - b[1]) > 64 for a, b in combinations(at.values(), 2))


def test_laws_come_from_attributes_and_their_defaults(folder):
    assert reliability(folder.read("n.graphml", GRAPHML, **ENDS)) == pytest.approx(0.45)
    imported = folder.read("n.graphml", GRAPHML, **ENDS, reliability=0.8)
    assert reliability(imported) == pytest.approx(0.64)
    assert imported.notes == ["The law that was given replaces the links' own 'reliability'."]


def test_a_site_that_can_fail_becomes_a_block(folder):
    text = GML.replace("id 0", "id 0 reliability 0.5").replace("id 1", "id 1 reliability 0.8")
    assert reliability(folder.read("n.gml", text, **ENDS, reliability=1)) == pytest.approx(0.4)


def test_one_edge_may_be_directed(folder):
    text = GRAPHML.replace('source="c"', 'directed="true" source="c"')
    assert reliability(folder.read("n.graphml", text, between=("Ulm", "Köln"))) == pytest.approx(0.45)
    assert "no path follows the arrows" in folder.refusal("n.graphml", text, **ENDS)
    links = folder.read("n.graphml", text, between=("Ulm", "Köln")).project.diagram().links
    assert [link.two_way for link in links] == [True, True, False, False]


def test_a_repeated_label_is_told_apart_by_id(folder):
    text = GML.replace("Mainz", "Ulm")
    assert "Give one's id: '1', '2'" in folder.refusal("n.gml", text, **ENDS)
    assert reliability(folder.read("n.gml", text, between=("köln", "1"), reliability=0.9)) == pytest.approx(0.99)


def test_groups_and_yeds_labels(folder):
    drawn = '<data key="g"><y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Ulm</y:NodeLabel></y:ShapeNode></data>'
    group = f'<node id="g"><graph edgedefault="undirected"><node id="c">{drawn}</node></graph></node>'
    text = GRAPHML.replace('<node id="c"><data key="n">Ulm</data></node>', group)
    assert reliability(folder.read("n.xml", text, **ENDS)) == pytest.approx(0.45)
    assert "edge to the group 'g'" in folder.refusal("n.xml", text.replace('source="c"', 'source="g"'), **ENDS)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("n.graphml", GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "line 11: a hyperedge is not supported"),
        ("n.graphml", GRAPHML.replace("</graph>", "</graph><graph/>"), "holds 2 graphs"),
        ("n.graphml", GRAPHML.replace("0.5", "1.5"), "line 9: 'reliability': reliability: must be between 0 and 1"),
        ("n.gml", GML.replace("source 2", "source 7"), "line 7: the edge ends at '7'"),
        ("n.gml", GML.replace("id 2", "id 1"), "line 4: a second node has the id '1'"),
        ("n.gml", GML.replace("source 2 ", ""), "line 7: the edge lacks its 'source'"),
        ("n.gml", GML[:-2], "ends too early"),
        ("n.gml", GML.replace("Ulm", "Ulme"), "site 'Ulm': there is none of that name. Did you mean 'Ulme'?"),
    ],
)
def test_faults_are_named(folder, name, text, cause):
    assert cause in folder.refusal(name, text, **ENDS)


def test_terminals_are_never_guessed(folder):
    assert "from 'Köln', 'Mainz', 'Ulm'" in folder.refusal("n.gml", GML)


def test_a_gml_node_that_no_edge_uses_needs_no_id(folder):
    text = 'graph [ node [ id 1 ] node [ label "Depot" ] node [ id 2 ] edge [ source 1 target 2 ] ]'
    project = folder.read("net.gml", text, between=("1", "2"), reliability=0.9).project
    assert "Depot" in [node.name for node in project.diagrams[0].nodes]


def yed_graphml(ends):
    edges = "".join(
        f'<edge source="{a}" target="{b}"><data key="g"><y:PolyLineEdge><y:Arrows source="{tail}" target="{head}"/>'
        "</y:PolyLineEdge></data></edge>"
        for (a, b), (tail, head) in zip(("ac", "ab", "cb"), ends, strict=True)
    )
    nodes = "".join(f'<node id="{id}"/>' for id in "abc")
    return f'<graphml><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


def yed_gml(ends):
    def drawn(**arrows):
        return " ".join(f'{key} "{shape}"' for key, shape in arrows.items() if shape != "none")

    edges = "".join(
        f'edge [ source {a} target {b} graphics [ fill "#000000" {drawn(sourceArrow=tail, targetArrow=head)} ] ]'
        for (a, b), (tail, head) in zip(("ac", "ab", "cb"), ends, strict=True)
    )
    return f'Creator "yFiles" graph [ directed 1 node [ id a ] node [ id b ] node [ id c ] {edges} ]'


@pytest.mark.parametrize(("name", "drawing"), [("n.graphml", yed_graphml), ("n.gml", yed_gml)])
@pytest.mark.parametrize(
    ("last", "two_way", "expected"),
    [
        (("none", "none"), None, 0.625),
        (("standard", "delta"), None, 0.625),
        (("standard", "none"), None, 0.625),
        (("none", "standard"), None, 0.5),
        (("none", "standard"), True, 0.625),
        (("none", "none"), False, 0.5),
        (("none", "diamond"), None, None),
        (("none", "diamond"), True, 0.625),
    ],
)
def test_a_link_works_as_yed_draws_it(folder, name, drawing, last, two_way, expected):
    text, options = drawing([("none", "standard")] * 2 + [last]), {"between": ("a", "c"), "reliability": 0.5}
    if expected is None:
        assert "(--two-way) or one way (--one-way)" in folder.refusal(name, text, **options)
    else:
        assert reliability(folder.read(name, text, **options, two_way=two_way)) == pytest.approx(expected)


def pair(link="", site="", graph=""):
    return f"graph [ {graph} node [ id 1 {site} ] node [ id 2 ] edge [ source 1 target 2 {link} ] ]"


PAIR = {"between": ("1", "2")}


@pytest.mark.parametrize(
    ("link", "mttf"),
    [
        ("failureRateFIT 100", 1e7),
        ("failureratefit 100", 1e7),
        ('Failurerate(FIT) "100.0"', 1e7),
        ("failure_rate[1/yr] 2", 4380),
        ("FailureRatePerYear 2", 4380),
        ("failurerateperyear 2", 4380),
        ("failuresPerMillionHours 4", 250_000),
        ("Failurerate1h 0.5", 2),
        ("MTBFyears 2", 17_520),
        ("linkMTBFDays 2", 48),
        ("MTBF[h] 7 MTTR NAN", 7),
        ("data [ mtbfh 7 ] MTTR +INF", 7),
    ],
)
def test_a_key_states_its_unit_however_it_is_run_together(folder, link, mttf):
    assert measure(folder.read("n.gml", pair(link), **PAIR).project, "mttf") == pytest.approx(mttf)


@pytest.mark.parametrize(("link", "site", "rate"), [("MTBF 10", "MTBF NAN", 0.1), ("MTBF INF", "MTBF 5", 0.2)])
def test_nan_is_no_figure_and_an_infinite_mtbf_no_failure(folder, link, site, rate):
    project = folder.read("n.gml", pair(link, site), **PAIR).project
    assert measure(project, "reliability", 1) == pytest.approx(math.exp(-rate))


def test_all_doubtful_attributes_are_asked_about_at_once(folder):
    text = pair("MTBFa 2 circuits 2 in_service 0", "availability 0.99", 'time_unit "years"')
    path, names = folder.write("n.gml", text), ["MTBFa", "availability", "circuits", "in_service", "time_unit"]
    _, error, findings = previewed([path], ImportOptions())
    assert all(f"--ignore {name}" in error for name in names)
    assert "--between" in error
    assert findings.choices["ignore"] == names
    project, _, findings = previewed([path], ImportOptions(**PAIR, ignore=tuple(names), reliability=0.5))
    assert (measure(project, "reliability", 0), findings.choices["ignore"]) == (0.5, names)
    project, findings = folder.read("n.gml", text, **PAIR, ignore=tuple(names[1:]), units={"mtbf": "yr"})
    assert findings.roles == ["mtbf"]
    assert measure(project, "mttf") == pytest.approx(17_520)


def test_colours_speeds_and_statistics_raise_no_question(folder):
    text = pair(
        'weight 2 LinkSpeed "10" LinkStatus "planned" reliability 0.5', 'r 9 g 9 b 9 size 3 shape "box" Degree 1'
    )
    assert reliability(folder.read("n.gml", text, **PAIR)) == 0.5


def test_the_decimal_mark_may_be_chosen(folder):
    text = 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 MTBF_h "1,250" ] ]'
    with pytest.raises(InputError, match="--decimal"):
        folder.read("n.gml", text, between=("1", "2"))
    imported = folder.read("n.gml", text, between=("1", "2"), decimal=".")
    assert measure(imported.project, "mttf") == pytest.approx(1250)
    assert not any("no bearing" in note for note in imported.notes)
