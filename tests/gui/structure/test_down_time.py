import csv

import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTabBar

from relgui.analysis.overview.plots import chart_of
from relgui.analysis.systems import open_system
from relgui.edits.items import update_items
from relgui.model.project import Project
from relgui.report.contents import ReportOptions, make_report
from relgui.report.parts import Heading, Listing
from tests.caused import grouped
from tests.drawings import drawn
from tests.gui.forms import User, column_of
from tests.spared import unit

# Down for 1/10, 1/20 and 1/100 of the time. The train is down for 0.145, and the plant for 0.15355.
TRAIN = replace(drawn("in>Pump>Motor>out", Pump=unit(0.01, 0.09), Motor=unit(0.01, 0.19)), name="Train")
PLANT = drawn("in>T>Tank>out", T={"life": None, "diagram": "Train"}, Tank=unit(0.001, 0.099))
PAIR = drawn("in>T>out in>Tank>out", T={"life": None, "diagram": "Train"}, Tank=unit(0.001, 0.099))


@pytest.fixture
def user(workbench):
    return User(workbench)


def opened(user, settle, id, *diagrams):
    user.open(*diagrams)
    settle()
    panel = user.panel(id)
    settle()
    return panel


def test_causes_are_ranked_summed_selected_and_exported(user, settle, tmp_path, monkeypatch):
    panel = opened(user, settle, "causes", PLANT, TRAIN)
    assert panel.summary.text() == "Down time: 1345 h a year."
    assert column_of(panel.table, "Part") == list(panel.plot.chart.labels) == ["T/Pump", "T/Motor", "Tank"]
    assert column_of(panel.table, "Saved (h a year)") == ["824", "390", "74.9"]
    assert column_of(panel.table, "Outages") == ["47.6", "47.6", "4.76"]
    assert "do not add up" in panel.note.text()
    user.click_cell(panel.table, 1, 0)
    assert user.document.selection == {"T"}
    user.press("Down")
    assert user.document.selection == {"Tank"}
    QTest.mouseClick(panel.plot.view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(150, 20))
    assert (user.document.selection, panel.table.chosen_rows()) == ({"T"}, [0])
    user.click("Sum by sub-diagram")
    settle()
    assert column_of(panel.table, "Outages") == ["95.2", "4.76"]
    monkeypatch.setattr(user.workbench, "ask_save_path", lambda *_: tmp_path / "causes.csv")
    user.click("Export CSV…")
    first = next(csv.DictReader((tmp_path / "causes.csv").read_text("utf-8-sig").splitlines()))
    assert float(first["Saved (h a year)"]) == pytest.approx(8760 * 0.145 * 0.99)


def test_causes_are_offered_for_availability_only(user, settle):
    for question, offered in ((None, True), ("reliability", False)):
        user.open(replace(PLANT, question=question), TRAIN)
        settle()
        assert user.workbench.frame.offers("causes") == offered


def test_the_tab_of_causes_comes_with_the_first_repair(user, settle):
    opened(user, settle, "cut_sets", drawn("in>A>out", A=unit(0.1)))
    user.document.apply("Edit", update_items(user.document.diagram, ["A"], **unit(0.1, 1)))
    settle()
    bars = [bar for bar in user.workbench.window.findChildren(QTabBar) if bar.isVisible()]
    shown = [bar.tabText(tab) for bar in bars for tab in range(bar.count()) if bar.isTabVisible(tab)]
    assert "Causes of down time" in shown


def test_simulated_figures_show_their_limits(user, settle):
    diagram = replace(drawn("in>A>out in>B>out", A=unit(0.1, 1), B=unit(0.1, 1)), simulate=True)
    panel = opened(user, settle, "causes", diagram)
    low, high = (float(column_of(panel.table, f"Outages {end}")[0]) for end in ("from", "to"))
    assert 45 < low < float(column_of(panel.table, "Outages (")[0]) < high < 55
    assert len(panel.plot.chart.bands) == 2
    sound = replace(drawn("in>A>out in>B>out", A=unit(1e-12), B=unit(1e-12)), simulate=True, mission_time=1)
    panel = opened(user, settle, "what_if", sound)
    user.click("Start")
    settle()
    assert "above 0.9" in panel.verdict.text()


