"""A block diagram as a fault tree, and back."""

import random

import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.analysis.solve import solve
from relgui.analysis.systems import find_problems
from relgui.core.problems import InputError
from relgui.files.conversions.as_blocks import as_block_diagram
from relgui.files.conversions.as_tree import as_fault_tree
from relgui.files.rel_reader import parse_project
from relgui.files.rel_writer import project_text
from relgui.model.part import CommonCause, ProofTest
from tests.drawings import BRIDGE, drawn
from tests.logic.generators import grid
from tests.trees import ALL_GATES, COHERENT, exponential, holds, is_coherent, project_of, random_tree, subsets, written


def figures(*diagrams, names=("unreliability", "unavailability")):
    project = parse_project(project_text(project_of(*diagrams)))
    return [solve(project, None, names, [900])[name][0] for name in names]


def tree_of(diagram):
    return as_fault_tree(project_of(diagram), diagram.name)


def gates_of(tree):
    return {gate.id: (gate.count or gate.type, set(gate.inputs)) for gate in tree.gates}


@pytest.mark.parametrize("types", [COHERENT, ALL_GATES])
@pytest.mark.parametrize("seed", range(25))
def test_a_random_tree_goes_there_and_back(seed, types):
    tree = random_tree(seed, types, repair=True)
    if not is_coherent(tree) or len({holds(tree, failed) for failed in subsets(tree)}) == 1:
        with pytest.raises(InputError, match="house events" if is_coherent(tree) else "not coherent"):
            as_block_diagram(project_of(tree), "Tree")
        return
    diagram = as_block_diagram(project_of(tree), "Tree")
    assert figures(diagram) == approx(figures(tree), rel=1e-12)
    assert figures(tree_of(diagram)) == approx(figures(tree), rel=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_mesh_with_voters_and_repeats_keeps_its_results(seed):
    draw, ids = random.Random(seed), [*"ABCDEF", "J1"]
    links = [f"{a}{draw.choice('>>=')}{b}" for a, b in (draw.sample(ids, 2) for _ in range(draw.randint(0, 6)))]
    text = f"in>A>J1>B>V1>out in>C>V1 in>D>E>V1 in>F>V1 {' '.join(links)}"
    laws = {id: {"life": exponential(draw.uniform(1e-4, 1e-3))} for id in [*"ABCDE", "V1"]}
    laws["C"] |= {"copies": 3, "need": 2}
    diagram = drawn(text, **laws, F={"life": None, "same_as": "A"})
    assert figures(tree_of(diagram)) == approx(figures(diagram), rel=1e-12)


def test_a_mesh_with_many_cuts_keeps_its_results():
    assert figures(tree_of(mesh := grid(4).diagrams[0])) == approx(figures(mesh), rel=1e-12)


def test_a_bridge_reads_as_its_cuts():
    found = gates_of(tree_of(drawn(BRIDGE)))
    assert found.pop("Top") == ("or", set(found))
    assert sorted("".join(sorted(ids)) for _, ids in found.values()) == ["AB", "ADE", "BCE", "CD"]


def test_names_laws_tests_and_causes_go_there_and_back():
    pump = {"life": exponential(1e-4), "repair": exponential(0.1), "test": ProofTest(500), "source": "Handbook"}
    fields = {"P": {**pump, "label": "Pump", "copies": 2, "need": 1}, "Q": pump, "V1": {"label": "Sensors"}}
    diagram = drawn("in>P>Q>J1>A>V1>out J1>B>V1 J1>C>V1", **fields)
    diagram = replace(diagram, mission_time=50, common_causes=(CommonCause("Pumps", ("P", "Q"), mgl=(0.1, 0.3)),))
    tree = tree_of(diagram)
    assert gates_of(tree) == {"Top": ("or", {"P", "Q", "V1"}), "P": ("and", {"P#1", "P#2"}), "V1": (2, {*"ABC"})}
    assert (tree.names()["P#2"], tree.names()["V1"], tree.mission_time) == ("Pump #2", "Sensors", 50)
    assert tree.causes[0].members == ("P#1", "P#2", "Q")
    back = as_block_diagram(project_of(tree), tree.name)
    assert figures(tree) == approx(figures(diagram), rel=1e-9) == figures(back)
    assert {node.source for node in back.nodes if node.test} == {"Handbook"}
    assert back.names()["V1"] == "Sensors"


def test_a_member_that_a_house_event_masks_still_counts_in_its_group():
    tree = written("T=or(G K) G=and(A B) K=and(C H)", H=False, causes=[CommonCause("All", (*"ABC",), mgl=(0.2, 0.5))])
    assert figures(as_block_diagram(project_of(tree), "Tree")) == approx(figures(tree), rel=1e-12)


def test_a_part_that_votes_twice_and_a_lone_block_give_sound_trees():
    for diagram in drawn("in>A>V1>out in>B>V1 in>C>V1 in>D>V1", B={"life": None, "same_as": "A"}), drawn("in>A>out"):
        assert find_problems(project_of(tree := tree_of(diagram))) == []
        assert figures(tree) == approx(figures(diagram), rel=1e-12)


@pytest.mark.parametrize(
    ("diagram", "words"),
    [
        (drawn("in>A>SW1>out in>B>SW1"), "Switch 'SW1' makes the order"),
        (drawn("in>A>out", A={"short_share": 0.1}), "Block 'A' fails open or short"),
        (drawn("in>A>out", A={"copies": 5000}), "5,000 copies"),
        (drawn("in>A>out in>out"), "never fail"),
        (drawn("in>A>out", A={"life": None}), "has no life law"),
        (
            replace(drawn("in>A>B>out", **{id: {"repair": exponential(1)} for id in "AB"}), crews=1),
            "share repair crews",
        ),
    ],
)
def test_a_diagram_without_a_tree_says_why(diagram, words):
    with pytest.raises(InputError, match=f"cannot be shown as a fault tree.*{words}"):
        tree_of(diagram)
