"""Follows a system from event to event, in many histories at once."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from relgui.core.result import Floats
from relgui.laws.families import Exponential
from relgui.markov.chain import Bools, Chain, Ints
from relgui.solvers.monte_carlo.batches import check_copies
from relgui.solvers.monte_carlo.estimates import same_instant
from relgui.solvers.monte_carlo.gates import Simplex, Switch
from relgui.solvers.monte_carlo.pieces import Draw, MarkovPiece, Orders, Piece, Several, Timed, UnitLaws, Units, Wiring
from relgui.system.model import ChainModel, Component, Origin, StandbyGroup, SystemModel

if TYPE_CHECKING:
    from relgui.solvers.monte_carlo.draws import Draws

_ENTRIES_A_ROW, _CALLS_A_PIECE = 4, 4


class Changes(NamedTuple):
    """The moments at which the system went down, or came up again. It counts as up before time 0."""

    histories: Ints
    times: Floats
    down: Bools


class Followed(NamedTuple):
    """`turns` is the number of branches that take turns with its own; `crewed` says that it may wait for a crew."""

    part: Component
    laws: UnitLaws
    turns: int
    switched: bool
    crewed: bool


class Start(NamedTuple):
    """How a long run starts. Parts `in_step` are new; the first life of `scattered` ones is up to `spread` longer."""

    in_step: frozenset[Origin] = frozenset()
    scattered: frozenset[Origin] = frozenset()
    spread: float = 0.0


class _Setting(NamedTuple):
    """With `fades`, a unit that is not repaired fails at once if it ever does.

    `keeping` tells of each switch around a part whether it keeps age. `users` collects the units by part.
    """

    fades: bool
    keeping: tuple[bool, ...]
    users: dict[Origin, Units]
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
        model: SystemModel,
        draws: "Draws",
        histories: Ints,
        *,
        repair: bool,
        delay: bool,
        start: Start | None = None,
    ) -> None:
        self._start, self._histories, count = start, histories, len(histories)
        self._rounding = same_instant(model)
        self._draws, self._count, self._repair, self._delay = draws, count, repair, delay
        self._pieces: list[Piece] = []
        self._timed: list[Timed] = []
        self._rows = self._size = 0
        self.units: list[Followed] = []
        self.graphs: list[Chain] = []
        self._traits: list[Callable[[], Bools]] = []
        self._shorts = model.has_shorts
        self._root = self._whole(model, _Setting(start is not None, (), {}))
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
                    self._fire(piece, hit, now, numbers)

    def _fire(self, piece: Timed, hit: Bools, now: Floats, histories: Ints) -> None:
        """`histories` are the numbers of those that are still followed, for a subclass that notes the events."""
        piece.fire(hit, now)

    def _add(self, piece: Piece) -> Piece:
        self._pieces.append(piece)
        if isinstance(piece, Timed) and len(piece.due):
            self._timed.append(piece)
            self._rows += len(piece.due)
            self._size += _ENTRIES_A_ROW * len(piece.due)
        check_copies(max(self._rows, len(self._pieces) // 4))
        return piece

    def _whole(self, model: SystemModel, outer: _Setting) -> Piece:
        crews = model.crews if self._repair else None
        setting = outer._replace(users={}, crewed=crews is not None)
        parts = self._parts(model, setting)
        users = [] if crews is None else [setting.users[user.origin] for user in model.crew_users]
        self._size += sum(4 * len(user.due) for user in users)
        return self._add(Wiring(self._draws.evaluator(model), parts, crews, users, model.first_come))

    def _parts(self, model: SystemModel, setting: _Setting) -> dict[str, Piece]:
        self._size += len(model.structure.arcs) // 4
        return {key: self._part(part, setting) for key, part in model.parts.items()}

    def _part(self, part: Component, setting: _Setting) -> Piece:
        inner, random = part.inner, self._draws.effort.random
        if isinstance(inner, StandbyGroup):
            return self._gate(part, inner, setting)
        frozen = isinstance(inner, ChainModel) and not self._repair
        if part.is_unit or frozen:
            check_copies(part.copies)
            units = Units(self._laws(part, setting), part.copies, part.need, self._histories, random)
            setting.users[part.origin] = units
            if self._start and part.repair is None:
                self._traits.append(units.failed)
            return self._add(units)
        if isinstance(inner, ChainModel):
            self.graphs.append(chain := inner.chain)
            copies = [self._add(MarkovPiece(chain, self._count, random)) for _ in range(part.copies)]
        else:
            assert inner is not None
            copies = [self._whole(inner, setting) for _ in range(part.copies)]
        return copies[0] if len(copies) == 1 else Several(copies, part.need)

    def _laws(self, part: Component, setting: _Setting) -> UnitLaws:
        def at_once(histories: Ints) -> Floats:
            return np.where(np.isinf(life(histories)), np.inf, 0.0)

        draws, start, waiting = self._draws, self._start, part.dormant and part.dormant.distribution
        life: Draw = partial(draws.of_unit, part)
        dormant, repair = None if waiting is None else partial(draws.plain, waiting), None
        if self._repair and part.repair is not None:
            # A long repair adds to the down time, but not to the time to the first failure.
            repair_draw = partial(draws.of_law if start else draws.plain, part.repair.distribution)
            repair = draws.with_tail(part, part.repair.distribution, repair_draw)
            life = draws.with_tail(part, draws.unit_life(part), life) if draws.tails else life
        fades = setting.fades and repair is None
        ages = any(setting.keeping) and not fades and (part.dormant is not None or self._repair)
        hot = ages and all(setting.keeping) and waiting == draws.unit_life(part)
        ageing = (
            (waiting, draws.tails.get((part.origin, draws.unit_life(part)), draws.unit_life(part)))
            if ages and not hot
            else None
        )
        laws = UnitLaws(
            at_once if fades else life, dormant, repair, part.short.value if part.short else 0.0, ageing, hot
        )
        if part.start_failure:
            laws = replace(laws, start_failure=part.start_failure.value)
        if start and repair and part.origin not in start.in_step and not isinstance(draws.unit_life(part), Exponential):
            spread = start.spread if part.origin in start.scattered else 0.0
            if not setting.keeping or (spread and setting.fades):
                laws = replace(laws, first_life=partial(draws.in_mid_life, life, repair, spread))
        self.units.append(Followed(part, laws, setting.turns, bool(setting.keeping), setting.crewed))
        return laws

    def _gate(self, part: Component, group: StandbyGroup, outer: _Setting) -> Piece:
        random, parts = self._draws.effort.random, list(group.all_parts())
        perfect = group.simplex or (group.life is None and not group.success.complement)
        renewed = (group.life is None or group.repair is not None) and all(each.repairable for each in parts)
        # A diagram or a group is judged by the parts inside it.
        units = (each for each in parts if not isinstance(each.inner, SystemModel | StandbyGroup))
        all_fail = not any(self._draws.unit_life(each).final_reliability() for each in units)
        # Otherwise it may matter for ever which of two parts failed first.
        fades = outer.fades and (perfect or renewed or not group.repairable) and all_fail
        keeping, turns = (*outer.keeping, group.keep_age), outer.turns * len(group.branches)
        setting = outer._replace(fades=fades, keeping=keeping, turns=turns)
        branches = [
            self._add(Wiring(self._draws.evaluator(branch), self._parts(branch, setting), None, []))
            for branch in group.branches
        ]
        # The long run of a repaired switch depends on more than its means, as does that of a block behind it.
        own_setting = outer._replace(fades=fades, keeping=(*outer.keeping, False) if group.repair else outer.keeping)
        own = group.life and self._part(Component(part.origin, group.life, repair=group.repair), own_setting)
        self._size += 2 * sum(len(branch.parts) + 2 for branch in group.branches)
        kind, delay = Simplex if group.simplex else Switch, group.delay.value if self._delay else 0.0
        gate = kind(group, branches, own, delay, self._count, random)
        if self._start and has_unlike_branches(group):
            self._traits.append(gate.running)
        return self._add(gate)


def has_unlike_branches(group: StandbyGroup) -> bool:
    return len(set(group.branches)) > 1
