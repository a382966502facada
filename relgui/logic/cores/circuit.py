"""Gates over terms of the plan, in which a gate or a term may be used any number of times."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from relgui.logic.evaluation import FAILS, WORKS
from relgui.logic.plan_builder import PlanBuilder, too_dense
from relgui.logic.structure import NEGATION

_MOST_GATES = 400_000
_MOST_PASSES = 8


class CircuitGate(NamedTuple):
    """Works when `need` of its inputs do, or is a NEGATION. An input below 0 is a gate, and any other a term."""

    need: int
    inputs: tuple[int, ...]

    @property
    def kind(self) -> str:
        if self.need == NEGATION:
            return "not"
        return "any" if self.need == 1 else "all" if self.need == len(self.inputs) else "vote"


class Circuit:
    """Gates are numbered -1, -2 and so on, each after its inputs."""

    def __init__(self) -> None:
        self.gates: dict[int, CircuitGate] = {}
        self._known: dict[tuple[int, ...], int] = {}

    def at_least(self, need: int, inputs: Iterable[int]) -> int:
        kept = list(inputs)
        if need == NEGATION:
            return self._negated(kept[0])
        if WORKS in kept or FAILS in kept:
            need -= kept.count(WORKS)
            kept = [each for each in kept if each not in (WORKS, FAILS)]
        if not 0 < need <= len(kept):
            return WORKS if need <= 0 else FAILS
        if need in (1, len(kept)):
            kept = list(dict.fromkeys(kept))
            need = min(need, len(kept))
        return kept[0] if len(kept) == 1 else self._gate(need, kept)

    def _negated(self, each: int) -> int:
        if each in (WORKS, FAILS):
            return FAILS if each == WORKS else WORKS
        if each < 0 and self.gates[each].need == NEGATION:
            return self.gates[each].inputs[0]
        return self._gate(NEGATION, [each])

    def _gate(self, need: int, kept: list[int]) -> int:
        key = (need, *sorted(kept))
        if key not in self._known:
            if len(self.gates) >= _MOST_GATES:
                raise too_dense("its loops are too entangled")
            self._known[key] = ~len(self.gates)
            self.gates[self._known[key]] = CircuitGate(need, tuple(kept))
        return self._known[key]

    def both(self, first: int, second: int) -> int:
        return self.at_least(2, (first, second))

    def either(self, first: int, second: int) -> int:
        return self.at_least(1, (first, second))

    def users(self, top: int) -> dict[int, list[int]]:
        """For `top` and each gate and term under it, the gates that use it, once for each use."""
        users: dict[int, list[int]] = defaultdict(list, {top: []})
        for gate in range(top, 0):
            if gate in users:
                for each in self.gates[gate].inputs:
                    users[each].append(gate)
        return users

    def negating(self) -> set[int]:
        """The gates that are negations, or have one under them."""
        found: set[int] = set()
        for number, gate in self.gates.items():
            if gate.need == NEGATION or not found.isdisjoint(gate.inputs):
                found.add(number)
        return found

    def modules(self, top: int) -> list[int]:
        """The gates whose contents are used nowhere else, inner ones first.

        As Dutuit and Rauzy find them: a walk meets all that lies under a module only between entering and leaving it.
        """
        first_met, last_met, left = {top: 0}, {top: 0}, {}
        stack, clock = [(top, iter(self.gates[top].inputs))], 0
        while stack:
            clock += 1
            each = next(stack[-1][1], None)
            if each is None:
                left[stack.pop()[0]] = clock
                continue
            last_met[each] = clock
            if first_met.setdefault(each, clock) == clock and each < 0:
                stack.append((each, iter(self.gates[each].inputs)))
        found = []
        for gate, leaving in left.items():
            inputs = self.gates[gate].inputs
            earliest, latest = min(map(first_met.__getitem__, inputs)), max(map(last_met.__getitem__, inputs))
            if first_met[gate] < earliest and latest < leaving:
                found.append(gate)
            first_met[gate], last_met[gate] = min(first_met[gate], earliest), max(last_met[gate], latest)
        return found


def simplified(circuit: Circuit, top: int, builder: PlanBuilder) -> tuple[Circuit, int]:
    """With nested gates of one kind joined, and the terms that always appear together merged into one."""
    users, unchanged = circuit.users(top), 0
    for step in range(2 * _MOST_PASSES):
        if top >= 0 or unchanged == 2:
            break
        new, renamed = merged(circuit, users, builder) if step % 2 else _flattened(circuit, users)
        if new is circuit:
            unchanged += 1
        else:
            circuit, top, users, unchanged = new, renamed[top], new.users(renamed[top]), 0
    return circuit, top


def _flattened(old: Circuit, users: dict[int, list[int]]) -> tuple[Circuit, dict[int, int]]:
    kinds = {gate: old.gates[gate].kind for gate in users if gate < 0}
    joinable = (gate for gate, kind in kinds.items() if kind in ("any", "all") and len(users[gate]) == 1)
    absorbed = {gate for gate in joinable if kinds[gate] == kinds[users[gate][0]]}
    if not absorbed:
        return old, {}
    new, renamed = Circuit(), dict[int, int]()
    for number in sorted(kinds.keys() - absorbed, reverse=True):
        gate = old.gates[number]
        inputs, waiting = [], list(reversed(gate.inputs))
        while waiting:
            each = waiting.pop()
            if each in absorbed:
                waiting += reversed(old.gates[each].inputs)
            else:
                inputs.append(renamed.get(each, each))
        renamed[number] = new.at_least(len(inputs) if kinds[number] == "all" else gate.need, inputs)
    return new, renamed


def merged(old: Circuit, users: dict[int, list[int]], builder: PlanBuilder) -> tuple[Circuit, dict[int, int]]:
    """With the terms that always appear together as one, or else `old` itself; and what has become of each gate."""
    new, renamed = Circuit(), dict[int, int]()
    together: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for each, its_users in users.items():
        if each >= 0:
            together[tuple(its_users)].append(each)
    for shared, terms in together.items():
        if len(terms) > 1 and (kinds := {old.gates[user].kind for user in shared}) in ({"any"}, {"all"}):
            renamed.update(dict.fromkeys(terms, builder.at_least(1 if "any" in kinds else len(terms), terms)))
    if not renamed:
        return old, {gate: gate for gate in users if gate < 0}
    for number, gate in old.gates.items():
        if number in users:
            renamed[number] = new.at_least(gate.need, map(renamed.get, gate.inputs, gate.inputs))
    return new, {gate: new_gate for gate, new_gate in renamed.items() if gate < 0}
