"""Models that are hard to simulate, each with figures that a closed form gives."""

import math

import numpy as np
from scipy import stats

from relgui.core.result import Result
from relgui.model.law import Law
from tests.spared import project_of, side_by_side, simulated, unit, weibull
from tests.systems import freshly_opened

PAIR = "in>A>out in>B>out"


def figures(project, names):
    """These figures from a new simulation, so that a changed seed takes effect."""
    project = simulated(project).project
    system, found = freshly_opened(project), {}
    for name in names:
        if name in ("mttf", "mttff"):
            found[name] = (system.life() if name == "mttf" else system.life_with_repair()).mean()
        else:
            run = system.long_run()
            found[name] = Result(getattr(run.value, name), run.method, [getattr(end, name) for end in run.band])
    return found


def constant(duration):
    return Law("constant", duration=duration)


def normal(mean, sd):
    return Law("normal", mean=mean, sd=sd)


def lognormal(sigma, mean=1):
    """The law, and its survival function."""
    mu = math.log(mean) - sigma**2 / 2
    return Law("lognormal", mu=mu, sigma=sigma), stats.lognorm(sigma, scale=math.exp(mu)).sf


def stretched(shape, mean=1):
    """Likewise for a Weibull law."""
    scale = mean / math.gamma(1 + 1 / shape)
    return weibull(shape, scale), stats.weibull_min(shape, scale=scale).sf


def area(function):
    times = np.exp(np.arange(-60, 60, 0.01))
    return float(function(times) @ times * 0.01)


def all_down(rates):
    """Of units that fail at these rates with none, one and more down, whatever the repair law of mean 1."""
    weights = np.cumprod([1, *(rate / (down + 1) for down, rate in enumerate(rates))])
    share = weights[-1] / weights.sum()
    return {"unavailability": share, "failure_frequency": share * len(rates)}


def heavy_lives(law, survival):
    """The law has mean 1."""
    spare = unit(constant(0.1))
    return {
        "means add": (side_by_side([unit(law), spare, unit(law)], success=0.9), {"mttf": 1 + 0.09 + 0.81}),
        "warm spare": (
            side_by_side([unit(law), unit(law, dormant=2)]),
            {"mttf": 2 - 2 * area(lambda t: np.exp(-2 * t) * survival(t))},
        ),
        "series": (project_of("in>A>B>out", A=unit(law), B=unit(law)), {"mttf": area(lambda t: survival(t) ** 2)}),
        "copies": (
            project_of("in>A>out", A=unit(law, copies=20, need=1)),
            {"mttf": area(lambda t: stats.binom.sf(0, 20, survival(t)))},
        ),
        "first failure": (
            side_by_side([unit(law, 30)] * 2),
            {"mttff": 1 + 1 / (1 - 30 * area(lambda t: np.exp(-30 * t) * survival(t)))},
        ),
    }


def heavy_cycles(law, survival):
    """The law has mean 1."""
    return {
        "Erlang": (side_by_side([unit(0.2, law)] * 2), all_down([0.2, 0.2])),
        "warm": (side_by_side([unit(0.5, law, 0.1)] * 3), all_down([0.7, 0.6, 0.5])),
        "Engset": (project_of(PAIR, A=unit(law, law), B=unit(law, law)), all_down([2, 1])),
        "machine repair": (
            project_of("in>A>out", crews=1, A=unit(law, 2, copies=2, need=1)),
            {"unavailability": 0.2, "failure_frequency": 0.4},
        ),
        "one crew": (
            project_of("in>A>out", crews=1, A=unit(0.002, law, copies=2, need=1)),
            waiting_pair(0.002, area(lambda t: np.exp(-0.002 * t) * survival(t))),
        ),
    }


def waiting_pair(rate, alone):
    """Of two units in parallel with one crew. In a repair of mean 1, the other runs for a mean time `alone`."""
    cycle = 1 + (1 - rate * alone) / (2 * rate)
    return {"unavailability": (1 - alone) / cycle, "failure_frequency": rate * alone / cycle}


def regular_cycles():
    steady, outage = unit(normal(1000, 5), constant(8)), 2 * -math.expm1(-4)
    late = unit(constant(100), normal(300, 0.1))
    groups = "in>A>SW in>B>SW SW>out in>C>SW2 in>D>SW2 SW2>out"
    slow = unit(normal(10, 0.01), normal(30, 0.01))
    return {
        "switch-overs": (
            side_by_side([steady] * 2, delay=2),
            {"failure_frequency": 1 / (1000 + outage), "unavailability": outage / (1000 + outage)},
        ),
        "drifting pair": (project_of(PAIR, A=late, B=late), {"unavailability": 0.75**2}),
        "drifting groups": (project_of(groups, **dict.fromkeys("ABCD", slow)), {"unavailability": 0.5**2}),
    }
