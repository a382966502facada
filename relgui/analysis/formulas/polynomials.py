"""A plan's reliability in terms of its parts', multiplied out or nested as the structure is."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import sympy

from relgui.analysis.formulas.decays import Decays
from relgui.analysis.formulas.tidying import MOST_SIZE, TooLongError, drawn_out, shortest, size_of
from relgui.core.symbols import Expr
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.plan import Plan

_MOST_DECISIONS = 20_000
_MOST_COMPLEMENTED_SIZE = 60
_MOST_TERMS = 1500
_MOST_WORK = 4_000_000
"""Each pair of terms that is multiplied counts once for every variable."""
_MOST_COPIES_SUMMED = 200
_MOST_STRUCTURED_SIZE = 300
_MOST_EXPANDED_NAMES = 7


class Leaf(NamedTuple):
    """A part of the plan: `need` of `copies` units, each of which works with this `chance`."""

    chance: Expr
    copies: int = 1
    need: int = 1


def multiplied_out(plan: Plan, leaves: Sequence[Leaf]) -> Expr:
    """A polynomial in the leaves' chances, in which like chances are one variable: 3R² − 2R³."""
    _check(plan, leaves)
    unknowns = list(dict.fromkeys(leaf.chance for leaf in leaves if not leaf.chance.is_Rational))
    if len(unknowns) > _MOST_TERMS or any(leaf.need < leaf.copies > _MOST_COPIES_SUMMED for leaf in leaves):
        raise TooLongError
    whole = all(leaf.chance.is_Integer or not leaf.chance.is_Rational for leaf in leaves)
    ring, *variables = sympy.ring([sympy.Dummy() for _ in unknowns or [None]], sympy.ZZ if whole else sympy.QQ)
    known = dict(zip(unknowns, variables, strict=False))

    work = 0

    def decide(condition: Any, high: Any, low: Any) -> Any:
        nonlocal work
        difference = high - low
        work += len(condition) * len(difference) * (len(unknowns) + 2)
        if work > _MOST_WORK or len(result := low + condition * difference) > _MOST_TERMS:
            raise TooLongError
        return result

    chances = (known[leaf.chance] if leaf.chance in known else ring(leaf.chance) for leaf in leaves)
    terms = [_enough(chance, 1 - chance, leaf) for chance, leaf in zip(chances, leaves, strict=True)]
    return plan.fold(terms, ring.one, ring.zero, decide).as_expr(*unknowns or [sympy.S.One])


def nested(plan: Plan, leaves: Sequence[Leaf]) -> Expr:
    """Products for series, 1 − (1 − a)(1 − b) for parallel, and the two cases of each pivot."""
    _check(plan, leaves)
    complements = {chance: complement_of(chance) for chance in dict.fromkeys(leaf.chance for leaf in leaves)}
    terms = [_enough(leaf.chance, complements[leaf.chance], leaf) for leaf in leaves]

    def size(condition: int, high: int, low: int) -> int:
        return min(condition * (2 if high and low else 1) + high + low, MOST_SIZE + 1)

    def decide(condition: Expr, high: Expr, low: Expr) -> Expr:
        otherwise = complements.get(condition, 1 - condition)
        return 1 - otherwise * complements.get(low, 1 - low) if high == 1 else condition * high + otherwise * low

    # In a parts count, thousands of decays merge into one.
    merging = all(term.func is sympy.exp for term in terms) and (plan.decisions.low == FAILS).all()
    if not merging and plan.fold([size_of(term) for term in terms], 0, 0, size) > MOST_SIZE:
        raise TooLongError
    return plan.fold(terms, sympy.S.One, sympy.S.Zero, decide)


def structured(plan: Plan, leaves: Sequence[Leaf]) -> Expr:
    """Series and parallel groups in factors, and votes and bridges multiplied out. Chances are names or numbers."""
    if size_of(nested(plan, leaves)) > _MOST_STRUCTURED_SIZE:
        raise TooLongError

    def decide(condition: Expr, high: Expr, low: Expr) -> Expr:
        if low == 0 or high == 1:
            return condition * high if low == 0 else 1 - (1 - condition) * (1 - low)
        polynomial = condition * high + (1 - condition) * low
        if len(polynomial.free_symbols) > _MOST_EXPANDED_NAMES or any(
            leaf.copies > _MOST_COPIES_SUMMED for leaf in leaves
        ):
            raise TooLongError
        return sympy.expand(polynomial)

    terms = [_enough(leaf.chance, 1 - leaf.chance, leaf) for leaf in leaves]
    return plan.fold(terms, sympy.S.One, sympy.S.Zero, decide)


def of_failure(plan: Plan) -> Plan:
    """The plan whose terms are the complements, so that it gives Q from the parts' Q."""
    turned = np.arange(FIRST_PART + len(plan.parts) + plan.size, dtype=np.int32)
    turned[[FAILS, WORKS]] = WORKS, FAILS
    decisions = plan.decisions._replace(high=turned[plan.decisions.low], low=turned[plan.decisions.high])
    return replace(plan, decisions=decisions, top=int(turned[plan.top]))


def _check(plan: Plan, leaves: Sequence[Leaf]) -> None:
    """A fraction to the millionth power would take its time in one step, which no time limit can interrupt."""
    digits = sum(leaf.copies * size_of(leaf.chance) for leaf in leaves if not _stays_short(leaf.chance))
    summed = max((min(leaf.need, leaf.copies - leaf.need) for leaf in leaves), default=0)
    if plan.size > _MOST_DECISIONS or digits > 10 * MOST_SIZE or summed > _MOST_COPIES_SUMMED:
        raise TooLongError


def complement_of(chance: Expr) -> Expr:
    """Of μ/(λ + μ) it is λ/(λ + μ)."""
    if _stays_short(chance) or size_of(chance) > _MOST_COMPLEMENTED_SIZE:
        return 1 - chance
    return shortest(lambda: 1 - chance, lambda: drawn_out(Decays.of(1 - chance).expression()))


def _stays_short(chance: Expr) -> bool:
    return bool(chance.is_Symbol or chance.func is sympy.exp or chance in (0, 1))


def _enough(chance: Any, complement: Any, leaf: Leaf) -> Any:
    """The chance that enough copies work, from the shorter tail of the binomial sum."""

    def exactly(count: int) -> Any:
        failed = leaf.copies - count
        return math.comb(leaf.copies, count) * ((chance**count if count else 1) * (complement**failed if failed else 1))

    if leaf.copies - leaf.need < leaf.need:
        return sum(map(exactly, range(leaf.need, leaf.copies + 1)))
    return 1 - sum(map(exactly, range(leaf.need)))
