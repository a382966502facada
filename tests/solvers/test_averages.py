"""Averages and expected failures over a period, and the variance of the life."""

import math
import random
from itertools import product

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy import integrate, linalg, special, stats

from relgui.analysis.solve import solve
from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.model.law import Law
from relgui.solvers.monte_carlo import batches
from relgui.solvers.monte_carlo.outages import Outages
from tests.drawings import BRIDGE, drawn, works
from tests.solvers.random_systems import PHASES, random_project
from tests.spared import exponential, gamma, project_of, side_by_side, simulated, unit, weibull, within_band

ONE, SERIES, PAIR = "in>A>out", "in>A>B>out", "in>A>out in>B>out"
TIMES = np.array([0.0, 0.01, 0.4, 3.0, 40.0])


def close(expected, tolerance=1e-9):
    return approx(np.asarray(expected), rel=tolerance, abs=0)


def constant(duration):
    return Law("constant", duration=duration)


def figures(project, times):
    """Mean unavailability and expected failures, which must not have been simulated."""
    system, times = open_system(project), np.array(times, float)
    averages, failures = system.averages(times), system.expected_failures(times)
    assert averages.band is failures.band is None
    assert averages.value.up + averages.value.down == close(np.ones(len(times)))
    return np.array([averages.value.down, failures.value])


@pytest.fixture
def few_histories(monkeypatch):
    monkeypatch.setattr(batches, "MOST_HISTORIES", 8000)


def by_state_space(diagram):
    """From the chain in which each block is in the first or second phase of its life, open, or short."""
    blocks = sorted((node for node in diagram.nodes if node.life), key=lambda node: node.priority)
    kinds = [["new", *(["worn"] if "shape" in each.life.values else []), "open"] for each in blocks]
    kinds = [[*own, "short"] if each.short_share else own for own, each in zip(kinds, blocks, strict=True)]
    number = {state: row for row, state in enumerate(product(*kinds))}
    rates, up = np.zeros((len(number), len(number))), np.zeros(len(number), bool)
    for state, row in number.items():
        served = [at for at, own in enumerate(state) if own in ("open", "short") and blocks[at].repair]
        for at, (block, own) in enumerate(zip(blocks, state, strict=True)):
            rate, share = block.life.values.get("rate") or 1 / block.life.values["scale"], block.short_share or 0
            if own in ("open", "short"):
                moves = {"new": block.repair.values["rate"]} if at in served[: diagram.crews] else {}
            elif own == "new" and "worn" in kinds[at]:
                moves = {"worn": rate}
            else:
                moves = {"open": rate * (1 - share), "short": rate * share}
            for then, weight in moves.items():
                if weight:
                    rates[row, number[(*state[:at], then, *state[at + 1 :])]] = weight
        named = list(zip((each.id for each in blocks), state, strict=True))
        conducts = works(diagram, {key for key, own in named if own == "open"})
        up[row] = conducts and not works(diagram, {key for key, own in named if own != "short"})
    # Two more columns gather the time down and the failures.
    gathering = np.zeros((len(up) + 2, len(up) + 2))
    gathering[:-2] = np.column_stack([rates - np.diag(rates.sum(axis=1)), ~up, up * rates[:, ~up].sum(axis=1)])
    down, failures = np.array([linalg.expm(gathering * time)[0, -2:] for time in TIMES]).T
    return np.array([down / np.maximum(TIMES, 1e-9), failures])


@pytest.mark.parametrize("seed", range(40))
def test_random_diagrams_against_their_state_space(seed):
    chance = random.Random(seed)
    text = chance.choice([BRIDGE, "in>A>V in>B>V in>C>V V>D>out", "in>A>B>out in>C>D>out", "in>A>J in>B>J J>C>out"])
    fields = {}
    for key in sorted(set("ABCDE") & set(text)):
        life = gamma(2, chance.uniform(0.3, 2)) if chance.random() < 0.25 else chance.uniform(0.2, 2)
        repair = chance.uniform(1, 9) if chance.random() < 0.75 or key == "A" else None
        share = 0.3 if seed % 4 == 0 and chance.random() < 0.5 else None
        fields[key] = unit(life, repair, priority=chance.choice([0, 1]), short_share=share)
    project = project_of(text, crews=chance.choice([None, None, 1, 2]), **fields)
    assert figures(project, TIMES) == approx(by_state_space(project.diagrams[0]), rel=1e-9, abs=1e-17)


@pytest.mark.usefixtures("few_histories")
@pytest.mark.parametrize("seed", range(12))
def test_random_standby_groups_and_sub_diagrams_against_simulation(seed):
    project, times = random_project(random.Random(seed), PHASES, [exponential(2), exponential(5)], 1), TIMES[:-1]
    system, estimated = open_system(project), simulated(project)
    averages, failures = estimated.averages(times), estimated.expected_failures(times)
    assert within_band(system.averages(times).value, averages.value, *averages.band)
    assert within_band(system.expected_failures(times).value, failures.value, *failures.band)


