import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from relgui.analysis.systems import find_problems, open_system
from relgui.core.problems import InputError
from relgui.drawing.geometry import overlap
from relgui.kinds.blocks.edits.grouping import group_into_diagram
from relgui.kinds.blocks.edits.spares import add_standby
from relgui.model.diagram import Note
from tests.drawings import BRIDGE, node
from tests.spared import project_of, unit

UNITS = {name: unit(1 + index / 4) for index, name in enumerate("ABCDE")}


def assert_tidy(project):
    for diagram in project.diagrams:
        assert not find_problems(project, diagram.name)
        assert not any(overlap(a, b) for index, a in enumerate(diagram.nodes) for b in diagram.nodes[:index])


@pytest.mark.parametrize("again", [{"SW1"}, {"A", "B"}, {"A 2", "B 2"}])
def test_a_second_spare_joins_the_same_switch(again):
    project = project_of("in>A>B>out", **UNITS)
    for keys in ({"A", "B"}, again):
        project = add_standby(project, project.diagrams[0], keys)
    assert len(node(project.diagrams[0], "SW1").order) == 3
    assert open_system(project).life().mean().value == approx(3 / 2.25)
    assert_tidy(project)


def test_a_part_of_a_branch_gets_a_switch_of_its_own():
    project = project_of("in>A>B>SW in>C>SW SW>out", **UNITS)
    edited = add_standby(project, project.diagrams[0], {"A"})
    assert sum(each.type == "switch" for each in edited.diagrams[0].nodes) == 2
    assert_tidy(edited)


def test_a_note_makes_way_for_a_spare():
    project = project_of("in>A>out", **UNITS)
    x, y = node(project.diagrams[0], "A").at
    noted = replace(project.diagrams[0], notes=(Note("note", "Text", (x - 200, y + 60)),))
    edited = add_standby(project, noted, {"A"}).diagrams[0]
    assert edited.notes[0].at[1] > node(edited, "A 2").at[1] + 40


def test_a_spare_needs_a_selection():
    project = project_of("in>A>out")
    with pytest.raises(InputError, match="Select"):
        add_standby(project, project.diagrams[0], {"in"})


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("in>A>B>C>out", "AB"),
        ("in>A>C in>B>C C>out", "AB"),
        ("in>A>B>SW in>C>SW SW>D>out", "AB"),
        ("in>A>B>SW in>C>SW SW>D>out", ["SW"]),
        ("in>A>V in>B>V in>C>D>V V>out", "CD"),
        (BRIDGE, "E"),
        (BRIDGE, "ABCDE"),
    ],
)
def test_grouping_changes_no_result(text, keys):
    project, times = project_of(text, **UNITS), np.array([0.2, 1.0])
    grouped, block = group_into_diagram(project, project.diagrams[0], set(keys))
    assert node(grouped.diagrams[0], block).diagram == grouped.diagrams[1].name
    assert open_system(grouped).life().survival(times) == approx(open_system(project).life().survival(times))
    assert_tidy(grouped)


def test_crews_move_with_the_blocks_that_they_serve():
    project = project_of("in>A>out in>B>out in>C>out", crews=1, A=unit(1, 2), B=unit(1, 3), C=unit(1))
    grouped, _ = group_into_diagram(project, project.diagrams[0], {"A", "B"})
    assert open_system(grouped).long_run().value == approx(open_system(project).long_run().value)
    with pytest.raises(InputError, match="share crews"):
        group_into_diagram(project, project.diagrams[0], {"A", "C"})


def test_a_repeated_part_cannot_be_split_between_diagrams():
    project = project_of("in>A>B>out in>C>out", C={"life": None, "same_as": "A"})
    with pytest.raises(InputError, match="both inside and outside"):
        group_into_diagram(project, project.diagrams[0], {"A", "B"})


def test_a_group_takes_the_row_of_its_chain():
    project = project_of("in>A>B>out", **UNITS)
    project = add_standby(project, project.diagrams[0], {"B"})
    inside = {each.id for each in project.diagrams[0].nodes} - {"in", "A", "out"}
    grouped, _ = group_into_diagram(project, project.diagrams[0], inside)
    assert len({each.at[1] for each in grouped.diagrams[0].nodes}) == 1
