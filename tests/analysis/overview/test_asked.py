import json

import pytest
from msgspec.structs import replace

from relgui.analysis.overview.findings import Finding
from relgui.analysis.overview.items import item_values
from relgui.analysis.overview.settling import long_run_warning
from relgui.analysis.systems import open_system
from relgui.cli import main
from relgui.core.result import Method, Result
from relgui.files.rel_writer import save_project
from relgui.model.law import Law
from relgui.report.contents import ReportOptions, make_report
from relgui.report.parts import Paragraph
from tests.drawings import drawn
from tests.systems import LIFE, REPAIRED, pair, project_of


def changed(project, **fields):
    return project_of(replace(project.diagrams[0], **fields))


def test_a_spare_shows_the_share_of_time_for_which_it_is_sound():
    project = project_of(drawn("in>A>SW>out in>B>SW", A=REPAIRED, B=REPAIRED))
    texts = item_values(open_system(project), None).texts
    # Each runs half of the time, and can fail only then.
    assert texts["A"] == texts["B"] == "0.995"
    # With one crew the group is down for ρ² / (1 + ρ + ρ²) of the time.
    values = item_values(open_system(changed(project, crews=1)), None)
    assert values.texts["SW"] == "0.999\u202f901" != texts["SW"] and "crews" in values.meaning


def test_blocks_show_the_mission_time_where_the_system_ends_for_good():
    values = item_values(open_system(project_of(drawn("in>A>B>out", A=REPAIRED, B=LIFE))), 1000.0)
    assert (values.texts, values.meaning) == ({"A": "0.9901", "B": "0.3679"}, "availability at 1000 h")


def test_a_block_never_shows_a_simulated_1():
    worn = {"life": Law("weibull", shape=3, scale=1000), "dormant": Law("weibull", shape=2, scale=5000)}
    diagram = drawn("in>A>SW>out in>B>SW in>C>SW in>D>SW", A=worn, B=worn, C=worn, D=worn, SW={"need": 2})
    system = open_system(project_of(diagram))
    assert system.life().method().kind == "simulated"
    assert item_values(system, 1.0).texts["SW"].startswith("> 0.999")
    assert item_values(system, 1500.0).texts["SW"].startswith("≈ 0.")


@pytest.mark.parametrize(
    ("second", "time", "warned"),
    [(REPAIRED, 2.0, True), (REPAIRED, 100.0, False), (LIFE, 60.0, True), (LIFE, 5000.0, False)],
)
def test_the_long_run_is_far_off_while_repairs_settle_or_a_part_has_yet_to_fail_for_good(second, time, warned):
    assert bool(long_run_warning(open_system(pair(REPAIRED, second)), time)) == warned


def test_solve_only_adds_to_what_it_prints_under_reliability(tmp_path, capsys):
    printed = []
    for question in ("reliability", None):
        save_project(changed(pair(REPAIRED, REPAIRED), question=question, mission_time=2), tmp_path / "pair.rel")
        assert main(["solve", str(tmp_path / "pair.rel")]) == 0
        printed.append(capsys.readouterr())
    plain, led = (each.out.splitlines() for each in printed)
    assert led[:2] + led[8:] == plain and led[3].split()[-3:] == ["51.52", "min", "exact"]
    assert "far beyond the mission time" in printed[1].err
    main(["solve", str(tmp_path / "pair.rel"), "--json"])
    assert json.loads(capsys.readouterr().out)["mttff"] == pytest.approx(51500)


def test_a_report_follows_the_question():
    parts = make_report(changed(pair(REPAIRED, REPAIRED), mission_time=2), None, ReportOptions(sections=["all"])).parts
    text = " ".join(part.text for part in parts if isinstance(part, Paragraph))
    assert "shows its long-run availability." in text and "far beyond the mission time" in text
    plotted = [part.series[0].name for part in parts if hasattr(part, "series")]
    assert plotted == ["A(t)", "U(t)", "R(t)", "Q(t)", "f(t)", "h(t)", "Rr(t)"]


def test_a_large_figure_shows_no_more_digits_than_its_method_has():
    result = Result(5707877.0, Method("numerical", "", 2e-3))
    assert Finding("mttff", "", "", result, "yr", "", "").text == "5700000"


def test_a_mirror_settles_within_a_few_rebuilds():
    disk = {"life": Law("exponential", rate=1e-6), "repair": Law("constant", duration=10), "copies": 2, "need": 1}
    assert open_system(project_of(drawn("in>A>out", A=disk))).settling_time() == 80
