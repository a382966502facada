"""The gates of a fault tree as they are worked by hand: one by one, and in two cases where inputs share an event."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from relgui.kinds.common_causes import hidden_parts
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.plan_builder import PlanBuilder
from relgui.model.tree import NEGATING_GATES, FaultTree, Gate

NEVER, ALWAYS = FAILS, WORKS
EXACTLY_ONE = -1
"""The `need` of a XOR gate."""
_MOST_NODES = 3000


class TooManyCasesError(Exception):
    pass


class Rule(NamedTuple):
    """It holds if `need` of its inputs do; or if it is `negated`, unless they do."""

    need: int
    inputs: tuple[int, ...]
    negated: bool = False


class GateLogic:
    """Nodes are numbered: NEVER, ALWAYS, the `parts`, then the gates. A member of a common-cause group is an OR gate.

    By the id of an item, `nodes` has its node, and `drawn` its rule before house events are put in. `origins` has the
    id of the item that each gate's node comes from.
    """

    def __init__(self, tree: FaultTree, parts: Sequence[str]) -> None:
        self.builder = PlanBuilder(parts)
        self.rules: dict[int, Rule] = {}
        self.nodes, self.drawn, self.origins = dict[str, int](), dict[str, Rule](), dict[int, str]()
        self._known, self._given = dict[Rule, int](), dict[tuple[int, int, int], int]()
        self._terms = {node: node for node in range(self.builder.leaves)}
        self._events = [0, 0, *(1 << place for place in range(len(parts)))]
        """For each node, a bit for each part below it."""
        leaves, sets = {id: node for node, id in enumerate(parts, FIRST_PART)}, dict[str, list[str]]()
        for hidden in hidden_parts(tree).values():
            for id in hidden.blocks:
                sets.setdefault(id, []).append(hidden.id)
        for item in tree.from_below():
            if isinstance(item, Gate):
                need = EXACTLY_ONE if item.type == "xor" else item.threshold
                rule = Rule(need, tuple(self.nodes[id] for id in item.inputs), item.type in NEGATING_GATES)
            elif shared := [leaves[id] for id in sets.get(item.id, ()) if id in leaves]:
                rule = Rule(1, (*([leaves[item.id]] if item.id in leaves else []), *shared))
            else:
                self.nodes[item.id] = leaves[item.id] if item.house is None else ALWAYS if item.house else NEVER
                continue
            self.drawn[item.id], self.nodes[item.id] = rule, self._node(rule, item.id)
        self._drawn_nodes = len(self._events)

    def shared(self, inputs: Sequence[int]) -> int:
        """A bit for each part that lies below several of them."""
        seen = twice = 0
        for node in inputs:
            seen, twice = seen | self._events[node], twice | (seen & self._events[node])
        return twice

    def pivot(self, node: int) -> int | None:
        """The repeated event or gate on which to take two cases; None if the inputs are independent."""
        inputs = self.rules[node].inputs if node in self.rules else ()
        if not (shared := self.shared(inputs)):
            return None

        def reach(pivot: int) -> tuple[int, int]:
            return sum(bool(self._events[each] & self._events[pivot]) for each in inputs), self._events[
                pivot
            ].bit_count()

        def is_module(pivot: int) -> bool:
            return not any(
                self._events[self.given(node, pivot, case)] & self._events[pivot] for case in (ALWAYS, NEVER)
            )

        below = (each for each in range(FIRST_PART, min(node, self._drawn_nodes)) if not self._events[each] & ~shared)
        return next(filter(is_module, sorted(below, key=reach, reverse=True)))

    def given(self, node: int, pivot: int, case: int) -> int:
        """What is left of the node with ALWAYS or NEVER in place of the pivot."""
        if node == pivot or not self._events[node] & self._events[pivot] or node not in self.rules:
            return case if node == pivot else node
        if (key := (node, pivot, case)) not in self._given:
            if len(self._events) > _MOST_NODES:
                raise TooManyCasesError
            inputs = tuple(self.given(each, pivot, case) for each in self.rules[node].inputs)
            self._given[key] = self._node(self.rules[node]._replace(inputs=inputs), self.origins[node])
        return self._given[key]

    def term(self, node: int) -> int:
        """Its term in `builder`, which works while the node holds. Raises TooManyCasesError."""
        if node not in self._terms:
            decide, (need, inputs, negated) = self.builder.decide, self.rules[node]
            if (pivot := self.pivot(node)) is not None:
                cases = [self.term(self.given(node, pivot, case)) for case in (ALWAYS, NEVER)]
                self._terms[node] = decide(self.term(pivot), *cases)
            elif need == EXACTLY_ONE:
                first, second = map(self.term, inputs)
                self._terms[node] = decide(first, decide(second, NEVER, ALWAYS), second)
            else:
                term = self.builder.at_least(need, [*map(self.term, inputs)])
                self._terms[node] = decide(term, NEVER, ALWAYS) if negated else term
        return self._terms[node]

    def _node(self, rule: Rule, origin: str) -> int:
        """With the constants put in."""
        inputs, holding = tuple(each for each in rule.inputs if each >= FIRST_PART), rule.inputs.count(ALWAYS)
        if rule.need != EXACTLY_ONE or len(inputs) < 2:
            rule = (
                Rule(1, inputs, holding == 1)
                if rule.need == EXACTLY_ONE
                else Rule(rule.need - holding, inputs, rule.negated)
            )
            if not 0 < rule.need <= len(inputs):
                return ALWAYS if (rule.need <= 0) != rule.negated else NEVER
        if len(inputs) == 1 and not rule.negated:
            return inputs[0]
        if rule not in self._known:
            node = self._known[rule] = len(self._events)
            self._events.append(reduce(or_, (self._events[each] for each in inputs)))
            self.rules[node], self.origins[node] = rule, origin
        return self._known[rule]
