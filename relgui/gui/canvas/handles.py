"""The small grips that appear on the item under the pointer and on the selected one."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import box_between, centre_of
from relgui.drawing.geometry import position
from relgui.kinds.blocks.routing.ports import DOWN, LEFT, RIGHT, UP, side_port
from relgui.kinds.markov.routing.curves import RADIUS, point_on
from relgui.model.blocks import Node
from relgui.model.diagram import ItemKey, Point
from relgui.model.markov import State
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.scene import Scene

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

LEAST_ZOOM_FOR_HANDLES = 0.3
REACH = 10
"""How many pixels the pointer may be off a handle."""
_JUNCTION_PORT_DISTANCE = 18
_RIM = 7


class Handle(NamedTuple):
    """A link is drawn out of an outlet, backwards out of an inlet, and two-way out of the crossing of a bridge."""

    role: Literal["outlet", "inlet", "crossing", "tail", "head", "bend", "width"]
    key: ItemKey
    at: Point


def handles_of(view: "CanvasView") -> list[Handle]:
    """Those of the selected item come first, and win where two lie together."""
    if not view.editable or view.zoom < LEAST_ZOOM_FOR_HANDLES:
        return []
    found: list[Handle] = []
    for key in dict.fromkeys(filter(None, (view.only_selected, view.hovered))):
        item = view.scene.item(key)
        if isinstance(item, Node):
            found += ports_on(view.scene, item)
        elif isinstance(item, State):
            found.append(_rim_port(item, view.pointer if key == view.hovered else None))
        elif key in view.scene.notes:
            box = view.scene.box(key)
            found.append(Handle("width", key, (box[2], centre_of(box)[1])))
        elif key in view.scene.strokes:
            found += _edge_handles(view.scene, key)
    return found


def handle_at(view: "CanvasView", point: Point) -> Handle | None:
    # Far out, a full reach would leave nothing of a node to move it by.
    reach = min(view.pixels(REACH), 14)
    for handle in handles_of(view):
        item = view.scene.item(handle.key)
        if isinstance(item, State):
            if RADIUS - _RIM <= math.dist(point, item.at or point) <= RADIUS + reach:
                return handle
        elif math.dist(point, handle.at) <= reach:
            own_dot = getattr(item, "type", "") == "junction" and math.dist(point, item.at) <= 9
            return None if own_dot else handle
    return None


def ports_on(scene: Scene, node: Node) -> list[Handle]:
    x, y = scene.router.centre(node.id)
    if node.type == "junction":
        steps = (
            (way[0] * _JUNCTION_PORT_DISTANCE, way[1] * _JUNCTION_PORT_DISTANCE) for way in (LEFT, RIGHT, UP, DOWN)
        )
        return [Handle("outlet", node.id, (x + across, y + down)) for across, down in steps]
    ports = [Handle("outlet", node.id, side_port(node, RIGHT).at)] if node.type != "sink" else []
    ports += [Handle("inlet", node.id, side_port(node, LEFT).at)] if node.type != "source" else []
    if node.type == "block" and all(scene.router.edges[key].two_way for key in scene.router.attached[node.id]):
        ports += [Handle("crossing", node.id, side_port(node, way).at) for way in (UP, DOWN)]
    return ports


def _rim_port(state: State, pointer: Point | None) -> Handle:
    """A state's whole rim is its port. The grip shows on the side of the pointer."""
    x, y = position(state)
    angle = math.atan2(pointer[1] - y, pointer[0] - x) if pointer else 0.0
    return Handle("outlet", state.id, (x + RADIUS * math.cos(angle), y + RADIUS * math.sin(angle)))


def _edge_handles(scene: Scene, key: ItemKey) -> Iterator[Handle]:
    stroke = scene.strokes[key]
    points = stroke.route.points
    yield Handle("tail", key, points[0])
    yield Handle("head", key, points[-1])
    if stroke.curved:
        yield Handle("bend", key, point_on(points, 0.5))
    elif key[0] != key[1]:
        long_enough = (pair for pair in pairwise(points) if math.dist(*pair) > 40)
        yield from (Handle("bend", key, centre_of(box_between(*pair))) for pair in long_enough)


def paint_handles(painter: QPainter, view: "CanvasView", handles: Sequence[Handle], colours: Colours) -> None:
    active = handle_at(view, view.pointer) if view.pointer and view.gesture is None else None
    for handle in handles:
        at, radius = (QPointF(*handle.at), view.pixels(6.5 if handle == active else 5) * min(1, view.zoom + 0.3))
        is_port = handle.role in ("outlet", "inlet", "crossing")
        solid = handle == active or handle.role in ("tail", "head")
        painter.setPen(pen(colours.canvas if solid else colours.accent, view.pixels(1.5)))
        painter.setBrush(brush(colours.accent if solid else colours.canvas))
        if handle.role in ("bend", "width"):
            painter.drawRect(QRectF(at.x() - radius * 0.8, at.y() - radius * 0.8, radius * 1.6, radius * 1.6))
        else:
            painter.drawEllipse(at, radius, radius)
        if is_port and handle == active:
            for across, down in ((radius / 2, 0.0), (0.0, radius / 2)):
                painter.drawLine(QLineF(at.x() - across, at.y() - down, at.x() + across, at.y() + down))
