import math
from decimal import Decimal

import numpy as np
import pytest
from msgspec.structs import replace

from relgui.analysis.charts import MOST_CURVES
from relgui.analysis.overview import figures, items
from relgui.analysis.overview.findings import Finding
from relgui.analysis.overview.plots import PlotRequest, plot_names, requested_plot
from relgui.analysis.systems import open_system
from relgui.core.result import Method, Result
from relgui.model.law import Law
from tests.drawings import drawn
from tests.systems import LAM, LIFE, MU, REPAIRED, ladder, pair, project_of, unit


def by_key(project, time=100.0):
    found, refusals = figures.all_findings(open_system(project), time)
    assert not refusals
    return {each.key: each for each in found}


def test_a_repairable_unit_has_the_textbook_figures():
    found, down = by_key(unit()), LAM / (LAM + MU)
    expected = {
        "reliability": math.exp(-0.1), "mttf": 1000, "median_life": 1000 * math.log(2), "steady_availability": 1 - down,
        "nines": -math.log10(down), "down_per_year": 8760 * down, "down_per_month": 730 * down, "mean_down_time": 10,
        "down_per_week": 168 * down, "steady_rewards": 5 * (1 - down), "chosen_life": -1000 * math.log(0.99),
    }  # fmt: skip
    assert {key: found[key].result.value for key in expected} == pytest.approx(expected)
    assert "MTBF" in found["mttf"].explanation and "MTBF" in found["mean_up_time"].explanation


def test_down_time_is_the_same_in_any_time_unit_and_short_ones_are_in_seconds():
    found = by_key(unit(lam=1e-7))["down_per_year"]
    assert (found.result.value, found.unit) == (pytest.approx(8760 * 3600 / (1e6 + 1)), "s")


def test_each_figure_of_a_block_diagram_says_whether_it_counts_repair():
    found = by_key(pair(REPAIRED, REPAIRED))
    assert (found["mttf"].repair, found["mttf"].result.value) == ("left out", pytest.approx(1500))
    assert (found["mttff"].repair, found["mttff"].result.value) == ("included", pytest.approx(51_500))


def test_a_level_near_one_keeps_its_complement():
    chosen = figures.lives(open_system(pair()), Decimal("0." + "9" * 20))[-1]
    assert chosen.result.value == pytest.approx(1e-7, rel=1e-6)


def test_a_probability_near_one_never_reads_as_one():
    system = open_system(pair(lam=1e-15))
    assert figures.group_figures(system, "at_time", 1.0)[0].text == "1 − 1e-30"
    assert items.item_values(system, 1.0).texts["A"] == "1 − 1e-15"
    assert items.states_at(open_system(unit(lam=1e-20)), 1e4).text(0) == "1 − 1e-19"


def test_a_figure_shows_no_more_digits_than_its_method_earns():
    def text(method):
        return Finding("", "", "", Result(1.23456789, method), "", "", "").text

    methods = (Method(), Method("numerical", tolerance=1e-3), Method("simulated"))
    assert [text(method) for method in methods] == ["1.23457", "1.23", "1.235"]


def test_simulated_lives_come_with_a_band_around_the_true_value():
    diagram = replace(drawn("in>A>out", A={"life": Law("exponential", rate=LAM)}), simulate=True)
    found = figures.lives(open_system(project_of(diagram)), Decimal("0.99"))
    for finding, level in zip(found, (0.9, 0.5, 0.99), strict=True):
        low, high = finding.result.band
        assert low < finding.result.value < high
        assert abs(finding.result.value + math.log(level) / LAM) < high - low


def test_plain_probabilities_have_two_figures_and_no_plot():
    project = project_of(drawn("in>A>B>out"))
    assert {key: each.text for key, each in by_key(project).items()} == {"reliability": "0.81", "unreliability": "0.19"}
    assert requested_plot(open_system(project), PlotRequest()) is None


@pytest.mark.parametrize("project", [unit(), unit(time="discrete"), pair(REPAIRED, REPAIRED)])
@pytest.mark.parametrize("log_time", [False, True])
def test_every_plot_that_is_offered_has_values(project, log_time):
    system = open_system(project)
    for name in plot_names(system.traits):
        shown, chart = requested_plot(system, PlotRequest(name, log_time=log_time))
        assert shown == name
        assert np.isfinite([row[1] for row in chart.rows()[1:]]).all()


def test_each_plot_covers_the_times_in_which_its_curve_changes():
    system = open_system(unit())
    reliability, availability = (
        requested_plot(system, PlotRequest(name))[1].series[0] for name in ("reliability", "availability")
    )
    assert 0.001 < reliability.y[-1] < 0.02
    assert 40 < availability.x[-1] <= 200
    assert requested_plot(system, PlotRequest("reliability", mission=9000.0))[1].series[0].x[-1] > 9000


def test_a_jump_is_drawn_from_both_sides():
    project = project_of(drawn("in>A>B>out", A=LIFE, B={"life": Law("constant", duration=333)}))
    curve = requested_plot(open_system(project), PlotRequest())[1].series[0]
    at = int(np.flatnonzero(curve.y == 0)[0])
    assert curve.x[at - 1 : at + 1] == pytest.approx([333, 333])


def test_both_failure_modes_are_plotted_with_their_sum():
    diode = {**LIFE, "short_share": 0.25}
    opened, shorted, both = requested_plot(open_system(pair(diode, diode)), PlotRequest("failure_modes"))[1].series
    failed = -np.expm1(-LAM * opened.x)
    assert opened.y == pytest.approx((0.75 * failed) ** 2)
    assert shorted.y == pytest.approx(1 - (1 - 0.25 * failed) ** 2)
    assert both.y == pytest.approx(opened.y + shorted.y)


def test_of_many_states_the_rest_are_summed():
    series = requested_plot(open_system(ladder(40)), PlotRequest("states"))[1].series
    assert (len(series), series[-1].name) == (MOST_CURVES, "The other 29 states")
    assert sum(each.y for each in series) == pytest.approx(1)
