"""The chances of minimal sets in the long run, and how often each cut comes about."""

from collections import defaultdict
from collections.abc import Collection, Set
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from relgui.analysis.question import LONG_RUN, chances_of
from relgui.analysis.set_chances import SetChance, SetKind, is_one_cut
from relgui.core.deferred import Deferred
from relgui.core.problems import InputError
from relgui.solvers.by_part.parts import level_parts, single_parts, sub_diagram
from relgui.solvers.component_system import ComponentSystem
from relgui.solvers.solver import NotCoveredError
from relgui.system.model import Component, StandbyGroup, SystemModel

_joint_chain = Deferred("solvers.by_part.joint_chain:JointChain")
_BY_ORDER = "No value is given where spares make it depend on the order of the failures; such a set's rank is rough."
_IN_STEP = "No value is given where parts keep step with each other; such a set's rank is rough."
_NOT_EXACT = "No value is given where parts have no exact long run; such a set's rank is rough."
_UNKNOWN = 0.5


class _Holder(NamedTuple):
    """A component of one use of a diagram. `prefix` is the start of the ids of that use's parts."""

    prefix: str
    model: SystemModel
    key: str


class LongRunChances:
    """`values` holds each part's shares of time working and open with a crew of its own, which rank the sets."""

    time = LONG_RUN

    def __init__(self, system: ComponentSystem, parts: Set[str], opened: bool) -> None:
        self.system, self._opened = system, opened
        self._holders: dict[str, _Holder] = {}
        self._unsure: dict[SetKind, set[str]] = {"paths": set(), "cuts": set()}
        # What lies on no path is not lowered.
        self.values = dict.fromkeys(parts, (1.0, 0.0))
        self._add(system.model, "")

    def of_system(self) -> tuple[float, float]:
        """A and U; no bound at all where they are refused."""
        with suppress(InputError):
            return chances_of(self.system, LONG_RUN).value
        return 0.0, 1.0

    def is_estimated(self) -> bool:
        with suppress(InputError):
            return self.system.long_run().method.kind == "simulated"
        return False

    def of_set(self, ids: Collection[str], kind: SetKind, product: float) -> SetChance:
        if not self._unsure[kind].isdisjoint(ids):
            return SetChance(None, _BY_ORDER)
        sharing: dict[tuple[str, SystemModel], list[str]] = defaultdict(list)
        factors, periodic = [], 0
        try:
            for prefix, model, key in dict.fromkeys(self._holders[id] for id in ids if id in self._holders):
                if model.crews is not None and model.parts[key].crew_users:
                    sharing[prefix, model].append(key)
                    continue
                process = self.system.solver.process_of(model.parts[key])
                if (result := process.long_run()).band is not None:
                    return SetChance(None, _NOT_EXACT)
                periodic, modes = periodic + bool(process.cycles), result.value
                factors.append((modes.open[0], modes.opening[0]) if kind == "cuts" else (modes.working[0], 0.0))
            factors += [self._together(model, keys, kind) for (_, model), keys in sharing.items()]
        except (NotCoveredError, InputError):
            return SetChance(None, _NOT_EXACT)
        if periodic > 1:
            return SetChance(None, _IN_STEP)
        if kind == "cuts" and not self._holders.keys() >= set(ids):
            return SetChance(0.0, "", 0.0)
        chance, frequency = 1.0, 0.0
        for share, rate in factors:
            chance, frequency = chance * float(share), frequency * float(share) + chance * float(rate)
        return SetChance(chance, "", frequency if kind == "cuts" else None)

    def _together(self, model: SystemModel, keys: list[str], kind: SetKind) -> tuple[float, float]:
        """Of parts that share crews, from the chain of all that do."""
        solver = self.system.solver
        chain = solver.once(("joint chain", model), partial(self._chain_of, model))
        if chain is None or (kind == "paths" and model.has_shorts):
            raise NotCoveredError("crews are shared")
        if kind == "paths":
            return chain.all_conducting(keys), 0.0
        down, frequency = solver.once(("all down", model, *keys), partial(chain.all_down, keys))
        return down, frequency

    def _chain_of(self, model: SystemModel) -> Any:
        with suppress(NotCoveredError):
            return _joint_chain(
                model, [key for key, part in model.parts.items() if part.crew_users], self.system.solver
            )
        return None

    def _add(self, model: SystemModel, prefix: str) -> None:
        for key, part in model.parts.items():
            if self._opened and (inner := sub_diagram(part)):
                self._add(inner, f"{prefix}{key}/")
                continue
            members = {prefix + each.id: each.trail[-1] for each in single_parts(part.alone(), self._opened)}
            self._holders |= dict.fromkeys(members, _Holder(prefix, model, key))
            self.values |= {id: self._alone(member) for id, member in members.items()}
            if isinstance(part.inner, StandbyGroup):
                self._unsure["paths"].update(members)
                if not self._is_one_cut(part):
                    self._unsure["cuts"].update(members)

    def _is_one_cut(self, whole: Component) -> bool:
        """Whether the group is down just when all its members are."""
        inside = list(level_parts(whole.alone()))
        groups = {part.id: part.inner for part in inside if isinstance(part.inner, StandbyGroup)}
        fallible = [id for id, group in groups.items() if group.life or group.success.complement or group.delay.value]
        return is_one_cut(whole, fallible, self._opened)

    def _alone(self, part: Component) -> tuple[float, float]:
        if isinstance(group := part.inner, StandbyGroup):
            up, down = self._alone(Component(part.origin, group.life, repair=group.repair)) if group.life else (1, 0)
            return up * group.success.value, down + up * group.success.complement
        with suppress(NotCoveredError, InputError):
            modes = self.system.solver.process_of(part).long_run().value
            return float(modes.working[0]), float(modes.open[0])
        return _UNKNOWN, _UNKNOWN
