"""Diagrams with a common-cause group, and their failures by enumeration of the hidden parts."""

from itertools import combinations, product
from math import comb, prod

from msgspec.structs import replace

from relgui.model.part import CommonCause
from relgui.model.project import Project
from tests.drawings import drawn

PAIR, COLD_PAIR = "in>A>out in>B>out", "in>A>SW>out in>B>SW"


def grouped(text, members, fields, others=None, crews=None, name="Pumps", **factors):
    """A project whose `members` all have these `fields`; `others` gives further fields by id."""
    ids, others = tuple(members.split()), others or {}
    diagram = drawn(text, **others | {id: fields | others.get(id, {}) for id in ids})
    return Project(diagrams=(replace(diagram, crews=crews, common_causes=(CommonCause(name, ids, **factors),)),))


def set_shares(members, beta=None, mgl=None, alpha=None):
    """By set of members, its share, from the textbook's formulas."""
    n = len(members)

    def share(k):
        if beta is not None:
            return {1: 1 - beta, n: beta}.get(k, 0)
        if mgl is not None:
            return prod(mgl[: k - 1]) * (1 - [*mgl, 0][k - 1]) / comb(n - 1, k - 1)
        return k * alpha[k - 1] / comb(n - 1, k - 1) / sum(i * each for i, each in enumerate(alpha, 1))

    return {some: share(k) for k in range(1, n + 1) for some in combinations(members, k) if share(k)}


def chance_down(chances, works):
    """`chances` says, by the members that a hidden part takes, how likely it has failed. `works` takes the failed."""
    total = 0.0
    for state in product((False, True), repeat=len(chances)):
        if not works({id for some, down in zip(chances, state, strict=True) if down for id in some}):
            total += prod(q if down else 1 - q for q, down in zip(chances.values(), state, strict=True))
    return total
