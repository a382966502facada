import pytest
from msgspec.structs import replace

from relgui.analysis.blocks.variants import variant
from relgui.analysis.choose.comparison import compare
from relgui.analysis.choose.down_times import compare_down_times
from relgui.gui.choose.compare_table import rows_of
from relgui.gui.choose.down_time_table import down_time_rows
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import drawn
from tests.gui.choose.test_choose_panels import redundancy_dialog
from tests.gui.forms import User, column_of

# Down for 1 % of the time: 87.6 hours a year, in 8.76 outages of 10 hours.
UNIT = {"life": Law("exponential", mean=990), "repair": Law("exponential", mean="mttr"), "cost": 5}


@pytest.fixture
def user(workbench, settle):
    user = User(workbench)
    user.open(drawn("in>A>out", A=UNIT), parameters={"mttr": 10})
    settle()
    return user


def test_a_variant_is_compared_in_hours_a_year(user, settle):
    panel = user.panel("compare")
    user.click("New variant")
    user.select("A")
    user.fill("Copies", "2")
    user.fill("Needed", "1")
    settle()
    assert column_of(panel.table, "Diagram") == ["System", "System, variant"]
    assert column_of(panel.table, "Down (h/yr)") == ["87.6", "0.876"]
    assert column_of(panel.table, "Change (h/yr)") == ["baseline", "-86.72"]
    assert column_of(panel.table, "Outages/yr") == ["8.76", "0.1752"]
    assert column_of(panel.table, "Mean outage (h)") == ["10", "5"]
    assert panel.plot.chart.values == pytest.approx([87.6, 0.876])
    assert not user.controls("Time of the comparison")
    assert not any("gain" in panel.plotted.itemText(row) for row in range(panel.plotted.count()))
    user.choose("Plotted measure", "Unavailability")
    settle()
    assert panel.plot.chart.series[0].y[-1] == pytest.approx(0.01, rel=0.05)

    user.document.apply("Ask", replace(user.document.diagram, question="reliability"))
    settle()
    assert column_of(panel.table, "MTTF (h)") == ["990", "1485", "1.5×"]
    assert panel.plotted.value == "reliability"


def test_a_sweep_starts_with_the_long_run(user, settle):
    panel = user.panel("sweep")
    settle()
    (swept,) = panel.plot.chart.series
    assert swept.y == pytest.approx(swept.x / (990 + swept.x))


def test_allocation_takes_a_target_availability(user, settle):
    panel = user.panel("allocate")
    user.fill("Target or budget", "99.999 %")
    settle()
    assert column_of(panel.table, "Chosen") == ["3"]
    assert "down 0.5256 min a year" in panel.figures.text()


def test_redundancy_shows_its_effect_on_the_down_time(user, settle, qtbot):
    dialog = redundancy_dialog(user, qtbot)
    settle()
    assert dialog.effect.text().startswith("Down time: 87.6 → 0.876 h a year")
    user.press("Escape")


def test_a_withheld_figure_is_shown_as_its_limit():
    sound = {"life": Law("weibull", shape=3, scale=1e6)}
    diagram = replace(drawn("in>A>out in>B>out", A=sound, B=sound), simulate=True, mission_time=10)
    project = Project(diagrams=(diagram,))
    found = compare(project, [], "System")
    assert rows_of(found, found.contenders[0])[0][1].shown.startswith("above 0.999")
    *_, made = variant(project, "System", "More", ["A"], "active", 2)
    assert made.effect.startswith("R(10 h): above 0.999")


def test_a_change_that_simulation_cannot_tell_from_0_is_given_by_its_limits():
    exact = drawn("in>A>out", A=UNIT)
    project = Project(diagrams=(exact, replace(exact, name="Simulated", simulate=True)), parameters={"mttr": 10})
    found = compare_down_times(project, ["Simulated"], "System")
    ((_, down, change, *_),) = down_time_rows(found, found.contenders[1])
    low, high = map(float, change.shown.split(" to "))
    assert low < 0 < high and down.shown.startswith("≈ 8")
