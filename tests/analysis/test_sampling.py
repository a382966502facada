import numpy as np
import pytest

from relgui.analysis.choose.comparison import compare
from relgui.analysis.overview.plots import PlotRequest, requested_plot
from relgui.analysis.systems import open_system
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.spared import exponential, project_of, unit, weibull

FIXED_AGE = Law("constant", duration=1003)


def plotted(project, name, stop, **more):
    return requested_plot(open_system(project), PlotRequest(name, stop, **more))[1].series


def highest(series, start, stop):
    return np.nanmax(series.y[(series.x >= start) & (series.x <= stop)])


@pytest.mark.parametrize("log_time", [False, True])
def test_each_cycle_of_a_life_that_ends_at_a_fixed_age_has_its_peak(log_time):
    """After n ages the n-th repair is under way with the Poisson chance of n - 1 repairs in the time left over."""
    (series,) = plotted(project_of("in>A>out", A=unit(FIXED_AGE, 2)), "unavailability", 5000, log_time=log_time)
    peaks = [highest(series, 1003 * count, 1003 * count + 100) for count in (1, 2, 3, 4)]
    assert peaks == pytest.approx([1, np.exp(-1), 2 * np.exp(-2), 4.5 * np.exp(-3)], rel=0.02)


def test_a_comparison_has_those_peaks_too():
    project = project_of("in>A>out", A=unit(FIXED_AGE, 2))
    name = project.diagrams[0].name
    (series,) = compare(project, [name], name, "unavailability").chart.series
    assert highest(series, 2000, 2100) == pytest.approx(np.exp(-1), rel=0.02)


def test_a_simulated_curve_has_its_peak():
    life = Law("competing", laws=(exponential(0.001), FIXED_AGE))
    (series,) = plotted(project_of("in>A>out", A=unit(life, 2)), "unavailability", 5000)
    assert series.y.max() == pytest.approx(np.exp(-1.003), rel=0.05)


def test_a_narrow_density_is_not_stepped_over():
    life = Law("competing", laws=(exponential(1e-4), Law("normal", mean=1012, sd=0.5)))
    (series,) = plotted(project_of("in>A>out", A=unit(life)), "density", 5000)
    assert series.y.max() == pytest.approx(np.exp(-0.1012) / (0.5 * np.sqrt(2 * np.pi)), rel=0.01)


def test_a_state_that_comes_and_goes_within_the_first_step():
    states = (State("A", initial=1), State("B", up=False), State("C"))
    graph = MarkovGraph("G", states=states, transitions=(Transition("A", "B", 10), Transition("B", "C", 10)))
    (series,) = plotted(Project(diagrams=(graph,)), "unavailability", 5000)
    assert series.y.max() == pytest.approx(np.exp(-1), rel=0.02)


def test_a_smooth_curve_keeps_its_even_steps_and_an_infinite_start_is_not_chased():
    assert len(plotted(project_of("in>A>out", A=unit(0.001)), "reliability", 4000)[0].x) == 201
    (series,) = plotted(project_of("in>A>out", A=unit(weibull(0.5, 1000))), "hazard", 4000)
    assert series.x[1] == 20
