import pytest
from msgspec.structs import replace

from relgui.analysis.systems import find_problems, open_system
from relgui.model.part import ProofTest
from relgui.model.project import Project
from tests.drawings import drawn
from tests.solvers.random_systems import GRAPH
from tests.spared import project_of, unit

PAIR = "in>A>SW in>B>SW SW>out"


def using(name, **more):
    return {"life": None, "diagram": name, **more}


def named(name, text, **fields):
    return replace(drawn(text, **fields), name=name)


@pytest.mark.parametrize(
    ("project", "severity", "words"),
    [
        (project_of(f"{PAIR} B>out"), "error", "may lead nowhere else"),
        (project_of("in>A>SW A>B>SW SW>out"), "error", "overlap"),
        (project_of("in>C>A>SW C>B>SW in>B SW>out"), "error", "overlap at 'C'"),
        (project_of(PAIR, B={"life": None, "same_as": "A"}), "error", "shares no part"),
        (project_of(PAIR, SW={"order": ("A",)}), "error", "leaves out the input 'B'"),
        (project_of(PAIR, SW={"order": ("A", "B", "A")}), "error", "twice"),
        (project_of(PAIR, B=unit(1, short_share=0.1)), "error", "short share"),
        (project_of("in>A>V in>B>V V>out", V={"simplex": True}), "error", "2 of 3"),
        (project_of("in>A>out", named("Line", "in>B>out", B=using("System")), A=using("Line")), "error", "itself"),
        (project_of("in>A>out", GRAPH, A=using("Grap")), "error", "Did you mean 'Graph'"),
        (project_of("in>A>out", replace(GRAPH, time="discrete"), A=using("Graph")), "error", "discrete"),
        (project_of("in>A>out", named("Line", "in>B"), A=using("Line")), "error", "in diagram 'Line'"),
        (project_of("in>A>V>out", A=unit(1, short_share=0.1), V=unit(1, need=1)), "error", "short circuits can pass"),
        (project_of("in>A>out", crews=0, A=unit(1, 1)), "error", "crews must be 1 or more"),
        (project_of("in>A>out", A=unit(1, dormant=1)), "warning", "dormant law has no effect"),
        (project_of("in>A>out", A=unit(1, 1, priority=2)), "warning", "priority has no effect"),
        (project_of("in>A>out", GRAPH, A=using("Graph", test=ProofTest(1))), "warning", "down states of 'Graph'"),
        (project_of(PAIR, SW={"need": 2}), "warning", "no spare"),
    ],
)
def test_a_problem_says_what_is_wrong(project, severity, words):
    assert any(problem.severity == severity and words in problem.message for problem in find_problems(project))


def nest(depth):
    levels = [named(f"L{n}", "in>A>B>out", **dict.fromkeys("AB", using(f"L{n + 1}"))) for n in range(depth)]
    return Project(diagrams=(*levels, named(f"L{depth}", "in>A>out", A=unit(1e-15, 1))))


def test_diagrams_that_use_each_other_many_times_cost_no_more_than_their_size():
    system = open_system(nest(40))
    assert system.life().mean().value == pytest.approx(1e15 / 2**40)
    assert system.life_with_repair().mean().value == pytest.approx(1e15 / 2**40)
    assert system.long_run().value.mean_up_time == pytest.approx(1e15 / 2**40)


def test_nesting_has_a_limit():
    assert "more than 50 deep" in find_problems(nest(60))[0].message
