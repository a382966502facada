"""Finds what a dragged node would be dropped on, and shows it."""

import math
from collections.abc import Collection
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter

from relgui.core.problems import InputError, shortened
from relgui.drawing.boxes import box_at
from relgui.edits.naming import Names
from relgui.gui.canvas.gestures.gesture import Gesture
from relgui.kinds.blocks.edits.draft import Draft
from relgui.kinds.blocks.edits.dropping import Drop, dropped
from relgui.kinds.blocks.edits.spans import span_of
from relgui.model.blocks import GATES, BlockDiagram, Node
from relgui.model.diagram import EdgeKey, ItemKey, Point
from relgui.render.colours import Colours
from relgui.render.inks import pen
from relgui.render.scene import Scene

_BESIDE = 80.0
"""How far above or below a block's side a drop still means in parallel."""
_BRIDGE_REACH = 150.0


class NodeTarget:
    def __init__(self, scene: Scene, drop: Drop) -> None:
        self.drop, self.hint = drop, _hint(scene, drop)

    def with_vertex(self, diagram: BlockDiagram, sample: Node, at: Point | None) -> tuple[BlockDiagram, str]:
        node = Names(diagram).node(sample.type, at)
        return self.with_moved(diagram, node), node.id

    def with_moved(self, diagram: BlockDiagram, vertex: Node) -> BlockDiagram:
        return dropped(diagram, self.drop, vertex)

    def paint(self, gesture: Gesture, painter: QPainter, colours: Colours) -> None:
        gesture.light(painter, colours, self.drop.keys)
        if self.drop.way == "parallel":
            left, top, right, bottom = gesture.view.scene.bounds(self.drop.keys)
            middle, level = ((top + bottom) / 2, bottom + 18 if self.drop.side > 0 else top - 18)
            corners = [(left - 16, middle), (left - 16, level), (right + 16, level), (right + 16, middle)]
            painter.setPen(pen(colours.good, 3, dashed=True))
            painter.drawPolyline([QPointF(*corner) for corner in corners])
        elif self.drop.way == "bridge":
            painter.setPen(pen(colours.good, 3, dashed=True))
            feet = [gesture.view.scene.strokes[key].nearest(gesture.point)[2] for key in self.drop.keys]
            painter.drawLine(QLineF(*feet[0], *feet[1]))


def drop_at(scene: Scene, node: Node, point: Point, reach: float, selection: Collection[ItemKey] = ()) -> Drop:
    """`node` itself is passed over, as it may be in the scene already."""
    under = [scene.item(key) for key, _ in scene.router.obstacles.meeting(box_at(point, 8, 8)) if key != node.id]
    if under and node.type == "block" and under[0].type in GATES:
        return Drop("input", (under[0].id,))
    if under and (node.type != "block" or under[0].type != "block"):
        return Drop("series", (under[0].id,))
    # The first block need not hit the only link exactly.
    alone = len(scene.router.vertices) <= 3 and len(scene.router.vertices.keys() - {node.id}) == 2
    if not under and node.type == "block" and (bridge := _across(scene, point, reach)):
        return bridge
    if not under and (wire := wire_at(scene, point, 60 if alone else reach)):
        return Drop("series", tuple(wire))
    if node.type != "block":
        return Drop()
    near = (scene.item(key) for key, _ in scene.router.obstacles.meeting(box_at(point, 0, 2 * _BESIDE)))
    blocks = [each for each in near if each.type == "block" and each.id != node.id and scene.router.attached[each.id]]
    if blocks:
        block = min(blocks, key=lambda each: math.dist(point, each.at))
        return _beside(scene, block, 1 if point[1] >= block.at[1] else -1, selection)
    return _between(scene, point)


def wire_at(scene: Scene, point: Point, reach: float) -> list[EdgeKey]:
    """The link near a point, or all the links of a stretch that they share on their way from or to one node."""
    keys = scene.edges_at(point, reach)
    shared = any(len({key[end] for key in keys}) == 1 for end in (0, 1))
    return keys if shared and not any(scene.item(key).two_way for key in keys) else keys[:1]


def _beside(scene: Scene, block: Node, side: int, selection: Collection[ItemKey]) -> Drop:
    if block.id in selection and len(selection) > 1:
        try:
            return Drop("parallel", span_of(Draft(scene.diagram), selection).inside, side)
        except InputError:
            pass
    outputs = [scene.item(key[1]) for key in scene.router.attached[block.id] if key[0] == block.id]
    if len(outputs) == 1 and (gate := outputs[0]).type in GATES:
        inputs = sum(key[1] == gate.id for key in scene.router.attached[gate.id])
        if inputs <= scene.need_of(gate):
            # The gate has nothing to spare yet, so what is meant is a further input.
            return Drop("input", (gate.id,))
    return Drop("parallel", (block.id,), side)


def _across(scene: Scene, point: Point, reach: float) -> Drop | None:
    """Two pairs in series are joined by two crossing links. A block on those turns the whole into a bridge."""
    near = scene.router.taken.near(box_at(point, 2 * reach, 2 * reach))
    crossing = sorted(key for key in near if scene.strokes[key].nearest(point)[0] <= reach)
    if len(crossing) != 2 or len({*crossing[0][:2], *crossing[1][:2]}) != 4:
        return None
    straight = ((crossing[0][0], crossing[1][1], 0), (crossing[1][0], crossing[0][1], 0))
    return Drop("bridge", straight, replaced=tuple(crossing)) if all(map(scene.item, straight)) else None


def _between(scene: Scene, point: Point) -> Drop:
    """Between two links of different branches, one above and one below, a block bridges them."""
    x, y = point
    nearest: dict[bool, tuple[float, EdgeKey]] = {}
    for key in scene.router.taken.near(box_at(point, 0, 2 * _BRIDGE_REACH)):
        for (x1, y1), (x2, y2) in pairwise(scene.strokes[key].polyline):
            if y1 == y2 and min(x1, x2) <= x <= max(x1, x2) and abs(y1 - y) <= _BRIDGE_REACH:
                nearest[y1 > y] = min(nearest.get(y1 > y, (math.inf, key)), (abs(y1 - y), key))
    keys = [key for _, (_, key) in sorted(nearest.items())]
    return Drop("bridge", tuple(keys)) if len({end for key in keys for end in key[:2]}) == 4 else Drop()


def _hint(scene: Scene, drop: Drop) -> str:
    first = drop.keys[0]
    if drop.way == "bridge":
        return "As a bridge between these two links, conducting both ways"
    if isinstance(first, tuple):
        return "In series, in this link" if len(drop.keys) == 1 else f"In series with these {len(drop.keys)} branches"
    name = shortened(scene.item(first).name, 30) if len(drop.keys) == 1 else "the selection"
    words = {"series": "In series with", "parallel": "In parallel with", "input": "As another input of"}
    return f"{words[drop.way]} {name}"