def test_cuts_of_sub_diagrams_need_no_laws(user, settle):
    panel = opened(user, settle, "cut_sets", PAIR, update_items(TRAIN, ["Pump"], life=None))
    assert column_of(panel.table, "Parts") == ["T, Tank"]
    assert "'Pump' has no life law" in panel.note.text()


def test_an_exported_plot_names_inner_parts_by_their_labels():
    project = Project(diagrams=(PLANT, update_items(TRAIN, ["Pump"], label="Feed pump")))
    assert chart_of(open_system(project), "downtime_saved", np.empty(0)).labels == ["T/Feed pump", "T/Motor", "Tank"]


def test_cuts_follow_the_question_into_sub_diagrams(user, settle):
    panel = opened(user, settle, "cut_sets", PAIR, TRAIN)
    assert column_of(panel.table, "Parts") == ["T/Pump, Tank", "T/Motor, Tank"]
    assert column_of(panel.table, "Unavailability") == ["0.001", "0.0005"]
    assert column_of(panel.table, "Times a year") == ["1.656", "1.266"]
    user.click_cell(panel.table, 0, 4)
    assert user.workbench.overlay.marks.lit == {"T", "Tank"}
    user.click("Open sub-diagrams")
    settle()
    assert column_of(panel.table, "Unavailability") == ["0.001\u202f45"]
    user.document.apply("Ask", replace(user.document.diagram, question="reliability"))
    settle()
    assert [each.title for each in panel.table.contents.columns][2:3] == ["Probability"]
    assert not panel.table.isColumnHidden(3)


def test_importance_is_on_unavailability_and_can_be_summed(user, settle):
    panel = opened(user, settle, "importance", PAIR, TRAIN)
    assert panel.summary.text().startswith("System U = 0.001\u202f45 in the long run")
    assert column_of(panel.table, "U") == ["0.01", "0.1", "0.05"]
    assert "unavailability" in panel.table.contents.columns[2].tip
    assert user.workbench.overlay.marks.heat == pytest.approx({"Tank": 1, "T": 0.095 / 0.145})
    user.click("Sum by sub-diagram")
    settle()
    assert sorted(column_of(panel.table, "U")) == ["0.01", "0.145"]


def test_what_if_gives_the_down_time_with_an_inner_block_out_of_service(user, settle):
    panel = opened(user, settle, "what_if", PAIR, TRAIN)
    panel.parts.setFocus()
    user.type("T/P")
    user.press("Space")
    settle()
    assert panel.verdict.text().endswith("Down time: 87.6 h a year, against 12.7 h a year with all in service.")
    assert column_of(panel.table, "Parts") == ["Tank"]
    user.click("Open sub-diagrams")
    settle()
    assert (panel.parts.count(), panel.verdict.text()) == (2, "Nothing has failed yet. Down time: 12.7 h a year.")


@pytest.mark.parametrize("question", ["reliability", "availability"])
def test_the_report_follows_the_question(question):
    parts = make_report(
        Project(diagrams=(replace(PAIR, question=question), TRAIN)), None, ReportOptions(sections=["all"])
    ).parts
    tables = {title: each.rows for each in parts if isinstance(each, Listing) for title in each.header}
    assert (Heading("Causes of down time") in parts) == ("U" in tables) == (question == "availability")
    assert {row[1] for row in tables["Size"]} == {"T/Pump, Tank", "T/Motor, Tank"}
    if question == "availability":
        assert tables["Times a year"][0][3:] == ["1.000e-3", "1.656"]


def test_a_common_cause_in_the_summary_the_cuts_and_what_if(user, settle):
    diagram = grouped(
        "in>A>out in>B>out in>C>out", "A B", unit(0.01, 0.09), {"C": unit(0.01, 0.09)}, beta=0.1
    ).diagram()
    assert "Share of down time due to Pumps" in column_of(opened(user, settle, "summary", diagram).figures, "Figure")
    panel = opened(user, settle, "cut_sets", diagram)
    assert column_of(panel.table, "Parts") == ["C, Pumps[A B]", "A, B, C"]
    user.click_cell(panel.table, 0, 4)
    assert user.workbench.overlay.marks.lit == {"A", "B", "C"}
    panel = opened(user, settle, "what_if", diagram)
    panel.parts.setFocus()
    user.type("CCF")
    user.press("Space")
    settle()
    assert user.workbench.overlay.marks.failed == {"A", "B"}
    assert "Down time: 876 h a year" in panel.verdict.text()
