"""For each part, the exact chance that some minimal cut holding it has failed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from oxidd.bdd import BDDFunction
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDFunction

from relgui.core.problems import InputError
from relgui.core.progress import report
from relgui.core.result import Floats
from relgui.logic.cores.managers import NodeStore
from relgui.logic.cores.node_table import NodeTable
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.plan import Plan
from relgui.logic.sets.minimal import MinimalSets

_MOST_CUT_NODES = 40_000
_MOST_NODES = 12_000_000
_MOST_WORK = 60_000_000
"""For one module, where evaluating a node counts 1: about a minute. It is granted in step with the variables done."""
_TOO_DENSE = "The diagram has too many entangled minimal cuts for exact Fussell-Vesely importance."


def cut_chances(plan: Plan, up: Floats, down: Floats) -> Floats:
    """For an ordered plan. A cut through a module is one of the module's own joined to an independent rest."""
    leaves = FIRST_PART + len(plan.parts)
    ups, downs = plan.term_chances(up, down)
    chances, sets = np.zeros_like(up), None
    pending = [(plan.top, np.ones(up.shape[1]))]
    while pending:
        term, rest = pending.pop()
        if term < leaves:
            if term >= FIRST_PART:
                chances[term - FIRST_PART] = rest * downs[term]
            continue
        condition, high, low = (int(column[term - leaves]) for column in plan.decisions[:3])
        if low == FAILS:
            pending += [(condition, rest), (high, rest)]
        elif high == WORKS:
            pending += [(condition, rest * downs[low]), (low, rest * downs[condition])]
        else:
            sets = sets or MinimalSets(plan, "cuts")
            found = _rests(sets.families[term], ups[sets.terms], downs[sets.terms])
            try:
                pending += [(sets.terms[variable], rest * chance) for variable, chance in found]
            except DDMemoryError:
                raise InputError(_TOO_DENSE) from None
    return chances


def _rests(cuts: ZBDDFunction, up: Floats, down: Floats) -> Iterator[tuple[int, Floats]]:
    """For each variable, the chance that all the others of some cut with it have failed."""
    if cuts.node_count() > _MOST_CUT_NODES:
        raise InputError(_TOO_DENSE)
    none, empty_set = cuts.manager.empty(), cuts.manager.base()
    variables = [variable for variable, *_ in NodeTable(cuts, none, empty_set).levels()]
    store = NodeStore(_MOST_NODES, min(1 << 20, cuts.node_count() ** 2))
    manager, work = store.manager, 0.0
    failed = dict(zip(reversed(variables), map(manager.var, manager.add_vars(len(variables))), strict=True))
    covers = {none: manager.false(), empty_set: manager.true()}

    def cover(sets: ZBDDFunction, share: float) -> BDDFunction:
        """That all of one of the sets have failed. The variables' families have most of their nodes in common."""
        nonlocal work
        trail: list[Any] = [sets]
        while trail:
            report("Fussell-Vesely importance", share)
            if work > _MOST_WORK * max(share, 0.05):
                raise InputError(_TOO_DENSE)
            if (node := trail.pop()) not in covers:
                high, low = node.cofactors()
                if high in covers and low in covers:
                    covers[node] = failed[node.node_var()].ite(covers[high] | covers[low], covers[low])
                    # Fitted to measurements: a large operation visits many more nodes than it makes.
                    work += 3 + store.made() ** 1.25 / 5
                else:
                    trail += [node, high, low]
        return covers[sets]

    for done, variable in enumerate(variables):
        table = NodeTable(cover(cuts.subset1(variable), done / len(variables)), covers[none], covers[empty_set])
        work += table.size
        yield variable, _chance(table, down[variables[::-1]], up[variables[::-1]])


def _chance(table: NodeTable, true: Floats, false: Floats) -> Floats:
    values = np.zeros((table.size, true.shape[1]))
    values[1] = 1
    for variable, nodes, high, low in table.levels():
        values[nodes] = true[variable] * values[high] + false[variable] * values[low]
    chance: Floats = values[table.root].copy()
    return chance
