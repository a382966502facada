"""Follows an assembly from event to event, in many histories at once."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from relgui.blocks.assembly import Assembly, Group, Part
from relgui.blocks.likeness import assembly_likeness
from relgui.blocks.simulation.draws import Draws, check_copies, rounding_of
from relgui.blocks.simulation.gates import Simplex, Switch
from relgui.blocks.simulation.pieces import Draw, Orders, Piece, Several, Timed, UnitLaws, Units, Walker, Wiring
from relgui.laws.families import Exponential
from relgui.markov.chain import Bools, Ints
from relgui.markov.graphs import chain_of
from relgui.model.project import MarkovGraph
from relgui.model.result import Floats

_ENTRIES_A_ROW, _CALLS_A_PIECE = 4, 4


class Changes(NamedTuple):
    """The moments at which the system went down, or came up again. It counts as up before time 0."""

    histories: Ints
    times: Floats
    down: Bools


class Followed(NamedTuple):
    """`turns` is the number of branches that take turns with its own; `crewed` says that it may wait for a crew."""

    part: Part
    laws: UnitLaws
    turns: int
    switched: bool
    crewed: bool


class Start(NamedTuple):
    """How a long run starts. Parts `in_step` are new; the first life of `scattered` ones is up to `spread` longer."""

    in_step: frozenset[Part] = frozenset()
    scattered: frozenset[Part] = frozenset()
    spread: float = 0.0


class _Setting(NamedTuple):
    """With `fades`, a unit that is not repaired fails at once if it ever does.

    `keeping` tells of each switch around a part whether it keeps age. `users` collects the units by part.
    """

    fades: bool
    keeping: tuple[bool, ...]
    users: dict[Part, Units]
    turns: int = 1
    crewed: bool = False


class Histories:
    """With a `start`, it begins as near to the long run as is safe: see `_Setting` and `Draws.in_mid_life`.

    `units` and `graphs` list what it follows, from which to judge how long the start is felt.
    `shifts` has a row for each lasting trait, such as that a branch runs or that an unrepaired unit is dead: +1 where a
    history gained it, and -1 where it lost it.
    """

    def __init__(
        self,
        assembly: Assembly,
        draws: Draws,
        histories: Ints,
        *,
        repair: bool,
        delay: bool,
        start: Start | None = None,
    ) -> None:
        self._start, self._histories, count = start, histories, len(histories)
        self._rounding = rounding_of(assembly)
        self._draws, self._count, self._repair, self._delay = draws, count, repair, delay
        self._pieces: list[Piece] = []
        self._timed: list[Timed] = []
        self._rows = self._size = 0
        self.units: list[Followed] = []
        self.graphs: list[Part] = []
        self._traits: list[Callable[[], Bools]] = []
        self._shorts = assembly.has_shorts
        self._root = self._whole(assembly, _Setting(start is not None, (), {}))
        self.shifts = np.zeros((sum(len(trait()) for trait in self._traits), count), np.int8)
        draws.effort.widest = max(draws.effort.widest, 4 * self._rows)

    @property
    def step_cost(self) -> tuple[int, int]:
        """The calls that one event takes, and the entries in each history."""
        return _CALLS_A_PIECE * (len(self._pieces) + 1), self._size + 4

    def first_failures(self, horizon: float) -> Floats:
        """Infinite where there is none by then."""
        times = np.full(self._count, np.inf)
        for changes in self.changes(horizon, until_down=True):
            times[changes.histories] = changes.times
        return times

    def changes(self, horizon: float, *, until_down: bool = False, since: float = 0.0) -> Iterator[Changes]:
        """In the long run, this also fills `shifts`, between `since` and the horizon."""
        count, (calls, entries) = self._count, self.step_cost
        numbers, now, down, live = np.arange(count), np.zeros(count), np.zeros(count, bool), np.ones(count, bool)
        while True:
            failed = ~self._root.settle(Orders(np.ones(len(now), bool), np.zeros(len(now), bool), now))
            if self._shorts:
                failed |= self._root.shorted(len(now))
            if len(changed := np.flatnonzero((failed != down) & live)):
                yield Changes(numbers[changed], now[changed], failed[changed])
            down, upcoming = failed, np.full(len(now), np.inf)
            for piece in self._timed:
                np.minimum(upcoming, piece.due.min(axis=0), out=upcoming)
            for sign, time in ((-1, since), (1, horizon)) if self._traits else ():
                if len(passing := np.flatnonzero(live & (now <= time) & (upcoming > time))):
                    self.shifts[:, numbers[passing]] += sign * np.vstack([each()[:, passing] for each in self._traits])
            live &= (upcoming <= min(horizon, 1e300)) & ~(down & until_down)
            self._draws.effort.spend(calls, entries * len(now))
            if not live.any():
                return
            now = np.where(live, upcoming, now)
            if live.mean() < 0.75:
                kept = np.flatnonzero(live)
                numbers, now, down, live = numbers[kept], now[kept], down[kept], live[kept]
                for each in self._pieces:
                    each.keep(kept)
            instant = now * self._rounding
            for piece in self._timed:
                if (hit := (piece.due <= instant) & live).any():
                    piece.fire(hit, now)

    def _add(self, piece: Piece) -> Piece:
        self._pieces.append(piece)
        if isinstance(piece, Timed) and len(piece.due):
            self._timed.append(piece)
            self._rows += len(piece.due)
            self._size += _ENTRIES_A_ROW * len(piece.due)
        check_copies(max(self._rows, len(self._pieces) // 4))
        return piece

    def _whole(self, assembly: Assembly, outer: _Setting) -> Piece:
        crews = assembly.crews if self._repair else None
        setting = outer._replace(users={}, crewed=crews is not None)
        parts = self._parts(assembly, setting)
        users = [] if crews is None else [setting.users[user] for user in assembly.crew_users]
        self._size += sum(4 * len(user.due) for user in users)
        return self._add(Wiring(self._draws.sweeper(assembly), parts, crews, users))

    def _parts(self, assembly: Assembly, setting: _Setting) -> dict[str, Piece]:
        self._size += len(assembly.structure.arcs) // 4
        return {key: self._part(part, setting) for key, part in assembly.parts.items()}

    def _part(self, part: Part, setting: _Setting) -> Piece:
        inner, random = part.inner, self._draws.effort.random
        if isinstance(inner, Group):
            return self._gate(part, inner, setting)
        frozen = isinstance(inner, MarkovGraph) and not self._repair
        if part.is_unit or frozen:
            check_copies(part.node.copies)
            units = Units(self._laws(part, setting), part.node.copies, part.need, self._histories, random)
            setting.users[part] = units
            if self._start and part.node.repair is None:
                self._traits.append(units.failed)
            return self._add(units)
        if isinstance(inner, MarkovGraph):
            self.graphs.append(part)
            chain = chain_of(inner, part.library.scope)
            copies = [self._add(Walker(chain, self._count, random)) for _ in range(part.node.copies)]
        else:
            assert inner is not None
            copies = [self._whole(inner, setting) for _ in range(part.node.copies)]
        return copies[0] if len(copies) == 1 else Several(copies, part.need)

    def _laws(self, part: Part, setting: _Setting) -> UnitLaws:
        def at_once(histories: Ints) -> Floats:
            return np.where(np.isinf(life(histories)), np.inf, 0.0)

        draws, node, start = self._draws, part.node, self._start
        life: Draw = partial(draws.of_unit, part)
        dormant = None if node.dormant is None else partial(draws.plain, part.library, node.dormant)
        repair = None
        if self._repair and node.repair is not None:
            # A long repair adds to the down time, but not to the time to the first failure.
            repair_draw = partial(draws.of_law if start else draws.plain, part.library, node.repair)
            repair = draws.with_tail(part, part.library.law(node.repair), repair_draw)
            life = draws.with_tail(part, part.unit_life, life) if draws.tails else life
        fades = setting.fades and repair is None
        ages = any(setting.keeping) and not fades and (part.dormant is not None or self._repair)
        hot = ages and all(setting.keeping) and part.dormant == part.unit_life
        ageing = (part.dormant, draws.tails.get((part, part.unit_life), part.unit_life)) if ages and not hot else None
        laws = UnitLaws(at_once if fades else life, dormant, repair, part.shares[1], ageing, hot)
        if start and repair and part not in start.in_step and not isinstance(part.unit_life, Exponential):
            spread = start.spread if part in start.scattered else 0.0
            if not setting.keeping or (spread and setting.fades):
                laws = replace(laws, first_life=partial(draws.in_mid_life, life, repair, spread))
        self.units.append(Followed(part, laws, setting.turns, bool(setting.keeping), setting.crewed))
        return laws

    def _gate(self, part: Part, group: Group, outer: _Setting) -> Piece:
        node, random = group.node, self._draws.effort.random
        parts = [each for branch in group.branches for inner in branch.nested() for each in inner.parts.values()]
        perfect = node.simplex or (node.life is None and not group.success[1])
        renewed = node.life is None and all(each.repairable for each in parts)
        # Otherwise it may matter for ever which of two parts failed first.
        fades = outer.fades and (perfect or renewed or not group.repairable) and all(map(_mortal, parts))
        keeping, turns = (*outer.keeping, node.keep_age), outer.turns * len(group.branches)
        setting = outer._replace(fades=fades, keeping=keeping, turns=turns)
        branches = [
            self._add(Wiring(self._draws.sweeper(branch), self._parts(branch, setting), None, []))
            for branch in group.branches
        ]
        own = (
            None if node.life is None else self._part(Part(part.library, node, [node.id]), outer._replace(fades=fades))
        )
        self._size += 2 * sum(len(branch.parts) + 2 for branch in group.branches)
        kind, delay = Simplex if node.simplex else Switch, group.delay if self._delay else 0.0
        gate = kind(group, branches, own, delay, self._count, random)
        if self._start and has_unlike_branches(group):
            self._traits.append(gate.running)
        return self._add(gate)


def has_unlike_branches(group: Group) -> bool:
    return len(set(map(assembly_likeness, group.branches))) > 1


def _mortal(part: Part) -> bool:
    """A diagram or a group is judged by the parts inside it."""
    return isinstance(part.inner, Assembly | Group) or part.unit_life.final_reliability() == 0
