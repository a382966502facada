import math

import numpy as np
import pytest
from msgspec.structs import replace

import relgui
from relgui.analysis.measures.measure import Query
from relgui.analysis.overview.plots import PlotRequest, requested_plot
from relgui.analysis.systems import open_system
from relgui.analysis.uncertainty.figures import banded_charts
from relgui.analysis.uncertainty.propagation import propagated
from relgui.cli import main
from relgui.core.progress import listening
from relgui.solvers.monte_carlo.batches import random_numbers, short_run
from tests.analysis.test_uncertainty import RATES, between, monotone, spread_of, unsure
from tests.systems import LAM, MU, REPAIRED, pair


@pytest.fixture(autouse=True)
def few_histories(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 12_000)


def simulated(project, **uncertainty):
    return unsure(replace(project, diagrams=(replace(project.diagrams[0], simulate=True),)), **uncertainty)


@pytest.mark.parametrize(
    ("measure", "at", "function"),
    [
        ("unreliability", 600, lambda lam: math.expm1(-600 * lam) ** 2),
        ("reliability", 600, lambda lam: 1 - math.expm1(-600 * lam) ** 2),
        ("mttf", None, lambda lam: 1.5 / lam),
    ],
)
def test_the_exact_band_lies_within_the_stated_error(measure, at, function):
    spread = spread_of(simulated(pair()), measure, at)
    assert 0.01 < spread.error < 0.25 and "sampling noise" in spread.accuracy
    assert np.ravel(spread.statistics) == pytest.approx(monotone(function).expected, rel=spread.error)


def test_the_long_run(monkeypatch):
    monkeypatch.setattr("relgui.solvers.monte_carlo.batches.MOST_HISTORIES", 400)
    monkeypatch.setattr("relgui.analysis.uncertainty.propagation.SIMULATED_DRAWS", 16)
    spread = spread_of(simulated(pair(REPAIRED, REPAIRED), lam=between(0.01, 0.05)), "steady_unavailability")
    rates = np.array([0.012, 0.03, 0.048])
    assert spread.error < 0.5
    assert spread.statistics[1:] == pytest.approx((rates / (rates + MU)) ** 2, rel=spread.error)


def test_draws_are_seeded_and_share_no_random_numbers():
    def first(number):
        with short_run(number, 0.5):
            return random_numbers().random()

    assert len({random_numbers().random(), first(0), first(1), first(1)}) == 3
    once, again = (spread_of(simulated(pair()), "mttf").statistics for _ in range(2))
    assert once == again


@pytest.mark.parametrize(
    ("uncertainty", "at", "words"),
    [
        ({"lam": between(0.999 * LAM, 1.001 * LAM)}, 600, "noise swamps"),
        ({}, 40, "no failure is seen in the simulations of some draws"),
        ({}, 1e-3, "no failure is seen in its simulation"),
    ],
)
def test_refusals(uncertainty, at, words):
    with pytest.raises(relgui.InputError, match=f"unreliability.*{words}"):
        spread_of(simulated(pair(), **uncertainty), "unreliability", at)


def test_a_time_without_failures_leaves_the_others_their_band():
    solution = relgui.solve(simulated(pair()), "unreliability", at=[1e-3, 600], uncertainty=True)
    assert np.isnan(solution.uncertainty["unreliability"].p95).tolist() == [True, False]
    assert "too few failures" in " ".join(solution.warnings)


def test_it_can_be_stopped_between_draws():
    def stop(task, fraction):
        if task.endswith("3 of 8"):
            raise KeyboardInterrupt

    project = simulated(pair())
    with listening(stop), pytest.raises(KeyboardInterrupt):
        list(propagated(Query(project, project.diagram(), np.empty(0)), ["mttf"]))


def test_a_plot():
    project = simulated(pair())
    *_, chart = banded_charts(project, project.diagram().name, *requested_plot(open_system(project), PlotRequest()))
    (curve,) = chart.series
    exact = 1 - np.expm1(-np.outer(RATES.ppf([0.95, 0.05]), curve.x[20:])) ** 2
    assert np.array(curve.band)[:, 20:] == pytest.approx(exact, abs=0.02)
    assert "90 % uncertainty band" in chart.note and "95 % sampling interval is not drawn" in chart.note


def test_the_text_and_the_report_label_the_band_and_the_interval(tmp_path, capsys, qapp):
    path = str(tmp_path / "pair.rel")
    relgui.save(simulated(pair()), path)
    assert main(["solve", path, "--uncertainty", "--show", "mttf"]) == 0
    text = capsys.readouterr().out
    assert all(each in text for each in ("90 % uncertainty band", "95 % sampling interval", "simulated draws"))
    assert main(["export", path, "-o", str(tmp_path / "a.html"), "--uncertainty"]) == 0
    page = (tmp_path / "a.html").read_text("utf-8").replace("\xa0", " ")
    assert all(each in page for each in ("90 % band, rough:", "95 % interval:", "with the sampling noise"))
