"""Straight edges, for a kind of diagram that has no router of its own."""

from collections.abc import Iterable

from relgui.drawing.boxes import box_between
from relgui.drawing.geometry import position
from relgui.drawing.router import Route, Router
from relgui.model.diagram import Edge, EdgeKey, Point, Vertex


class StraightRouter(Router[Vertex, Edge]):
    def _affected(self, moved: set[str], rewired: set[str]) -> Iterable[EdgeKey]:
        return (key for each in moved for key in self.attached[each])

    def _find(self, key: EdgeKey) -> Route:
        source, target = self.vertices[key[0]], self.vertices[key[1]]
        points = [_border_towards(source, target), _border_towards(target, source)]
        return Route(points, [box_between(*points)])


def _border_towards(vertex: Vertex, other: Vertex) -> Point:
    (x, y), (other_x, other_y), (width, height) = position(vertex), position(other), vertex.size
    share = 1 / max(2 * abs(other_x - x) / width, 2 * abs(other_y - y) / height, 2)
    return (x + share * (other_x - x), y + share * (other_y - y))
