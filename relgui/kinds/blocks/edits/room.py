"""Making room for new nodes, and closing the gaps that deleted ones leave."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable

from msgspec.structs import replace

from relgui.drawing.geometry import (
    ACROSS,
    COLUMN,
    DOWN,
    GRID,
    ROW,
    extent_of,
    overlap,
    position,
    snapped,
    with_coordinate,
)
from relgui.kinds.blocks.edits.draft import Draft
from relgui.model.blocks import NODE_SIZES, Node
from relgui.model.diagram import Point

_GAPS = (COLUMN - NODE_SIZES["block"][ACROSS], ROW - NODE_SIZES["block"][DOWN])
_JUNCTION_GAP = 34.0


def pitch(first: Node, second: Node, axis: int = ACROSS) -> float:
    """The least distance between the centres of two linked nodes that leaves room for the link."""
    gap = _JUNCTION_GAP if "junction" in (first.type, second.type) else _GAPS[axis]
    return math.ceil(((first.size[axis] + second.size[axis]) / 2 + gap) / GRID) * GRID


def make_room(draft: Draft, axis: int, start: float, distance: float) -> None:
    """Move everything from `start` onwards by `distance`. A negative distance moves everything up to `start` back."""
    if distance:
        _shift(draft, axis, lambda value: distance if (value - start) * distance >= 0 else 0)


def place_between(draft: Draft, node: Node, before: Iterable[str], after: Iterable[str], axis: int = ACROSS) -> None:
    """Add `node` as near to its position as it can stand between those nodes, and push away what is in the way."""
    lows, highs = ([draft.nodes[each] for each in ids] for ids in (before, after))
    if lows and highs and position(lows[0])[axis] > position(highs[0])[axis]:
        lows, highs = highs, lows
    edge = max((position(low)[axis] for low in lows), default=-math.inf)
    highs = [high for high in highs if position(high)[axis] > edge]
    least = max((position(low)[axis] + pitch(low, node, axis) for low in lows), default=-math.inf)
    most = min((position(high)[axis] - pitch(node, high, axis) for high in highs), default=math.inf)
    wanted = snapped(position(node))[axis]
    node = replace(node, at=with_coordinate(position(node), axis, max(least, min(wanted, most))))
    here = position(node)[axis]
    crowding = [other for other in draft.nodes.values() if overlap(node, other) and other not in lows]
    if lacking := [
        (position(other)[axis], missing)
        for other in (*highs, *crowding)
        if (missing := here + pitch(node, other, axis) - position(other)[axis]) > 0
    ]:
        starts, distances = zip(*lacking, strict=True)
        make_room(draft, axis, min(starts), max(distances))
    draft.add(node)


def free_row(draft: Draft, beside: Iterable[str], height: float = 0, *, side: int = 1, axis: int = DOWN) -> float:
    """Clear a band next to these nodes (`side` 1: below, -1: above), and return where its nearest row of centres lies.

    `height` is the distance between the band's first and last rows. With the axis ACROSS, rows are columns.
    """
    ids, along = set(beside), 1 - axis
    extent, step = extent_of(draft.nodes[each] for each in ids), (COLUMN, ROW)[axis]
    edge = extent[axis + 2] if side > 0 else extent[axis]
    reach = (COLUMN, ROW)[along] - GRID
    low, high = extent[along] - reach, extent[along + 2] + reach
    places = {node.id: position(node) for node in draft.nodes.values()}
    rows = [at[axis] for at in places.values() if low < at[along] < high]
    for link in draft.links.values():
        start, end = places[link.source], places[link.target]
        if (start[along] <= low and high <= end[along]) or (end[along] <= low and high <= start[along]):
            rows.extend(point[axis] for point in link.bends or (start, end))
    if axis == DOWN and side > 0:
        rows.extend(note.at[DOWN] for note in draft.notes if low - note.width < note.at[ACROSS] < high)
    nearest = min((gap for row in rows if (gap := (row - edge) * side) > 0), default=math.inf)
    if nearest < height + 2 * step:
        make_room(draft, axis, edge + side * nearest, side * (height + 2 * step - nearest))
    return edge + side * step


def close_gaps(draft: Draft, places: Iterable[float]) -> None:
    """Where no node is left in the column at one of these x, pull up what stands to the right of it."""
    nodes = sorted(draft.nodes.values(), key=lambda node: position(node)[ACROSS])
    xs = [position(node)[ACROSS] for node in nodes]
    slack = {}
    for place in places:
        index = bisect_left(xs, place)
        if 0 < index < len(xs) and xs[index] > place:
            near = nodes[bisect_left(xs, xs[index - 1] - COLUMN) : index]
            far = nodes[index : bisect_right(xs, xs[index] + COLUMN)]
            left = max(near, key=lambda node: position(node)[ACROSS] + node.size[ACROSS] / 2)
            right = min(far, key=lambda node: position(node)[ACROSS] - node.size[ACROSS] / 2)
            slack[xs[index]] = max(0.0, position(right)[ACROSS] - position(left)[ACROSS] - pitch(left, right))
    starts = sorted(slack)
    totals = [0.0]
    for start in starts:
        totals.append(totals[-1] - slack[start])
    if totals[-1]:
        _shift(draft, ACROSS, lambda x: totals[bisect_right(starts, x)], notes=False)


def _shift(draft: Draft, axis: int, distance_at: Callable[[float], float], *, notes: bool = True) -> None:
    def shifted(point: Point) -> Point:
        return with_coordinate(point, axis, point[axis] + distance_at(point[axis]))

    for node in list(draft.nodes.values()):
        if node.at is not None and (distance := distance_at(node.at[axis])):
            draft.nodes[node.id] = replace(node, at=with_coordinate(node.at, axis, node.at[axis] + distance))
    for number, link in draft.links.items():
        if link.bends:
            draft.links[number] = replace(link, bends=tuple(map(shifted, link.bends)))
    if notes:
        draft.notes = tuple(replace(note, at=shifted(note.at)) for note in draft.notes)
