"""Return to the primary, failure to start, repaired switches and voters, and crews that serve in turn."""

import math
import random
from itertools import permutations

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy import linalg

from relgui.analysis.systems import find_problems, open_system
from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.edits.laws import given_by, of_kind
from relgui.files.rel_writer import version_of
from relgui.laws.table import LAWS, build_life
from relgui.model.law import Law
from relgui.solvers.standby.convolved import by_convolution
from relgui.solvers.state_space.lives import standby_life
from tests.drawings import BRIDGE, works
from tests.solvers.random_systems import PHASES, random_project
from tests.spared import exponential, gamma, project_of, side_by_side, simulated, unit, weibull, within_band

TIMES = np.array([0.3, 1.0, 4.0])


def shares(rates):
    """The long run of the chain whose rates are given by (from, to)."""
    states = list(dict.fromkeys(state for ends in rates for state in ends))
    matrix = np.zeros((len(states), len(states)))
    for (start, end), rate in rates.items():
        matrix[states.index(start), states.index(end)] += rate
    (found,) = linalg.null_space((matrix - np.diag(matrix.sum(axis=1))).T).T
    return dict(zip(states, found / found.sum(), strict=True))


def unavailability(project):
    result = open_system(project).long_run()
    assert result.method.kind == "exact"
    return result.value.unavailability


def test_a_diesel_that_may_not_start_and_hands_back_to_the_mains():
    lost, mains_back, worn, mended, no_start = 0.01, 0.5, 0.1, 0.2, 0.05
    chain = {
        ("mains", "diesel"): lost * (1 - no_start), ("mains", "dark"): lost * no_start, ("diesel", "mains"): mains_back,
        ("diesel", "dark"): worn, ("dark", "diesel"): mended, ("dark", "alone"): mains_back, ("alone", "dark"): lost,
        ("alone", "mains"): mended,
    }  # fmt: skip
    project = side_by_side([unit(lost, mains_back), unit(worn, mended, start_failure=no_start)], revert=True)
    assert unavailability(project) == approx(shares(chain)["dark"], rel=1e-10)
    assert version_of(project) == 2


def test_failure_to_start_counts_in_reliability_for_each_copy_and_any_law():
    life = open_system(side_by_side([unit(1), unit(0.5, copies=2, start_failure=0.1)])).life()
    assert life.survival(TIMES) == approx(np.exp(-TIMES) * (1 + 0.81 * TIMES))
    worn = open_system(side_by_side([unit(weibull(2, 1)), unit(weibull(2, 3), start_failure=0.2)])).life()
    assert (worn.method().kind, worn.mean().value) == ("numerical", approx((1 + 0.8 * 3) * math.gamma(1.5), rel=1e-6))


@pytest.mark.parametrize("need", [1, 2])
def test_convolution_and_the_chain_agree_on_failures_to_start(need):
    units = [unit(gamma(2)), unit(1, start_failure=0.3), unit(2, dormant=0.3, copies=2, need=1, start_failure=0.2)]
    system = open_system(side_by_side(units, need=need, success=0.9, life=exponential(0.2)))
    convolved, chain = (method(system.model.parts["SW"], system.solver) for method in (by_convolution, standby_life))
    assert np.array(convolved.curves(TIMES)) == approx(np.array(chain.curves(TIMES)), rel=1e-7)


def test_a_switch_that_comes_back_demands_the_spare():
    """Nothing else is repaired, so the first block fails for good and the spare, which never fails, runs in the end."""
    system = open_system(side_by_side([unit(1), unit(0)], life=exponential(2), repair=exponential(3)))
    rates = np.array([[-3, 2, 0, 1], [3, -4, 1, 0], [0, 0, -3, 3], [0, 0, 0, 0]])
    assert system.availability(TIMES).value.down == approx([linalg.expm(rates * time)[0, 2] for time in TIMES])
    assert system.life_with_repair().final_reliability() == approx(2 / 3)


def test_a_voter_is_repaired_while_the_only_crew_is_busy():
    blocks = [unit(1, 5)] * 3
    voted = side_by_side(blocks, gate="V", crews=1, life=exponential(1), repair=exponential(9))
    assert 1 - unavailability(voted) == approx(0.9 * (1 - unavailability(side_by_side(blocks, gate="V", crews=1))))


