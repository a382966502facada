import random

import pytest
from msgspec.structs import replace
from pytest import approx

import relgui
from relgui.core.problems import InputError
from relgui.drawing.geometry import overlap
from relgui.kinds.blocks.edits.grouping import group_into_diagram
from relgui.kinds.blocks.edits.ungrouping import ungroup
from relgui.kinds.placing import with_positions
from relgui.model.project import Project
from tests.drawings import BRIDGE, drawn, wiring
from tests.spared import exponential, unit

INNER = [
    "in>A>B>out",
    "in>A>out in>B>out",
    BRIDGE,
    "in=A=out in=B=out",
    "in>A>SW>out in>B>SW",
    "in>A>V>out in>B>V in>C>V",
]
OUTER = [
    "in>X>out", "in>A>X>out in>B>out", "in>A>X>C>out in>B>X X>D>out", "in>X>V>out in>A>V in>B>V",
    "in>A>SW>out in>X>SW", "in>X>SW>out in>A>SW", "in>A>J>X>JJ>out in>B>JJ J>C>out",
]  # fmt: skip
MEASURES = ["mttf", "steady_availability"]


def diagram_of(text, name, draw, **fields):
    blocks = {letter: unit(draw.uniform(0.5, 2), 3.0) for letter in "ABCDE" if letter in text}
    return with_positions(replace(drawn(text, **blocks | fields), name=name))


def nested(outer, inner, **keys):
    draw = random.Random(1)
    top = diagram_of(outer, "Top", draw, X={"life": None, "diagram": "Inner", **keys})
    return Project(diagrams=(top, diagram_of(inner, "Inner", draw)))


@pytest.mark.parametrize("inner", INNER)
@pytest.mark.parametrize("outer", OUTER)
def test_no_result_changes_and_nothing_overlaps(outer, inner):
    project = nested(outer, inner)
    flat, added = ungroup(project, project.diagram(), {"X"})
    assert len(flat.diagrams) == 1 and added
    before, after = (relgui.solve(each, MEASURES) for each in (project, flat))
    assert [after[name] for name in MEASURES] == approx([before[name] for name in MEASURES], rel=1e-7)
    nodes = flat.diagram().nodes
    assert not any(overlap(one, other) for place, one in enumerate(nodes) for other in nodes[:place])


def test_it_undoes_grouping_with_the_crews():
    diagram = diagram_of("in>A>B>D>out A>C>D", "Top", random.Random(1), A=unit(1), D=unit(1))
    diagram = replace(diagram, crews=1, first_come=True)
    grouped, block = group_into_diagram(Project(diagrams=(diagram,)), diagram, {"B", "C"})
    assert [(each.crews, each.first_come) for each in grouped.diagrams] == [(None, False), (1, True)]
    (flat,) = ungroup(grouped, grouped.diagram(), {block})[0].diagrams
    assert (wiring(flat), flat.crews, flat.first_come) == (wiring(diagram), 1, True)


@pytest.mark.parametrize(("keys", "cause"), [({"copies": 2}, "has copies"), ({"repair": exponential(1)}, "repair law")])
def test_what_would_change_a_result_is_refused(keys, cause):
    project = nested("in>X>out", "in>A>out", **keys)
    with pytest.raises(InputError, match=cause):
        ungroup(project, project.diagram(), {"X"})


def test_crews_are_not_merged():
    project = nested("in>A>X>out", "in>A>B>out")
    with pytest.raises(InputError, match="separate repair crews"):
        ungroup(project, replace(project.diagram(), crews=1), {"X"})
