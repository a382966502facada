"""Random lives of parts and assemblies that are not repaired."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from relgui.blocks.assembly import Assembly, Group, Library, Part
from relgui.blocks.simulation.batches import Effort
from relgui.blocks.simulation.flooding import Flood
from relgui.blocks.simulation.pieces import Draw
from relgui.blocks.simulation.tails import HEAVY, ExponentialTail, Tilt, may_be_skewed, tail_depth, time_at_hazard
from relgui.blocks.sweeps import Sweeper, at_least
from relgui.laws.life import Life
from relgui.markov.chain import Ints
from relgui.model.problems import InputError
from relgui.model.project import Law, MarkovGraph
from relgui.model.result import Floats

MOST_UNITS = 10_000
_FEW_COPIES = 16
_LARGE_MESH = 120
_STOCK = 4096
_POOL = 100_000
Tails = dict[tuple[Part, Life], ExponentialTail]
"""What stands in for the life or the repair time of a part."""


def untracked(count: int) -> Ints:
    """Stands for that many histories, where the draws belong to none and so cannot be tilted."""
    return np.full(count, -1)


class Draws:
    """Times are drawn for `histories`: the numbers, within a batch, of those whose weights a `tilt` is to change."""

    def __init__(self, effort: Effort, tilt: Tilt | None = None, tails: Tails | None = None) -> None:
        self.effort, self._random = effort, effort.random
        self._tilt, self.tails = tilt, tails or {}
        self._depths: dict[Life, float] = {}
        self._sweepers: dict[Assembly, Sweeper] = {}
        self._floods: dict[Assembly, Flood] = {}
        self._stocks: dict[Part, Floats] = {}

    def sweeper(self, assembly: Assembly) -> Sweeper:
        if assembly not in self._sweepers:
            self._sweepers[assembly] = Sweeper(assembly.structure)
        return self._sweepers[assembly]

    def depth(self, life: Life, part: Part | None = None) -> float:
        """The `tail_depth` of a law, or of the life of a `part` that stands for a diagram; 0 if it is plainly low."""
        if life not in self._depths:
            inside = part is not None and part.inner is not None and life is part.unit_life
            laws = _life_laws(part.alone()).values() if part is not None and inside else [life]
            self._depths[life] = tail_depth(life) if any(map(may_be_skewed, laws)) else 0.0
        return self._depths[life]

    def batch(self, run: Callable[[Ints], Floats], count: int) -> Floats:
        """The rows that `run` gives for that many new histories, and a last row with their weights."""
        if self._tilt is None:
            return np.vstack([run(np.arange(count)), np.ones(count)])
        self._tilt.begin_batch(count)
        return np.vstack([run(np.arange(count)), self._tilt.weights])

    def of_law(self, library: Library, law: Law, histories: Ints) -> Floats:
        life = library.law(law) if self._tilt else None
        if life is not None and (hazards := self._tilted(life, histories)) is not None:
            return time_at_hazard(life, hazards)
        return self.plain(library, law, histories)

    def plain(self, library: Library, law: Law, histories: Ints) -> Floats:
        """Draws that are never tilted."""
        values: dict[str, Any] = law.values
        count = len(histories)
        if law.kind == "hypoexponential":
            phases = [self._random.exponential(1 / library.scope.value(rate), count) for rate in values["rates"]]
            return np.asarray(np.sum(phases, axis=0))
        if law.kind == "competing":
            return np.asarray(np.min([self.plain(library, cause, histories) for cause in values["laws"]], axis=0))
        return library.law(law).sample(self._random, count)

    def of_unit(self, part: Part, histories: Ints) -> Floats:
        """Lives of one copy. Those of a diagram are drawn in stock, as a few cost as much as many."""
        if part.inner is None:
            assert part.node.life is not None
            return self.of_law(part.library, part.node.life, histories)
        if self._tilt and (histories >= 0).all() and heavy_lives(part.alone(), self):
            return np.minimum(*self._of_contents(part, histories))
        stock, count = self._stocks.get(part, np.zeros(0)), len(histories)
        if len(stock) < count:
            stock = np.append(stock, np.minimum(*self._of_contents(part, untracked(max(count, _STOCK)))))
        self._stocks[part] = stock[count:]
        return stock[:count]

    def with_tail(self, part: Part, life: Life, draw: Draw) -> Draw:
        """The draw of this life or repair time, with the tail that stands in for its own, if there is one."""
        if (tail := self.tails.get((part, life))) is None:
            return draw
        if not tail.start:
            return lambda histories: tail.shortened(draw(untracked(len(histories))), self._random)
        return lambda histories: tail.shortened(draw(histories), self._random)

    def in_mid_life(self, life: Draw, repair: Draw, spread: float, histories: Ints) -> Floats:
        """What is left of a repaired unit's life at a random moment, or 0 in a repair; and up to `spread` more."""
        lives, repairs, count = life(untracked(_POOL)), repair(untracked(_POOL)), len(histories)
        if not 0 < lives.sum() + repairs.sum() < np.inf:
            return life(histories)
        ends = np.append(np.cumsum(lives), 0.0)
        moments = self._random.random(count) * (ends[-2] + repairs.sum())
        left = np.asarray(ends[np.searchsorted(ends[:-1], moments)] - moments).clip(0)
        # A bell-shaped delay leaves no phase of a shorter cycle more likely than another.
        return left + spread * self._random.random((4, count)).mean(axis=0) if spread else left

    def of_assembly(self, assembly: Assembly, histories: Ints) -> tuple[Floats, Floats]:
        """When it fails open, and when short. One of the two is never."""
        parts, count = {key: self._of_part(part, histories) for key, part in assembly.parts.items()}, len(histories)
        sweeper = self._timer(assembly)
        before = sweeper.visits
        opened = sweeper.lasting({key: times[0] for key, times in parts.items()}, count).clip(0)
        short = np.full(count, np.inf)
        if assembly.has_shorts:
            # Backwards in time, a short circuit lasts just as a life does.
            short = (-sweeper.lasting({key: -times[1] for key, times in parts.items()}, count)).clip(0)
        visits = (sweeper.visits - before) / 3 + 6 * len(parts)
        self.effort.widest = max(self.effort.widest, 3 * len(parts))
        self.effort.spend(visits / 4, visits * count)
        return opened, short

    def _tilted(self, life: Life, histories: Ints) -> Floats | None:
        """The cumulative hazards at which these lives end, or None if they are to be drawn plainly."""
        if self._tilt is None or (depth := self.depth(life)) <= HEAVY or (histories < 0).any():
            return None
        return self._tilt.hazards(self._random, depth, histories)

    def _timer(self, assembly: Assembly) -> Sweeper | Flood:
        if len(assembly.parts) < _LARGE_MESH or not self.sweeper(assembly).has_loops:
            return self.sweeper(assembly)
        if assembly not in self._floods:
            self._floods[assembly] = Flood(assembly.structure)
        return self._floods[assembly]

    def _of_part(self, part: Part, histories: Ints) -> tuple[Floats, Floats]:
        copies, count = part.node.copies, len(histories)
        if copies > _FEW_COPIES and part.inner is None and not part.has_shorts:
            # The fatal failure is an order statistic, whose level of R has a beta law.
            shapes = (part.need, copies - part.need + 1)
            if (hazards := self._tilted(part.unit_life, histories)) is None:
                lasting, failing = (self._random.gamma(shape, size=count) for shape in shapes)
            else:
                from scipy.special import betaincinv

                lasting, failing = betaincinv(*shapes, np.exp(-hazards)), betaincinv(*shapes[::-1], -np.expm1(-hazards))
            times = part.unit_life.time_at(lasting / (lasting + failing), failing / (lasting + failing))
            return times, np.full(count, np.inf)
        check_copies(copies)
        self.effort.widest = max(self.effort.widest, 3 * copies)
        self.effort.spend(0, 6 * (copies - 1) * count)
        each = histories if copies == 1 else np.tile(histories, copies)
        if part.node.short_share is None and part.inner is not None:
            opened, short = self._of_contents(part, each)
        else:
            opened, short = self.of_unit(part, each), np.full(copies * count, np.inf)
        if part.node.short_share is not None:
            shorts = self._random.random(len(opened)) < part.shares[1]
            opened, short = np.where(shorts, np.inf, opened), np.where(shorts, opened, np.inf)
        if copies == 1:
            return opened, short
        enough = partial(at_least, need=part.need)
        return enough(opened.reshape(copies, count)), -enough(-short.reshape(copies, count))

    def _of_contents(self, part: Part, histories: Ints) -> tuple[Floats, Floats]:
        if isinstance(part.inner, Assembly):
            return self.of_assembly(part.inner, histories)
        if isinstance(part.inner, Group):
            from relgui.blocks.simulation.histories import Histories

            times = Histories(part.alone(), self, histories, repair=False, delay=False).first_failures(np.inf)
        else:
            assert isinstance(part.inner, MarkovGraph)
            self.effort.spend(0, 500 * len(histories))
            times = part.unit_life.sample(self._random, len(histories))
        return times, np.full(len(histories), np.inf)


def heavy_lives(assembly: Assembly, draws: Draws) -> list[Part]:
    """The parts in it, at any level, whose own life law has a heavy tail."""
    return [part for part, life in _life_laws(assembly).items() if draws.depth(life) > HEAVY]


def _life_laws(assembly: Assembly) -> dict[Part, Life]:
    parts = (part for each in assembly.nested() for part in each.parts.values())
    return {part: part.library.law(part.node.life) for part in parts if part.node.life}


def rounding_of(assembly: Assembly) -> float:
    """The factor by which times may differ and be one instant: sums of constants, such as 0.1 + 0.2 and 0.3."""
    nodes = (part.node for each in assembly.nested() for part in each.parts.values())
    laws = [law for node in nodes for law in (node.life, node.dormant, node.repair) if law is not None]
    for law in laws:
        values: dict[str, Any] = law.values
        laws += values.get("laws", ())
    return 1 + 1e-12 if any(law.kind == "constant" for law in laws) else 1.0


def check_copies(units: int) -> None:
    if units > MOST_UNITS:
        raise InputError(f"This needs simulation, which follows at most {MOST_UNITS:,} copies or units one by one.")
