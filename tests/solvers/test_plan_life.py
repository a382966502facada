import math

import mpmath as mp
import numpy as np
import pytest

from relgui.analysis.solve import solve
from relgui.analysis.systems import open_system
from relgui.laws.copies import Copies, copies_chances, copies_slope
from relgui.laws.families import Weibull
from relgui.model.law import Law
from relgui.model.project import Project
from relgui.solvers import plan_life
from tests.drawings import BRIDGE, drawn
from tests.logic.generators import grid


def life_of(text, **laws):
    diagram = drawn(text, **{block: {"life": law} for block, law in laws.items()})
    return open_system(Project(diagrams=(diagram,))).life()


def test_a_bridge_has_its_closed_forms_from_tiny_q_to_tiny_r():
    life = life_of(BRIDGE, **dict.fromkeys("ABCDE", Law("exponential", rate=1)))

    def survival(t):
        return 2 * mp.exp(-2 * t) + 2 * mp.exp(-3 * t) - 5 * mp.exp(-4 * t) + 2 * mp.exp(-5 * t)

    times = np.array([1e-14, 1e-3, 1, 100])
    with mp.workdps(80):
        exact = [(survival(t), 1 - survival(t), -mp.diff(survival, t)) for t in map(mp.mpf, times)]
    assert np.transpose(life.curves(times)) == pytest.approx(np.array(exact, dtype=float), rel=1e-13, abs=0)
    assert life.survival(times) == pytest.approx(life.curves(times).reliability, rel=1e-14, abs=0)
    assert life.mean().value == pytest.approx(49 / 60, rel=1e-12)
    assert str(life.method()) == "exact (reduction and pivoting)"


@pytest.mark.parametrize(("shape", "limit"), [(0.3, math.inf), (0.5, 0.25), (0.7, 0)])
def test_the_density_at_0_is_its_limit_where_the_parts_have_none(shape, limit):
    law = Law("weibull", shape=shape, scale=4)
    for life in (life_of("in>A>out in>B>out", A=law, B=law), Copies(Weibull(shape, 4), 2, 1)):
        assert life.curves(np.zeros(1)).density[0] == pytest.approx(limit)


def test_the_hazard_of_a_series_outlasts_its_reliability():
    life = life_of("in>A>B>out", A=Law("exponential", rate=1), B=Law("weibull", shape=2, scale=1))
    assert life.hazard(np.array([1.0, 1000.0])) == pytest.approx([3, 2001])


def test_a_single_block_has_its_exact_mean():
    mean = life_of("in>A>out", A=Law("exponential", rate=0.25)).mean()
    assert (mean.value, mean.method.kind) == (4, "exact")


@pytest.mark.parametrize(("copies", "need"), [(1, 1), (3, 2), (7, 7), (7, 1), (24, 9), (200, 150), (10**6, 10**6 - 3)])
def test_copies_are_binomial_in_both_tails(copies, need):
    down = np.array([1e-9, 1e-6, 0.25, 0.875] if copies < 1000 else [1e-12, 1e-6, 1e-4])
    with mp.workdps(250):
        exact = []
        for q in map(mp.mpf, down):
            terms = [mp.binomial(copies, k) * q**k * (1 - q) ** (copies - k) for k in range(copies - need + 1)]
            fails = 1 - sum(terms) if 1 - sum(terms) > 1e-200 else mp.betainc(copies - need + 1, need, 0, q, True)
            exact.append((sum(terms), fails, terms[-1] * need / (1 - q)))
    found = [*copies_chances(1 - down, down, copies, need), copies_slope(1 - down, down, copies, need)]
    assert np.transpose(found) == pytest.approx(np.array(exact, dtype=float), rel=1e-11, abs=1e-300)


def test_interpolated_curves_keep_their_digits_and_say_what_they_are(monkeypatch):
    monkeypatch.setattr(plan_life, "_WORK_WORTH_INTERPOLATING", 10_000)
    project, times = grid(4), np.linspace(0, 2000, 400)
    exact = open_system(project).life().curves(times)
    for names in (["reliability"], ["reliability", "unreliability", "density"]):
        for name, result in solve(project, measures=names, times=times).results.items():
            assert result.method.kind == "numerical"
            assert result.value == pytest.approx(getattr(exact, name), rel=result.method.tolerance, abs=0)
    assert solve(project, measures=["reliability"], times=[5.0]).results["reliability"].method.kind == "exact"


def test_curves_with_a_sudden_fall_are_not_interpolated(monkeypatch):
    monkeypatch.setattr(plan_life, "_WORK_WORTH_INTERPOLATING", -math.inf)
    times = np.linspace(0, 100, 401)
    for sudden in (Law("normal", mean=50, sd=0.1), Law("constant", duration=50)):
        life = life_of("in>A>out in>B>out", A=sudden, B=Law("exponential", rate=0.01))
        assert life.tabulated_survival(times).value == pytest.approx(life.survival(times), rel=1e-11)