@pytest.mark.parametrize("rate", [1e-15, 1e-3, 1e12])
def test_tiny_values_and_extreme_periods_keep_their_digits(rate):
    times = np.array([1e-30, 0.5, 1e5, 1e200])
    spans = (rate + 1) * times
    unsettled = np.where(spans < 1e-9, spans / 2, 1 + np.expm1(-spans) / spans)
    down, up = rate / (rate + 1) * unsettled, (1 - rate * np.expm1(-spans) / spans) / (rate + 1)
    project = project_of(ONE, A=unit(rate, 1))
    assert figures(project, times) == close([down, rate * up * times])
    assert open_system(project).averages(times).value.up == close(up)


def test_a_product_is_averaged_whole():
    down = 1 + 2 * math.expm1(-3) / 3 - math.expm1(-6) / 6
    assert figures(project_of(PAIR, A=unit(1), B=unit(1)), [3]) == close([[down], [math.expm1(-3) ** 2]])


@pytest.mark.parametrize("shape", [0.2, 1.5, 300])
@pytest.mark.parametrize("location", [0, 7])
def test_an_unrepaired_block_beside_one_that_never_fails(shape, location):
    life, times = weibull(shape, 10, location=location), location + np.array([5, 10, 1e6])
    ages = times - location
    exposures = np.exp(np.minimum(shape * np.log(ages / 10), 700))
    lived = 10 * special.gamma(1 + 1 / shape) * special.gammainc(1 + 1 / shape, exposures)
    failed = -np.expm1(-exposures)
    expected = [(ages * failed - lived) / times, failed]
    assert figures(project_of(ONE, A=unit(life)), times) == close(expected)
    system = open_system(project_of(SERIES, A=unit(life), B=unit(1e-200, 1)))
    result = system.expected_failures(times)
    assert result.band or result.value == close(failed, result.method.tolerance)
    assert result.band is None or (shape, location) == (0.2, 7)


def test_failures_at_time_0_and_at_a_fixed_age():
    project = project_of("in>A>B>C>out", A=unit(Law("fixed", reliability=0.75)), B=unit(constant(2)), C=unit(1e-30, 1))
    assert figures(project, [0, 1, 2, 8]) == close([[0.25, 0.25, 0.25, 6.5 / 8], [0.25, 0.25, 1, 1]])


@pytest.mark.parametrize("shape", [0.5, 2.5, 400.5])
def test_gamma_life_and_repair_by_the_renewal_equation(shape):
    times = np.array([1e-3 if shape < 9 else 300, 2 * shape, 12.3 * shape])
    ends = np.arange(1, 400)[:, None] * (shape + 0.7)

    def since(shapes):
        return (times * special.gammainc(shapes, times) - shapes * special.gammainc(shapes + 1, times)).sum(axis=0)

    expected = [(since(ends - 0.7) - since(ends)) / times, special.gammainc(ends - 0.7, times).sum(axis=0)]
    assert figures(project_of(ONE, A=unit(gamma(shape), gamma(0.7))), times) == close(expected, 1e-6)


@pytest.mark.parametrize("repair", [0.01, 0.2])
def test_a_constant_life_with_random_repair(repair):
    times = np.array([99.0, 100, 150, 200, 3050])
    cycles = np.arange(1, 32)[:, None]
    failures = (times >= 100) + special.gammainc(cycles, (times - 100 * (cycles + 1)).clip(0) * repair).sum(axis=0)
    repairs = special.gammainc(cycles, (times - 100 * cycles).clip(0) * repair).sum(axis=0)
    expected = [repairs / repair / times, failures]
    assert figures(project_of(ONE, A=unit(constant(100), repair)), times) == close(expected, 1e-6)


def test_a_long_period_with_general_laws_ends_on_the_long_run():
    project = project_of(PAIR, A=unit(weibull(2, 100), constant(1)), B=unit(0.01, weibull(3, 2)))
    run = open_system(project).long_run().value
    assert figures(project, [1e15]) == close([[run.unavailability], [run.failure_frequency * 1e15]], 1e-6)


