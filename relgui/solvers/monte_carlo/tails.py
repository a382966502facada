"""Heavy-tailed laws, whose mean rests on draws too rare to come up by themselves or too long to be followed."""

import math
from dataclasses import dataclass

import numpy as np

from relgui.core.result import Floats
from relgui.laws.families import Competing, Gamma, Lognormal, Weibull
from relgui.laws.integrals import cumulative_hazard
from relgui.laws.life import Curves, Life
from relgui.laws.shares import HazardShare
from relgui.markov.chain import Ints

SKEWED, HEAVY = 2.2, 3.0
"""Values of `tail_depth`: those of a lognormal sigma of about 1.2 and 1.7, or a Weibull shape of 0.65 and 0.43."""
_DEEPEST = 200.0
_FORGOTTEN = 0.003
_MOST_TILTED = 0.25
_TILTED_A_HISTORY = 0.4


def time_at_hazard(life: Life, hazards: Floats) -> Floats:
    """The times at which the cumulative hazard reaches these values."""
    return life.time_at(np.exp(-hazards), -np.expm1(-hazards))


def may_be_skewed(law: Life) -> bool:
    """A quick test, which spares ordinary laws the work of `tail_depth`."""
    if isinstance(law, Competing):
        return any(map(may_be_skewed, law.causes))
    if isinstance(law, HazardShare):
        return True
    return law.shape < 0.7 if isinstance(law, Weibull | Gamma) else isinstance(law, Lognormal) and law.sigma > 1.1


def tail_depth(life: Life) -> float:
    """The cumulative hazard beyond which lives make up half of the mean; 0 if the mean is infinite."""
    if life.final_reliability() > 0:
        return 0.0
    hazards = np.geomspace(0.05, _DEEPEST, 200)
    with np.errstate(over="ignore"):
        means = np.cumsum(time_at_hazard(life, hazards).clip(max=1e300) * np.exp(-hazards) * hazards)
    return float(hazards[np.searchsorted(means, means[-1] / 2)])


class Tilt:
    """Importance sampling: a share of the draws comes from deep in the tail, and each history gets a weight.

    The share is set by the usual number of heavy `draws` in a history, and dwindles in one that has more, so that no
    weight grows large. `counts` and `weights` are those of the histories of the current batch.
    """

    def __init__(self, draws: float) -> None:
        self._share = min(_MOST_TILTED, _TILTED_A_HISTORY / draws) if draws else 0.0
        self._usual = max(draws, 1.0)
        self.begin_batch(0)

    def begin_batch(self, count: int) -> None:
        self.counts, self.weights = np.zeros(count), np.ones(count)

    def hazards(self, random: np.random.Generator, depth: float, histories: Ints) -> Floats:
        """For each history, the cumulative hazard at which a life ends."""
        np.add.at(self.counts, histories, 1.0)
        shares = self._share * np.minimum(self._usual / self.counts[histories], 1.0) ** 2
        hazards = random.exponential(np.where(random.random(len(histories)) < shares, depth, 1.0)).clip(max=700)
        np.divide.at(self.weights, histories, 1 - shares + shares / depth * np.exp(hazards * (1 - 1 / depth)))
        return hazards


@dataclass(frozen=True)
class ExponentialTail(Life):
    """`life` up to `start`, which it outlasts with the chance `beyond`; then an exponential time of mean `excess`."""

    life: Life
    start: float
    beyond: float
    excess: float

    @classmethod
    def of(cls, life: Life, start: float) -> "ExponentialTail":
        """The one that has the same mean as the life."""
        beyond = life.chances_at(start)[0]
        if not start:
            return cls(life, start, beyond, life.mean().value / beyond)
        return cls(life, start, beyond, float(_areas_beyond(life, start)[1][0] / beyond) if beyond else start)

    @property
    def share(self) -> float:
        """Of the mean, the part that lies in the exponential tail."""
        return self.beyond * self.excess / self.life.mean().value

    @property
    def memory(self) -> float:
        """The time beyond which only a negligible part of the mean lies."""
        if self.share > _FORGOTTEN:
            return self.start + self.excess * math.log(self.share / _FORGOTTEN)
        mean = self.life.mean().value
        times, areas = _areas_beyond(self.life, mean)
        return min(float(times[np.argmax(areas <= _FORGOTTEN * mean)]), self.start)

    def shortened(self, times: Floats, random: np.random.Generator) -> Floats:
        """Draws of this law, made from draws of the life."""
        late = np.flatnonzero(times > self.start)
        times[late] = self.start + random.exponential(self.excess, len(late))
        return times

    def curves(self, times: Floats) -> Curves:
        tail = self.beyond * np.exp(-(times - self.start).clip(0) / self.excess)
        late = (tail, 1 - tail, tail / self.excess)
        return Curves(*np.where(times > self.start, late, self.life.curves(times)))

    def scales(self) -> tuple[float, ...]:
        return (*self.life.scales(), self.start + self.excess)

    def time_at(self, reliability: Floats, unreliability: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            late = self.start + self.excess * (cumulative_hazard(reliability, unreliability) + np.log(self.beyond))
        return np.where(reliability < self.beyond, late, self.life.time_at(reliability, unreliability))


def _areas_beyond(life: Life, start: float) -> tuple[Floats, Floats]:
    """Times from `start` on, and the integral of R beyond each."""
    last = float(time_at_hazard(life, np.array([_DEEPEST]))[0])
    times = np.geomspace(start, min(max(last, 2 * start), 1e300), 4000)
    areas = life.survival(times) * times * math.log(times[1] / times[0])
    return times, np.cumsum(areas[::-1])[::-1] - areas / 2


def tail_allowance(tails: list[ExponentialTail]) -> float:
    """The relative error that is allowed for putting these in place of their lives: a rule of thumb, not a bound."""
    return 0.03 * max((tail.share for tail in tails if tail.start), default=0.0)