@pytest.mark.parametrize("crews", [1, 2])
def test_first_come_first_served_against_all_orders_of_the_queue(crews):
    laws = {"A": (1, 4), "B": (0.5, 2), "C": (1, 4), "D": (2, 9), "E": (1, 4)}
    project = project_of(BRIDGE, crews=crews, **{id: unit(*law) for id, law in laws.items()})
    diagram, chain = replace(project.diagrams[0], first_come=True), {}
    for queue in (each for count in range(6) for each in permutations(laws, count)):
        chain |= {(queue, (*queue, id)): laws[id][0] for id in laws if id not in queue}
        chain |= {(queue, tuple(each for each in queue if each != id)): laws[id][1] for id in queue[:crews]}
    down = sum(share for queue, share in shares(chain).items() if not works(diagram, set(queue)))
    assert unavailability(replace(project, diagrams=(diagram,))) == approx(down, rel=1e-9)


def plant(seed):
    draw = random.Random(seed)
    project = random_project(draw, PHASES[:4], [exponential(2), gamma(2, 0.3)], depth=draw.choice([1, 1, 2]))

    def changed(node):
        if node.type == "block":
            return replace(node, start_failure=draw.choice([None, 0.3]), copies=min(node.copies, 2), need=1)
        if node.type == "switch":
            return replace(node, revert=draw.random() < 0.6, repair=node.life and draw.choice([None, exponential(2)]))
        return replace(node, life=exponential(0.3), repair=exponential(3)) if node.simplex else node

    main = project.diagrams[0]
    main = replace(main, nodes=tuple(map(changed, main.nodes)), first_come=draw.random() < 0.5)
    return replace(project, diagrams=(main, *project.diagrams[1:]))


@pytest.mark.parametrize("seed", range(5))
def test_random_plants_agree_with_the_simulator(seed):
    solved, estimated = open_system(plant(seed)), simulated(plant(seed))
    estimate = estimated.availability(TIMES)
    assert within_band(solved.availability(TIMES).value.up, estimate.value.up, *(end.up for end in estimate.band))
    for life in ("life", "life_with_repair"):
        exact, sampled = (getattr(system, life)() for system in (solved, estimated))
        assert within_band(exact.survival(TIMES), sampled.survival(TIMES), *(end[0] for end in sampled.band(TIMES)))


def messages(project):
    return " ".join(problem.message for problem in find_problems(project))


def test_a_forgotten_repair_is_warned_of_also_inside_a_sub_diagram():
    assert "Block 'B': it can fail but is never repaired" in messages(project_of("in>A>B>out", A=unit(1, 5), B=unit(1)))
    assert "Switch 'SW': it can fail" in messages(side_by_side([unit(1, 5)] * 2, life=exponential(1)))
    inner = replace(project_of("in>X>out", X=unit(1)).diagrams[0], name="Inner")
    nested = project_of("in>A>B>out", inner, A=unit(1, 5), B={"life": None, "diagram": "Inner"})
    assert "'X' in diagram 'Inner' can fail" in messages(nested)
    calm = [project_of("in>A>B>out", A=unit(1), B=unit(1)), project_of("in>A>B>out", A=unit(1, 5), B=unit(PHASES[4]))]
    assert list(map(messages, calm)) == ["", ""]


def test_a_key_without_effect_is_warned_of():
    assert "failure to start has no effect" in messages(project_of("in>A>out", A=unit(1, start_failure=0.1)))
    assert "repair has no effect" in messages(side_by_side([unit(1)] * 2, repair=exponential(1)))


def test_a_lognormal_law_by_its_mean_or_its_median():
    by_mean, by_median = Law("lognormal", mean=1000, sd=600), Law("lognormal", median="1 d", error_factor=3)
    life = build_life(by_mean, Scope())
    assert (life.mean().value, life.mean().value * math.sqrt(math.expm1(life.sigma**2))) == approx((1000, 600))
    assert build_life(by_median, Scope()).survival(np.array([24.0, 72.0])) == approx([0.5, 0.05])
    for law in (by_mean, by_median):
        for key in LAWS["lognormal"].keys:
            other, old = build_life(given_by(law, key), Scope()), build_life(law, Scope())
            assert key in given_by(law, key).values and (other.mu, other.sigma) == approx((old.mu, old.sigma), rel=1e-5)
    with pytest.raises(InputError, match="'mean' and 'sd'"):
        build_life(Law("lognormal", mean=2, sigma=1), Scope())


@pytest.mark.parametrize("kind", [kind for kind in LAWS if kind != "fixed"])
def test_changing_the_law_keeps_the_mean(kind):
    law = of_kind(weibull(3, 7), kind, Scope(), 1000)
    assert build_life(law, Scope()).mean().value == approx(7 * math.gamma(4 / 3), rel=1e-5)
