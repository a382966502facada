"""Fits against a likelihood that is written anew from scipy.stats, and against closed forms."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from relgui.core.problems import InputError
from relgui.laws.fitting.empirical import empirical_steps
from relgui.laws.fitting.fit import fit_law, ranked_fits, rate_bound
from relgui.laws.fitting.sample import Sample

ORACLES = {
    "exponential": lambda rate: stats.expon(scale=math.exp(-rate)),
    "weibull": lambda shape, scale: stats.weibull_min(math.exp(shape), scale=math.exp(scale)),
    "lognormal": lambda mu, sigma: stats.lognorm(math.exp(sigma), scale=math.exp(mu)),
    "normal": lambda mean, sd: stats.norm(mean, math.exp(sd)),
    "gamma": lambda shape, scale: stats.gamma(math.exp(shape), scale=math.exp(scale)),
}


def likelihood(kind, point, rows):
    law, (low, high, count) = ORACLES[kind](*point), np.array(rows, dtype=float).T
    between = np.where(np.isnan(high), 1, law.cdf(high)) - np.where(np.isnan(low), 0, law.cdf(low))
    with np.errstate(divide="ignore"):
        return count @ np.where(low == high, law.logpdf(low), np.where(np.isnan(high), law.logsf(low), np.log(between)))


def mixed_rows(seed):
    draw, rows = np.random.default_rng(seed), []
    for life in 900 * draw.weibull(draw.uniform(1.2, 4), 40):
        seen, count = draw.uniform(200, 1400), int(draw.integers(1, 4))
        inspected = (None, seen) if life < seen else (seen, None)
        ends = [(life, life), (life // 300 * 300, life // 300 * 300 + 300), inspected][draw.integers(3)]
        rows.append((*ends, count))
    return rows


def exact(*times):
    return [(time, time, 1) for time in times]


@pytest.mark.parametrize("kind", ORACLES)
@pytest.mark.parametrize("seed", range(2))
def test_the_estimate_is_the_peak_and_the_covariance_its_curvature(kind, seed):
    rows = mixed_rows(seed)
    fit = fit_law(Sample.of(rows), kind)
    assert fit.log_likelihood == pytest.approx(likelihood(kind, fit.estimate, rows), rel=1e-11)
    axes = np.linalg.cholesky(fit.covariance).T
    for axis in (*axes, axes.sum(axis=0) / math.sqrt(len(axes))):
        up, down = (likelihood(kind, fit.estimate + step * axis, rows) - fit.log_likelihood for step in (1e-3, -1e-3))
        assert abs(up - down) / 2e-3 < 1e-6
        assert (up + down) / 1e-6 == pytest.approx(-1, rel=1e-4)


@pytest.mark.parametrize("kind", ORACLES)
def test_b10_and_its_bounds_follow_the_delta_method(kind):
    fit = fit_law(Sample.of(mixed_rows(1)), kind)
    there, back = (float, float) if kind == "normal" else (math.log, math.exp)

    def b10(point):
        return there(ORACLES[kind](*point).ppf(0.1))

    slope = optimize.approx_fprime(fit.estimate, b10, 1e-7)
    margin = stats.norm.ppf(0.975) * math.sqrt(slope @ fit.covariance @ slope)
    assert fit.b_life() == pytest.approx([back(b10(fit.estimate) + sign * margin) for sign in (0, -1, 1)], rel=1e-5)


@pytest.mark.parametrize("survivors", [10, 5000, 10**9])
def test_a_heavily_censored_weibull_solves_the_profile_equation(survivors):
    times, end = np.array([0.2, 0.9, 3, 14, 60, 410]), 1500

    def score(shape):
        weights = np.append(times**shape, survivors * end**shape)
        return 1 / shape + np.log(times).mean() - weights @ np.log([*times, end]) / weights.sum()

    shape = optimize.brentq(score, 0.01, 10, xtol=1e-14)
    scale = ((np.sum(times**shape) + survivors * end**shape) / len(times)) ** (1 / shape)
    sample = Sample.of([*exact(*times), (end, None, survivors)])
    assert fit_law(sample, "weibull").values == pytest.approx({"shape": shape, "scale": scale}, rel=1e-7)
    assert not ranked_fits(sample).refused


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_close_lives_fit_at_any_magnitude(unit):
    times = unit * (1000 + np.array([-1.3, -0.4, 0, 0.2, 0.9, 1.1]))
    fits = {fit.kind: fit for fit in ranked_fits(Sample.of(exact(*times))).fits}
    assert fits["normal"].values == pytest.approx({"mean": times.mean(), "sd": times.std()}, rel=1e-9)
    assert fits["gamma"].values["shape"] == pytest.approx(stats.gamma.fit(times / unit, floc=0)[0], rel=1e-6)
    assert list(fits)[-1] == "exponential"
    assert len(fits) == 5


@pytest.mark.parametrize("kind", ORACLES)
@pytest.mark.parametrize("width", [1e-2, 1e-9])
def test_narrow_intervals_fit_as_exact_times_do(kind, width):
    times = [31, 48, 60, 95, 140]
    narrow = fit_law(Sample.of([(time - width / 2, time + width / 2, 1) for time in times]), kind)
    sharp = fit_law(Sample.of(exact(*times)), kind)
    assert narrow.values == pytest.approx(sharp.values)
    assert np.diag(narrow.covariance) == pytest.approx(np.diag(sharp.covariance), rel=1e-3)
    assert narrow.log_likelihood == pytest.approx(sharp.log_likelihood + 5 * math.log(width), abs=1e-3)


def test_many_rows_give_the_closed_form():
    times = np.random.default_rng(0).lognormal(3, 0.7, 6000)
    values = fit_law(Sample.of(exact(*times)), "lognormal").values
    assert values == pytest.approx({"mu": np.log(times).mean(), "sigma": np.log(times).std()}, rel=1e-9)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (exact(5, 5, 5), "no spread"),
        ([*exact(9), (4, None, 7)], "no spread"),
        ([(None, 10, 3), (10, None, 7)], "no spread"),
        ([(None, 10, 8), (10, None, 2), (None, 20, 3), (20, None, 7)], "did not converge"),
        ([(None, 10, 5), (10, None, 5), (None, 20, 5), (20, None, 5)], "did not converge"),
    ],
)
def test_data_without_a_peak_give_only_a_rate(rows, cause):
    fits, refused = ranked_fits(Sample.of(rows))
    assert [fit.kind for fit in fits] == ["exponential"]
    assert all(cause in reason for reason in refused.values())


def test_a_failure_at_time_0_fits_only_laws_that_have_a_density_there():
    fits, refused = ranked_fits(Sample.of(exact(0, 4, 8)))
    assert set(refused) == {"weibull", "lognormal", "gamma"}
    assert fits[0].values["rate"] == pytest.approx(0.25)
    assert fits[0].log_likelihood == pytest.approx(3 * math.log(0.25) - 3)


def test_no_failures_give_a_bound_and_no_fit():
    sample = Sample.of([(500, None, 4)])
    assert rate_bound(sample.total_time, 0.9) == pytest.approx(stats.chi2.ppf(0.9, 2) / 4000)
    with pytest.raises(InputError, match="nothing has failed"):
        fit_law(sample, "exponential")


def test_kaplan_meier_is_that_of_scipy():
    failed, running = [3, 5, 5, 8, 12], [4, 5, 9, 15]
    steps = empirical_steps(Sample.of([*exact(*failed), *((time, None, 1) for time in running)]))
    oracle = stats.ecdf(stats.CensoredData(failed, right=running)).sf
    assert steps.reliability == pytest.approx(oracle.evaluate(steps.ends))
    with np.errstate(all="ignore"):
        for ours, theirs in zip(steps.band, oracle.confidence_interval(method="log-log"), strict=True):
            assert ours == pytest.approx(theirs.evaluate(steps.ends))


def test_turnbull_on_single_inspections_is_the_isotonic_share():
    failed, units = [1, 4, 2, 8], 10
    rows = [row for time, count in enumerate(failed, 1) for row in ((None, time, count), (time, None, units - count))]
    steps = empirical_steps(Sample.of(rows))
    assert steps.ends.tolist() == [1, 2, 4]
    assert 1 - steps.reliability == pytest.approx([0.1, 0.3, 0.8], abs=1e-4)
