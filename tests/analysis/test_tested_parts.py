"""Results by part, by subsystem and by cause, where tests make the parts keep step."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.integrate import quad

from relgui.analysis.safety.split import CAUSES
from relgui.analysis.solve import solve
from relgui.analysis.steps.working import worked_steps
from relgui.analysis.systems import find_problems, open_system
from relgui.kinds.blocks.inputs import block_tables
from relgui.model.law import Law
from relgui.model.part import CommonCause
from tests.drawings import drawn
from tests.solvers.closed_forms import PAIR
from tests.solvers.proof_tested import proved, saw_average
from tests.spared import project_of, side_by_side, simulated, unit, within_band

THREE = "in>A>C>out in>B>C"
BLOCKS = {"A": proved(0.3, 1, duration=0.1), "B": proved(0.2, 1, first=0.5), "C": proved(0.05, 2)}
IMPORTANCES = ["steady_birnbaum", "steady_criticality", "steady_raw", "steady_rrw", "steady_fussell_vesely"]


def with_cause(project, *members, **model):
    diagram = replace(project.diagrams[0], common_causes=(CommonCause("Group", members, **model),))
    return replace(project, diagrams=(diagram, *project.diagrams[1:]))


def average(function):
    """Over the period of BLOCKS, of a function of each one's chance of being down and of whether A is out."""

    def value(time):
        a, b, c = -np.expm1([-0.3 * (time % 1), -0.2 * ((time + 0.5) % 1), -0.05 * time])
        return function(1 if time % 1 < 0.1 else a, b, c, time % 1 < 0.1)

    return quad(value, 0, 2, points=[0.1, 0.5, 1, 1.1, 1.5], epsabs=0, epsrel=1e-12)[0] / 2


def down(a, b, c, out=False):
    return 1 - (1 - a * b) * (1 - c)


@pytest.mark.parametrize("nested", [False, True])
def test_each_part_is_weighed_at_each_moment(nested):
    project, prefix = project_of(THREE, **BLOCKS), ""
    if nested:
        inner = replace(drawn(PAIR, A=BLOCKS["A"], B=BLOCKS["B"]), name="Pair")
        project, prefix = project_of("in>P>C>out", inner, P={"life": None, "diagram": "Pair"}, C=BLOCKS["C"]), "P/"
    found, ids = (
        solve(project, None, ["downtime_saved", "outage_share", *IMPORTANCES]),
        [prefix + "A", prefix + "B", "C"],
    )
    whole = average(down)
    best = np.array(
        [average(f) for f in (lambda a, b, c, o: down(o, b, c), lambda a, b, c, o: c, lambda a, b, c, o: a * b)]
    )
    worst = np.array([average(lambda a, b, c, o: down(1, b, c)), average(lambda a, b, c, o: down(a, 1, c)), 1])
    flows = np.array(
        [
            average(lambda a, b, c, o: 0.3 * (1 - a) * b * (1 - c)),
            average(lambda a, b, c, o: 0.2 * a * (1 - b) * (1 - c)),
            average(lambda a, b, c, o: 0.05 * (1 - a * b) * (1 - c)),
        ]
    )
    truths = {
        "downtime_saved": 1 - best / whole,
        "outage_share": flows / flows.sum(),
        "steady_birnbaum": worst - best,
        "steady_criticality": 1 - best / whole,
        "steady_raw": worst / whole,
        "steady_rrw": whole / best,
        "steady_fussell_vesely": best[[2, 2, 1]] / whole,
    }
    for name, truth in truths.items():
        assert [found[name][id] for id in ids] == approx(truth, rel=1e-8), name


def test_a_cut_is_the_average_of_a_product():
    found = solve(project_of(THREE, **BLOCKS), None, ["cut_unavailability", "cut_frequency"])
    assert found["cut_unavailability"] == approx({"A, B": average(lambda a, b, c, o: a * b), "C": saw_average(0.1)})
    assert found["cut_frequency"]["A, B"] == approx(average(lambda a, b, c, o: 0.3 * (1 - a) * b + 0.2 * a * (1 - b)))


def test_a_member_on_the_canvas_keeps_step_with_its_common_cause():
    project = with_cause(project_of(PAIR, A=proved(1, 1), B=proved(1, 1)), "A", "B", beta=0.5)
    assert open_system(project).item_results(math.inf, repair=True)["A"].value[1] == approx(saw_average(1))


def test_copies_that_never_fail_are_still_out_for_their_tests():
    project = with_cause(
        project_of("in>A>out", A=proved(0.2, 1, duration=0.1) | {"copies": 3, "need": 2}), "A", mgl=(0.2, 0.5)
    )
    found = solve(project, None, ["downtime_saved", "steady_criticality", "steady_unavailability"])
    own = project_of("in>A>out", A=proved(0.16, 1, duration=0.1) | {"copies": 3, "need": 2})
    whole = found["steady_unavailability"]
    shared_alone = 0.1 + quad(lambda time: -math.expm1(-0.2 * (3 * 0.05 + 0.1) * time), 0.1, 1)[0]
    truth = {"A": 1 - shared_alone / whole, "Group": 1 - open_system(own).long_run().value.unavailability / whole}
    assert found["downtime_saved"] == approx(truth) and found["steady_criticality"] == approx(truth)


def test_tested_parts_beside_others_that_share_a_crew():
    text, repaired = "in>A>C>out in>B>D>out", unit(0.5, 2)
    project = project_of(text, crews=1, A=proved(0.3, 1), B=proved(0.3, 1), C=repaired, D=repaired)
    exact, estimate = open_system(project).long_run(), simulated(project).long_run()
    assert exact.band is None
    assert within_band(exact.value[1:3], *(each[1:3] for each in (estimate.value, *estimate.band)))


