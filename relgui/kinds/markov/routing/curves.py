"""The curves of arrows between states, as cubics."""

import math
from collections.abc import Sequence

from relgui.model.diagram import Point
from relgui.model.markov import STATE_DIAMETER

RADIUS = STATE_DIAMETER / 2
LOOP_HEIGHT = 44.0


def left_of(start: Point, end: Point) -> Point:
    """The unit vector to the left of one who walks from `start` to `end` on the screen."""
    length = math.dist(start, end)
    return ((end[1] - start[1]) / length, (start[0] - end[0]) / length) if length else (0.0, -1.0)


def arrow_curve(start: Point, end: Point, bend: float) -> list[Point]:
    """A parabola from one state's centre to another's, cut at their rims, as the control points of a cubic."""
    left = left_of(start, end)
    apex = ((start[0] + end[0]) / 2 + 2 * bend * left[0], (start[1] + end[1]) / 2 + 2 * bend * left[1])

    def blossom(first: float, second: float) -> Point:
        a, c = (1 - first) * (1 - second), first * second
        b = 1 - a - c
        return (a * start[0] + b * apex[0] + c * end[0], a * start[1] + b * apex[1] + c * end[1])

    cut = 0.25
    for _ in range(5):
        cut = min(0.45, cut * RADIUS / max(math.dist(start, blossom(cut, cut)), 1e-9))
    first, middle, last = (blossom(cut, cut), blossom(cut, 1 - cut), blossom(1 - cut, 1 - cut))
    inner = [((tip[0] + 2 * middle[0]) / 3, (tip[1] + 2 * middle[1]) / 3) for tip in (first, last)]
    return [first, *inner, last]


def loop_curve(centre: Point, angle: float, height: float) -> list[Point]:
    def polar(turn: float, distance: float) -> Point:
        return (centre[0] + distance * math.cos(angle + turn), centre[1] + distance * math.sin(angle + turn))

    reach = (RADIUS + height * 4 / 3) / math.cos(0.5)
    return [polar(-0.4, RADIUS), polar(-0.5, reach), polar(0.5, reach), polar(0.4, RADIUS)]


def point_on(curve: Sequence[Point], share: float) -> Point:
    rest = 1 - share
    a, b, c, d = rest**3, 3 * rest**2 * share, 3 * rest * share**2, share**3
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = curve
    return (a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3)


def points_on(curve: Sequence[Point], pieces: int) -> list[Point]:
    return [point_on(curve, index / pieces) for index in range(pieces + 1)]