def test_a_repair_that_takes_no_time_counts():
    times = np.array([1.0, 10, 1e9])
    renewals = times / 2 + np.expm1(-2 * times) / 4
    assert figures(project_of(ONE, A=unit(gamma(2), constant(0))), times) == close([0 * times, renewals], 1e-6)
    assert figures(project_of(ONE, A=unit(constant(2), constant(0))), times) == close([0 * times, times // 2])


@pytest.mark.usefixtures("few_histories")
@pytest.mark.parametrize("text", [SERIES, PAIR])
def test_blocks_that_fail_together_and_are_back_at_once_make_one_failure(text):
    project = project_of(text, A=unit(constant(2), constant(0)), B=unit(constant(2), constant(0)))
    assert figures(project, [7]) == close([[0], [3]])
    assert open_system(project).long_run().value.failure_frequency == approx(0.5, rel=1e-3)


def test_a_life_that_ends_at_once_does_not_end_the_outage():
    life = Law("competing", laws=(Law("fixed", reliability=0.6), exponential(1)))
    on_chain = figures(project_of(ONE, A=unit(life, 2)), TIMES)
    assert on_chain[:, 0] == close([0.4, 0.4])
    assert on_chain == close(figures(project_of(ONE, A=unit(life, gamma(1 + 1e-9, 0.5))), TIMES), 1e-6)
    # Up for a mean of 1, down for a mean of 1 / 1.2.
    assert on_chain[1, -1] == close(0.4 + 40 * 1.2 / 2.2 + (0.6 - 1.2 / 2.2) / 2.2)


def test_blocks_that_keep_step():
    """A is down from 0.2 to 0.3 of every 0.3, and B from 0.4 to 0.6 of every 0.6."""
    fields = {"A": unit(constant(0.2), constant(0.1)), "B": unit(constant(0.4), constant(0.2))}
    times = np.array([0.45, 0.5, 0.55, 60, 6e8 + 0.55])
    down, failures = np.array([0, 0, 0.05, 10, 1e8 + 0.05]), [0, 1, 1, 100, 1e9 + 1]
    assert figures(project_of(PAIR, **fields), times) == approx(np.array([down / times, failures]), 1e-11, 1e-14)


def test_a_periodic_block_beside_others_that_share_a_crew():
    fields = {"A": unit(constant(3), constant(1)), "B": unit(1, 4), "C": unit(0.5, 2)}
    inner = replace(drawn(ONE, A=fields.pop("A")), name="Inner")
    project = project_of("in>A>out in>B>C>out", inner, crews=1, A={"life": None, "diagram": "Inner"}, **fields)
    rest = project_of("in>B>C>out", crews=1, **fields)
    (early, late), (before, after) = figures(rest, [3, 4])
    at_once = open_system(rest).availability(np.array([3.0])).value.down[0]
    assert figures(project, [5]) == close([[(4 * late - 3 * early) / 5], [at_once + after - before]])


@pytest.mark.usefixtures("few_histories")
def test_a_failure_in_the_instant_of_a_restoration():
    """One after the other, they leave a series down without a break."""
    fields = {"A": unit(constant(1), constant(1)), "B": unit(constant(2), constant(2))}
    result = open_system(project_of(SERIES, **fields)).expected_failures(np.array([3.5, 9]))
    assert result.value == close([1, 3])


def test_simulated_limits_cover_the_truth_where_outages_are_few():
    generator, times, covered = np.random.default_rng(3), np.array([0.005, 0.05, 3.0]), []
    for _ in range(300):
        outages = Outages.for_ever(generator.exponential(size=400))
        (_, low, high), (_, least, most) = outages.averages(times), outages.failures(times)
        down, failed = 1 + np.expm1(-times) / times, -np.expm1(-times)
        covered.append([(low[1] <= down) & (down <= high[1]), (least <= failed) & (failed <= most)])
    assert np.mean(covered, axis=0).min() > 0.92


@pytest.mark.parametrize(
    ("law", "variance"),
    [
        (exponential(1e-9), 1e18),
        (weibull(0.1, 2), stats.weibull_min(0.1, scale=2).var()),
        (weibull(0.5, 1, location=50), 20),
        (Law("normal", mean=1e4, sd=0.01), 1e-4),
        (Law("lognormal", mu=1, sigma=4), stats.lognorm(4, scale=math.e).var()),
        (Law("lognormal", mu=1, sigma=20), math.inf),
        (gamma(0.05, 3), 0.45),
        (constant(3), 0),
        (Law("competing", laws=(Law("fixed", reliability=0.75), constant(2))), 0.75),
        (Law("fixed", reliability=0.9), math.inf),
    ],
)
def test_variance_of_one_block(law, variance):
    result = solve(project_of(ONE, A=unit(law)), measures=["life_variance"]).results["life_variance"]
    assert (result.method.tolerance or 0) <= 1e-8
    assert result.value == close(variance, result.method.tolerance or 0)


@pytest.mark.usefixtures("few_histories")
def test_variance_of_redundant_blocks():
    assert open_system(project_of(PAIR, A=unit(2, 9), B=unit(2))).life().variance().value == close(1 / 16 + 1 / 4)
    cold = side_by_side([unit(weibull(2, 1))] * 3)
    assert open_system(cold).life().variance().value == close(3 * (1 - math.pi / 4), 1e-6)
    estimate = simulated(cold).life().variance()
    assert within_band(3 * (1 - math.pi / 4), estimate.value, *estimate.band)
    square = integrate.quad(lambda time: 2 * time * math.exp(-time), 0, 1)[0]
    cut_short = project_of(SERIES, A=unit(1), B=unit(constant(1)))
    assert open_system(cut_short).life().variance().value == close(square - math.expm1(-1) ** 2)


@pytest.mark.usefixtures("few_histories")
def test_a_simulated_variance_that_rests_on_rare_lives_is_refused():
    with pytest.raises(InputError, match="too rare to measure"):
        simulated(project_of(ONE, A=unit(Law("lognormal", mu=0, sigma=2)))).life().variance()
