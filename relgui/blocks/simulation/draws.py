"""Random lives of parts and assemblies that are not repaired."""

from functools import partial
from typing import Any

import numpy as np

from relgui.blocks.assembly import Assembly, Group, Library, Part
from relgui.blocks.simulation.batches import Effort
from relgui.blocks.simulation.flooding import Flood
from relgui.blocks.simulation.pieces import Draw
from relgui.blocks.sweeps import Sweeper, at_least
from relgui.model.problems import InputError
from relgui.model.project import Law, MarkovGraph
from relgui.model.result import Floats

MOST_UNITS = 10_000
_FEW_COPIES = 16
_LARGE_MESH = 120
_STOCK = 4096
_POOL = 100_000


class Draws:
    def __init__(self, effort: Effort) -> None:
        self.effort, self._random = effort, effort.random
        self._sweepers: dict[Assembly, Sweeper] = {}
        self._floods: dict[Assembly, Flood] = {}
        self._stocks: dict[Part, Floats] = {}

    def sweeper(self, assembly: Assembly) -> Sweeper:
        if assembly not in self._sweepers:
            self._sweepers[assembly] = Sweeper(assembly.structure)
        return self._sweepers[assembly]

    def of_law(self, library: Library, law: Law, count: int) -> Floats:
        values: dict[str, Any] = law.values
        if law.kind == "hypoexponential":
            phases = [self._random.exponential(1 / library.scope.value(rate), count) for rate in values["rates"]]
            return np.asarray(np.sum(phases, axis=0))
        if law.kind == "competing":
            return np.asarray(np.min([self.of_law(library, cause, count) for cause in values["laws"]], axis=0))
        return library.law(law).sample(self._random, count)

    def of_unit(self, part: Part, count: int) -> Floats:
        """Lives of one copy. Those of a diagram are drawn in stock, as a few cost as much as many."""
        if part.inner is None:
            assert part.node.life is not None
            return self.of_law(part.library, part.node.life, count)
        stock = self._stocks.get(part, np.zeros(0))
        if len(stock) < count:
            stock = np.append(stock, np.minimum(*self._of_contents(part, max(count, _STOCK))))
        self._stocks[part] = stock[count:]
        return stock[:count]

    def in_mid_life(self, life: Draw, repair: Draw, count: int) -> Floats:
        """What is left of a repaired unit's life at a random moment; 0 where that falls in a repair."""
        lives, repairs = life(_POOL), repair(_POOL)
        if not 0 < lives.sum() + repairs.sum() < np.inf:
            return life(count)
        ends = np.append(np.cumsum(lives), 0.0)
        moments = self._random.random(count) * (ends[-2] + repairs.sum())
        return np.asarray(ends[np.searchsorted(ends[:-1], moments)] - moments).clip(0)

    def of_assembly(self, assembly: Assembly, count: int) -> tuple[Floats, Floats]:
        """When it fails open, and when short. One of the two is never."""
        parts = {key: self._of_part(part, count) for key, part in assembly.parts.items()}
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

    def _timer(self, assembly: Assembly) -> Sweeper | Flood:
        if len(assembly.parts) < _LARGE_MESH or not self.sweeper(assembly).has_loops:
            return self.sweeper(assembly)
        if assembly not in self._floods:
            self._floods[assembly] = Flood(assembly.structure)
        return self._floods[assembly]

    def _of_part(self, part: Part, count: int) -> tuple[Floats, Floats]:
        copies = part.node.copies
        if copies > _FEW_COPIES and part.inner is None and not part.has_shorts:
            # The fatal failure is an order statistic, whose level of R has a beta law.
            lasting, failing = (self._random.gamma(shape, size=count) for shape in (part.need, copies - part.need + 1))
            times = part.unit_life.time_at(lasting / (lasting + failing), failing / (lasting + failing))
            return times, np.full(count, np.inf)
        check_copies(copies)
        self.effort.widest = max(self.effort.widest, 3 * copies)
        self.effort.spend(0, 6 * (copies - 1) * count)
        if part.node.short_share is None and part.inner is not None:
            opened, short = self._of_contents(part, copies * count)
        else:
            opened, short = self.of_unit(part, copies * count), np.full(copies * count, np.inf)
        if part.node.short_share is not None:
            shorts = self._random.random(len(opened)) < part.shares[1]
            opened, short = np.where(shorts, np.inf, opened), np.where(shorts, opened, np.inf)
        if copies == 1:
            return opened, short
        enough = partial(at_least, need=part.need)
        return enough(opened.reshape(copies, count)), -enough(-short.reshape(copies, count))

    def _of_contents(self, part: Part, count: int) -> tuple[Floats, Floats]:
        if isinstance(part.inner, Assembly):
            return self.of_assembly(part.inner, count)
        if isinstance(part.inner, Group):
            from relgui.blocks.simulation.histories import Histories

            times = Histories(part.alone(), self, count, repair=False, delay=False).first_failures(np.inf)
        else:
            assert isinstance(part.inner, MarkovGraph)
            self.effort.spend(0, 500 * count)
            times = part.unit_life.sample(self._random, count)
        return times, np.full(count, np.inf)


def check_copies(units: int) -> None:
    if units > MOST_UNITS:
        raise InputError(f"This needs simulation, which follows at most {MOST_UNITS:,} copies or units one by one.")
