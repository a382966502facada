"""A structure function as it is drawn, and its simplification by the laws of Boolean algebra."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import Literal, NamedTuple, TypeAlias

from relgui.logic.structure import Structure, wiring_of

Sign: TypeAlias = Literal["and", "or"]
OTHER: dict[Sign, Sign] = {"and": "or", "or": "and"}
MOST_VARIABLES = 48
"""On one line, with each counted as often as it is written."""
_MOST_VISITS = 600


class Joined(NamedTuple):
    """No operand has the same sign. Without operands, "and" is 1 and "or" is 0."""

    sign: Sign
    operands: tuple["Function", ...]


Function: TypeAlias = Joined | str
"""A string is the id of a part, and is true while that part works."""
_Route: TypeAlias = tuple[tuple[str, Function], ...]
"""Functions in series from the source on, each with the vertex at which it arises."""


class _TooLongError(Exception):
    pass


def joined(sign: Sign, operands: Iterable[Function]) -> Function:
    flat = tuple(each for operand in operands for each in operands_of(operand, sign))
    if (decisive := Joined(OTHER[sign], ())) in flat:
        return decisive
    return flat[0] if len(flat) == 1 else Joined(sign, flat)


def operands_of(function: Function, sign: Sign) -> tuple[Function, ...]:
    return function.operands if isinstance(function, Joined) and function.sign == sign else (function,)


def from_sets(sign: Sign, sets: Iterable[Iterable[Function]]) -> Function:
    """With "or" a sum of products, with "and" a product of sums."""
    return joined(sign, (joined(OTHER[sign], each) for each in sets))


def variables(function: Function) -> list[str]:
    return [function] if isinstance(function, str) else [id for each in function.operands for id in variables(each)]


def dual(function: Function) -> Function:
    if isinstance(function, str):
        return function
    return Joined(OTHER[function.sign], tuple(map(dual, function.operands)))


def as_drawn(structure: Structure) -> Function | None:
    """Series as "and", parallel as "or", a vote as its combinations. None if that is too long for a line."""
    inputs, vertices = wiring_of(structure).inputs, {vertex.id: vertex for vertex in structure.vertices}
    visits = 0

    def route_to(id: str, later: frozenset[str]) -> _Route | None:
        nonlocal visits
        if (visits := visits + 1) > _MOST_VISITS:
            raise _TooLongError
        if id == structure.source:
            return ()
        _, part, need = vertices[id]
        found = (route_to(each, later | {id}) for each in inputs[id] if each not in later)
        if len(routes := [route for route in found if route is not None]) < need:
            return None
        met = _met(routes, need, id)
        if len(variables(_in_series(met))) > MOST_VARIABLES:
            raise _TooLongError
        return met if part is None else (*met, (id, part))

    try:
        route = route_to(structure.sink, frozenset())
    except _TooLongError:
        return None
    return Joined("or", ()) if route is None else _in_series(route)


def _in_series(route: _Route) -> Function:
    return joined("and", (function for _, function in route))


def _met(routes: list[_Route], need: int, id: str) -> _Route:
    """The routes into one vertex, with the stretch that they share from the source on written once."""
    if len(routes) == 1:
        return routes[0]
    by_start: dict[_Route, list[_Route]] = defaultdict(list)
    for route in routes:
        by_start[route[:1]].append(route)
    if len(by_start) == 1 and routes[0]:
        return (routes[0][0], *_met([route[1:] for route in routes], need, id))
    if need == 1:
        routes = [_met(some, 1, id) if start else () for start, some in by_start.items()]
    if math.comb(len(routes), need) > MOST_VARIABLES:
        raise _TooLongError
    return ((id, from_sets("or", combinations(map(_in_series, routes), need))),)


def multiplied_out(function: Function, sign: Sign) -> list[Function] | None:
    """Line by line from the innermost brackets, until `sign` joins plain sets. None if a line grows too long."""

    def opened(part: Function) -> Function:
        if isinstance(part, str):
            return part
        inner = joined(part.sign, map(opened, part.operands))
        if inner != part or part.sign == sign:
            return inner
        choices = [operands_of(each, sign) for each in part.operands]
        if math.prod(map(len, choices)) > MOST_VARIABLES:
            raise _TooLongError
        return from_sets(sign, product(*choices))

    lines = [function]
    try:
        while (line := opened(lines[-1])) != lines[-1]:
            if len(variables(line)) > MOST_VARIABLES:
                return None
            lines.append(line)
    except _TooLongError:
        return None
    return lines[1:]


def sets_of(function: Function, sign: Sign) -> Iterator[list[str]]:
    """The terms of a function that is multiplied out."""
    return map(variables, operands_of(function, sign))
