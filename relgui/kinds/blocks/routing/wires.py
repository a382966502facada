"""Lines that run at right angles between two ports."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from relgui.kinds.blocks.routing.ports import ANY_WAY, Port
from relgui.model.diagram import Point

SHORTEST_STUB = 8.0


def straightened(points: Iterable[Point]) -> list[Point]:
    """The same line without points that are no corners, and without stretches that only double back."""
    line: list[Point] = []
    for point in points:
        while len(line) > 1 and (line[-2][0] == line[-1][0] == point[0] or line[-2][1] == line[-1][1] == point[1]):
            line.pop()
        if not line or point != line[-1]:
            line.append(point)
    return line if len(line) > 1 else line * 2


def leaves(port: Port, towards: Point) -> bool:
    """Whether a line from the port to that point starts the way that the port faces, and far enough to be seen."""
    distance = (towards[0] - port.at[0]) * port.facing[0] + (towards[1] - port.at[1]) * port.facing[1]
    return port.facing == ANY_WAY or distance >= SHORTEST_STUB


def through(start: Port, bends: Sequence[Point], end: Port) -> list[Point]:
    """The line that follows a link's bends. Its first and last stretches give way when the nodes move."""
    middle = [point for first, second in pairwise(bends) for point in (first, (second[0], first[1]))]
    return straightened([*_lead(start, bends), *middle, bends[-1], *reversed(_lead(end, bends[::-1]))])


def _lead(port: Port, bends: Sequence[Point]) -> list[Point]:
    bend = bends[0]
    level = bool(port.facing[0]) if port.facing != ANY_WAY else len(bends) == 1 or bends[1][0] == bend[0]
    if leaves(port, bend):
        return [port.at, (bend[0], port.at[1]) if level else (port.at[0], bend[1])]
    tip = port.ahead(port.stub)
    return [port.at, tip, (tip[0], bend[1]) if level else (bend[0], tip[1])]


def bends_after_drag(points: Sequence[Point], index: int, to: Point) -> tuple[Point, ...]:
    """The bends of a line whose stretch number `index` has been pushed sideways to pass through `to`."""
    first, second = points[index], points[index + 1]
    level = first[1] == second[1]

    def pushed(point: Point) -> Point:
        return (point[0], to[1]) if level else (to[0], point[1])

    def stub(tip: Point, other: Point) -> Point:
        length = abs(other[0] - tip[0]) + abs(other[1] - tip[1])
        share = min(20 / length, 1 / 3) if length else 0
        return (
            (round(tip[0] + (other[0] - tip[0]) * share), tip[1])
            if level
            else (tip[0], round(tip[1] + (other[1] - tip[1]) * share))
        )

    head = list(points[:index]) or [first, stub(first, second)]
    tail = list(points[index + 2 :]) or [stub(second, first), second]
    start, end = (first if index else head[-1], second if index + 2 < len(points) else tail[0])
    return tuple(straightened([*head, pushed(start), pushed(end), *tail])[1:-1])


def trimmed(points: Sequence[Point], start: float, end: float) -> list[Point]:
    """The line with so much taken off its two ends."""

    def towards(point: Point, other: Point, distance: float) -> Point:
        length = abs(other[0] - point[0]) + abs(other[1] - point[1])
        share = distance / length if length > distance else 0
        return (point[0] + (other[0] - point[0]) * share, point[1] + (other[1] - point[1]) * share)

    return [towards(points[0], points[1], start), *points[1:-1], towards(points[-1], points[-2], end)]
