"""The small grips that appear on the item under the pointer and on the selected one."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import centre_of
from relgui.model.diagram import ItemKey, Point
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

LEAST_ZOOM_FOR_HANDLES = 0.3
REACH = 10
"""How many pixels the pointer may be off a handle."""


class Handle(NamedTuple):
    """A link is drawn out of an outlet, backwards out of an inlet, and two-way out of the crossing of a bridge."""

    role: Literal["outlet", "inlet", "crossing", "tail", "head", "bend", "width", "corner", "other corner"]
    key: ItemKey
    at: Point


def handles_of(view: "CanvasView") -> list[Handle]:
    """Those of the selected item come first, and win where two lie together."""
    if not view.editable or view.zoom < LEAST_ZOOM_FOR_HANDLES:
        return []
    found: list[Handle] = []
    for key in dict.fromkeys(filter(None, (view.only_selected, view.hovered))):
        if key in view.scene.router.vertices:
            found += view.editor.ports(view, view.scene.item(key))
        elif key in view.scene.notes and view.scene.notes[key].is_frame:
            left, top, right, bottom = view.scene.box(key)
            found += (Handle("corner", key, at) for at in ((left, top), (right, bottom)))
            found += (Handle("other corner", key, at) for at in ((right, top), (left, bottom)))
        elif key in view.scene.notes:
            box = view.scene.box(key)
            found.append(Handle("width", key, (box[2], centre_of(box)[1])))
        elif key in view.scene.strokes:
            points = view.scene.strokes[key].route.points
            found += [Handle("tail", key, points[0]), Handle("head", key, points[-1])]
            found += (Handle("bend", key, at) for at in view.editor.bend.grips(key, points))
    return found


def handle_at(view: "CanvasView", point: Point) -> Handle | None:
    # Far out, a full reach would leave nothing of a node to move it by.
    reach = min(view.pixels(REACH), 14)
    for handle in handles_of(view):
        if vertex := view.scene.router.vertices.get(handle.key):
            if view.editor.hits_port(vertex, handle, point, reach):
                return handle
        elif math.dist(point, handle.at) <= reach:
            return handle
    return None


def paint_handles(painter: QPainter, view: "CanvasView", handles: Sequence[Handle], colours: Colours) -> None:
    active = handle_at(view, view.pointer) if view.pointer and view.gesture is None else None
    for handle in handles:
        at, radius = (QPointF(*handle.at), view.pixels(6.5 if handle == active else 5) * min(1, view.zoom + 0.3))
        is_port = handle.role in ("outlet", "inlet", "crossing")
        solid = handle == active or handle.role in ("tail", "head")
        painter.setPen(pen(colours.canvas if solid else colours.accent, view.pixels(1.5)))
        painter.setBrush(brush(colours.accent if solid else colours.canvas))
        if handle.role in ("bend", "width", "corner", "other corner"):
            painter.drawRect(QRectF(at.x() - radius * 0.8, at.y() - radius * 0.8, radius * 1.6, radius * 1.6))
        else:
            painter.drawEllipse(at, radius, radius)
        if is_port and handle == active:
            for across, down in ((radius / 2, 0.0), (0.0, radius / 2)):
                painter.drawLine(QLineF(at.x() - across, at.y() - down, at.x() + across, at.y() + down))
