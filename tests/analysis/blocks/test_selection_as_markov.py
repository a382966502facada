import pytest
from msgspec.structs import replace

import relgui
from relgui.analysis.blocks.as_markov import markov_graph_choices
from relgui.core.problems import InputError
from relgui.model.part import CommonCause
from relgui.model.project import Project
from relgui.model.tree import Event, FaultTree, Gate
from tests.spared import project_of, unit

PARTS = {"A": unit(1, 3), "B": unit(1, 3), "C": unit(5, 7)}
BLOCKS = project_of("in>A>C>out in>B>C", **PARTS).diagrams[0]
GATES = (Gate("Top", "or", inputs=("Pair", "C")), Gate("Pair", "and", inputs=("A", "B")))
TREE = FaultTree("System", "Top", gates=GATES, events=tuple(Event(id, **fields) for id, fields in PARTS.items()))
both_kinds = pytest.mark.parametrize(("diagram", "keys"), [(BLOCKS, {"A", "B"}), (TREE, {"Pair", "A"})])


def solved(diagram, keys, measure):
    graph = markov_graph_choices(Project(diagrams=(diagram,)), "System", keys)[0]
    return relgui.solve(Project(diagrams=(graph,)), measure)[measure]


@both_kinds
def test_the_pair_alone(diagram, keys):
    assert solved(diagram, keys, "steady_unavailability") == pytest.approx(1 / 16)


def test_the_pair_has_the_crew_to_itself():
    # The states weigh 1, 2/3 and 2/9.
    assert solved(replace(BLOCKS, crews=1), {"A", "B"}, "steady_unavailability") == pytest.approx(2 / 17)


@both_kinds
def test_a_common_cause_comes_along_or_is_refused_by_name(diagram, keys):
    inside, across = (replace(diagram, common_causes=(CommonCause("G", ids, 1),)) for ids in (("A", "B"), ("A", "C")))
    assert solved(inside, keys, "mttf") == pytest.approx(1)
    with pytest.raises(InputError, match="'G' has members both inside and outside"):
        solved(across, keys, "mttf")


def test_two_branches_are_no_tree():
    with pytest.raises(InputError, match="Select one gate"):
        solved(TREE, {"Pair", "C"}, "mttf")