def test_tested_parts_beside_an_untested_standby_group():
    blocks = {"A": proved(0.3, 1), "B": proved(0.3, 1), "C": unit(0.5, 2), "D": unit(0.5, 2)}
    text = "in>A>J in>B>J>C>SW>out J>D>SW"
    found = solve(project_of(text, **blocks), None, ["downtime_saved", "steady_criticality", "steady_unavailability"])
    for id in "AC":
        left = open_system(project_of(text, **blocks | {id: unit(0)})).long_run().value.unavailability
        assert found["downtime_saved"][id] == approx(1 - left / found["steady_unavailability"])
        assert found["steady_criticality"][id] == approx(found["downtime_saved"][id])


def test_many_stages_with_unrelated_intervals():
    intervals = [math.sqrt(prime) for prime in (2, 3, 5, 7, 11, 13)]
    blocks = {f"B{number}": proved(0.1, each) | {"copies": 2, "need": 1} for number, each in enumerate(intervals)}
    run = open_system(project_of(f"in>{'>'.join(blocks)}>out", **blocks)).long_run()
    truth = math.prod(1 - 2 * saw_average(0.1 * each) + saw_average(0.2 * each) for each in intervals)
    assert run.band is None and run.value.availability == approx(truth, rel=1e-8)


def test_the_subsystems_share_the_whole_by_their_own_averages():
    found = solve(
        project_of(THREE, **BLOCKS | {"A": proved(0.3, 1, first=0, duration=0.1), "B": proved(0.2, 1)}),
        None,
        ["pfd_avg", "pfd_by_subsystem"],
        [0, 2],
    )
    split, pair = (
        found["pfd_by_subsystem"],
        quad(lambda t: -math.expm1(-0.2 * t) * (1 if t < 0.1 else -math.expm1(-0.3 * t)), 0, 1, points=[0.1])[0],
    )
    assert list(split) == ["A, B", "C"] and sum(split.values()) == approx(found["pfd_avg"])
    assert split["A, B"][1] / split["C"][1] == approx(pair / saw_average(0.1))


def test_the_causes_are_added_in_their_order():
    block = proved(0.2, 1, first=0, coverage=0.8, overhaul=2, duration=0.1)
    project = with_cause(project_of(PAIR, A=block, B=block), "A", "B", beta=0.1)

    def pfd(common, missed, start):
        def value(time):
            exposure = 0.16 * (time % 1) + missed * time
            return 1 if time % 1 < start else 1 - math.exp(-common * exposure) * (1 - math.expm1(-0.9 * exposure) ** 2)

        return quad(value, 0, 2, points=[0.1, 1, 1.1])[0] / 2

    split = solve(project, None, ["pfd_by_cause"], [2])["pfd_by_cause"]
    assert tuple(split) == CAUSES
    assert np.cumsum(list(split.values())) == approx(
        [pfd(0, 0, 0), pfd(0.1, 0, 0), pfd(0.1, 0.04, 0), pfd(0.1, 0.04, 0.1)]
    )


def test_a_cause_that_is_absent_has_nothing():
    split = solve(side_by_side([proved(0.1, 1, coverage=0)] * 2, "V", need=1), None, ["pfd_by_cause"], [3])[
        "pfd_by_cause"
    ]
    assert [name for name, values in split.items() if values[0]] == ["untested"]


def test_the_time_in_each_band():
    shares = solve(project_of("in>A>out", A=proved(0.05, 1, duration=0.01)), None, ["time_in_sil"], [0, 2])[
        "time_in_sil"
    ]
    fourth, third, second = -np.log1p([-1e-4, -1e-3, -1e-2]) / 0.05
    truth = [0.01, 2 - 2 * second, 2 * (second - third), 2 * third - fourth - 0.01, fourth]
    assert [each[1] * 2 for each in shares.values()] == approx(truth, rel=1e-6)
    assert [each[0] for each in shares.values()] == [0, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("block", "severity", "words"),
    [
        (proved(1, 2, duration=2), "error", "below the interval"),
        (proved(1, 2, duration=1, overhaul=1), "error", "below the overhaul"),
        (proved(1, 0), "error", "interval"),
        (proved(1, 2, coverage=1.1), "error", "coverage"),
        (proved(1, 2, coverage=0.9), "warning", "never found"),
        (proved(1, 2, overhaul=1), "warning", "more often"),
        (proved(Law("fixed", reliability=0.9), 2), "warning", "fixed probability"),
    ],
)
def test_problems_name_the_block(block, severity, words):
    (problem,) = find_problems(project_of("in>A>out", A=block), None)
    assert problem.severity == severity and words in problem.message and "'A'" in problem.message


def test_a_tested_part_has_no_formula_or_steps_of_plain_repair():
    project = project_of("in>A>out", A=proved(0.1, 1, 2))
    found = solve(project, None, ["steady_availability_formula"])
    assert found["steady_availability_formula"] is None and "has proof tests" in found.warnings[0]
    project = replace(project, diagrams=(replace(project.diagrams[0], question="availability"),))
    assert "stay hidden until they are found" in str(list(worked_steps(project, None))[-1])


def test_the_report_lists_the_tests_and_their_assumptions():
    project = project_of("in>A>out", A=proved(0.1, "1 yr", duration=4))
    table = next(each for each in block_tables(project.diagrams[0], project.scope()) if each.title == "Proof tests")
    assert list(table.rows) == [["A", "1 yr = 8760 h", "One interval", "0", "1", "Never", "4 h"]]
    assert any("out of service" in each for each in open_system(project).assumptions())
