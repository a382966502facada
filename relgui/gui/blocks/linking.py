"""The ports of nodes, and the gestures that draw, re-attach and bend links."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtGui import QPainter

from relgui.core.problems import InputError
from relgui.drawing.boxes import box_between, centre_of
from relgui.drawing.geometry import ROW
from relgui.gui.blocks.dropping import wire_at
from relgui.gui.canvas.gestures.bending import Bend
from relgui.gui.canvas.gestures.gesture import Modifiers
from relgui.gui.canvas.gestures.linking import DrawEdge, Reattach, Wiring, loose_stroke
from relgui.gui.canvas.handles import REACH, Handle, paint_handles
from relgui.kinds.blocks.edits.dropping import link_to_wire
from relgui.kinds.blocks.edits.linking import check_link
from relgui.kinds.blocks.edits.room import pitch
from relgui.kinds.blocks.routing.ports import DOWN, LEFT, RIGHT, UP, side_port
from relgui.kinds.blocks.routing.wires import bends_after_drag
from relgui.model.blocks import Link, Node
from relgui.model.diagram import Diagram, EdgeKey, ItemKey, Point
from relgui.render.colours import Colours
from relgui.render.scene import Scene
from relgui.render.strokes import Stroke

_JUNCTION_PORT_DISTANCE = 18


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


class _LinkWiring(Wiring):
    """The line runs at right angles, and ends on the target's nearest port."""

    def aim(self, point: Point, modifiers: Modifiers) -> None:
        super().aim(point, modifiers)
        if self.target is not None:
            places, centre = (port.at for port in self._ports(self.target)), self.view.scene.router.centre(self.target)
            self.tip = min(places, key=lambda at: math.dist(at, point), default=centre)

    def ends(self, other: str) -> tuple[str, str]:
        """Whichever way it is drawn, a link leaves the source and enters the sink."""
        first, second = map(self.view.scene.item, super().ends(other))
        return (second.id, first.id) if first.type == "sink" or second.type == "source" else (first.id, second.id)

    def check(self, source: Node, target: Node) -> None:
        if source is target:
            raise InputError("")
        check_link(source, target, two_way=self.two_way)

    def line(self) -> Stroke:
        (x1, y1), (x2, y2) = self.anchor, self.tip
        x, y = (x1 + x2) / 2, (y1 + y2) / 2
        corners = [(x1, y), (x2, y)] if abs(y2 - y1) > 2 * abs(x2 - x1) else [(x, y1), (x, y2)]
        points = [self.anchor, *corners, self.tip]
        backwards = self.ends(self.target)[0] != self.fixed if self.target else self.backwards
        return loose_stroke(points[::-1] if backwards else points, two_way=self.two_way)

    def paint_target(self, painter: QPainter, colours: Colours, target: str) -> None:
        super().paint_target(painter, colours, target)
        paint_handles(painter, self.view, self._ports(target), colours)

    def _ports(self, target: str) -> list[Handle]:
        node = self.view.scene.item(target)
        return [] if node.type == "junction" else ports_on(self.view.scene, node)


class ReattachLink(_LinkWiring, Reattach):
    pass


class DrawLink(_LinkWiring, DrawEdge):
    """It may also end on a link, at a new junction."""

    _wire: Sequence[EdgeKey] = ()

    def aim(self, point: Point, modifiers: Modifiers) -> None:
        super().aim(point, modifiers)
        wire = [] if self.target else wire_at(self.view.scene, point, self.view.pixels(REACH))
        self._wire = [] if any(self.fixed in key[:2] for key in wire) else wire
        self.two_way = bool(modifiers & Modifiers.ShiftModifier) or self._is_crossing()
        self.hint = "Release on a node, a link or empty canvas. Shift makes it two-way."
        if self._wire:
            self.tip = self.view.scene.strokes[self._wire[0]].nearest(point)[2]
            self.hint = f"{self.edge_title} to a new junction on this link"

    def centre_for(self, sample: Node) -> Point:
        """A new node has its port where the link was let go, but keeps its distance from the old one."""
        (x, y), fixed, side = self.point, self.view.scene.item(self.fixed), -1 if self.backwards else 1
        x += side * sample.size[0] / 2
        if 0 < side * (x - fixed.at[0]) < (least := pitch(fixed, sample)) and abs(y - fixed.at[1]) < ROW:
            x = fixed.at[0] + side * least
        return (x, y)

    def finish(self) -> None:
        if self._wire:
            self.view.workbench.edit("Add link", self._to_wire)
        else:
            super().finish()

    def paint(self, painter: QPainter, colours: Colours) -> None:
        self.light(painter, colours, self._wire)
        super().paint(painter, colours)

    def _is_crossing(self) -> bool:
        """Whether it joins the top or bottom of a block to a junction or link: the way a bridge is drawn."""
        item = self.view.scene.item
        if self.port.role == "crossing":
            return item(self.target).type == "junction" if self.target else bool(self._wire)
        crossings = [port.at for port in self._ports(self.target) if port.role == "crossing"] if self.target else []
        near = math.dist(self.point, self.tip) <= 2 * REACH
        return item(self.fixed).type == "junction" and self.tip in crossings and near

    def _to_wire(self) -> tuple[Diagram, list[str]]:
        straight = self.port.role == "crossing" and abs(self.tip[0] - self.anchor[0]) < 60
        at = (self.anchor[0], self.tip[1]) if straight else self.tip
        diagram, _ = link_to_wire(
            self.view.diagram, self.fixed, self._wire, at, inwards=self.backwards, two_way=self.two_way
        )
        return diagram, [self.fixed]


class BendLink(Bend):
    """Moves one stretch of a link sideways."""

    undo_text = "Move link"

    @staticmethod
    def grips(key: ItemKey, points: Sequence[Point]) -> Iterable[Point]:
        stretches = pairwise(points if key[0] != key[1] else ())
        return (centre_of(box_between(*pair)) for pair in stretches if math.dist(*pair) > 40)

    def bent(self, edge: Link, point: Point, modifiers: Modifiers) -> Link:
        if edge.source == edge.target:
            return edge
        step = 1 if modifiers & Modifiers.AltModifier or not self.view.snapping else 10
        to = (float(round(point[0] / step) * step), float(round(point[1] / step) * step))
        return replace(edge, bends=bends_after_drag(self.stroke.route.points, self.stroke.nearest(self.start)[1], to))
