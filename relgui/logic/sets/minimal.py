"""The minimal paths or cuts of an ordered plan, as zero-suppressed decision diagrams."""

from typing import Literal, TypeAlias

import numpy as np
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from relgui.core.problems import InputError
from relgui.core.progress import report
from relgui.logic.cores.managers import new_manager
from relgui.logic.cores.node_table import NodeTable
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.plan import Plan

SetKind: TypeAlias = Literal["paths", "cuts"]
_MOST_NODES = 8_000_000
_MOST_DECISIONS = 3_000_000


class MinimalSets:
    """The sets of each term, in terms of the conditions just under it. `terms` says what each variable stands for.

    The sets of "if c then high, else low" are those of low, and c joined to those of high that are not sets of low.
    For cuts, read "fails" for "works", which swaps high and low.
    """

    def __init__(self, plan: Plan, kind: SetKind) -> None:
        too_many = InputError(f"The diagram is too dense for its minimal {kind} to be worked out.")
        if plan.size > _MOST_DECISIONS:
            raise too_many
        conditions, highs, lows = (column.tolist() for column in plan.decisions[:3])
        always, never = (WORKS, FAILS) if kind == "paths" else (FAILS, WORKS)
        if kind == "cuts":
            highs, lows = lows, highs
        parts, tested = range(FIRST_PART, FIRST_PART + len(plan.parts)), dict.fromkeys(conditions)
        # The plan was made from the bottom up, and a part that it never tests lies below all that it does.
        self.terms = [*reversed(tested), *(part for part in parts if part not in tested)]
        manager = new_manager(ZBDDManager, _MOST_NODES, min(1 << 20, max(16 * plan.size, 1024)))
        alone = dict(zip(self.terms, map(manager.singleton, manager.add_vars(len(self.terms))), strict=True))
        self._none, self._empty_set = manager.empty(), manager.base()
        families = [self._none, self._none, *(alone[part] for part in parts)]
        families[always] = self._empty_set
        try:
            for index, (condition, high, low) in enumerate(zip(conditions, highs, lows, strict=True)):
                fresh = families[high] if high == always or low == never else families[high] - families[low]
                families.append(alone[condition].make_node(fresh, families[low]))
                if not index % 4096:
                    report(f"Finding minimal {kind}", index / plan.size)
        except DDMemoryError:
            raise too_many from None
        self.families = families

    def table(self, term: int) -> NodeTable:
        return NodeTable(self.families[term], self._none, self._empty_set)

    def modules(self, plan: Plan) -> list[int]:
        """The decisions that others take as a whole, and the top: each after those that it uses."""
        leaves = FIRST_PART + len(plan.parts)
        tested = np.unique(plan.decisions.condition)
        return [*tested[tested >= leaves].tolist(), plan.top]
