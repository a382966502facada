"""The gestures that draw, re-attach and bend transitions."""

import math
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from relgui.core.problems import InputError
from relgui.gui.canvas.gestures.bending import Bend
from relgui.gui.canvas.gestures.gesture import Modifiers
from relgui.gui.canvas.gestures.linking import DrawEdge, Reattach, Wiring, link_up, loose_stroke
from relgui.kinds.markov.routing.curves import LOOP_HEIGHT, RADIUS, arrow_curve, left_of, loop_curve, point_on
from relgui.model.diagram import ItemKey, Point
from relgui.model.markov import State, Transition
from relgui.render.markov.scene import HEAD_LENGTH, Arrow
from relgui.render.strokes import Stroke

_STRAIGHT = 5.0


class _ArrowWiring(Wiring):
    vertex_word = "state"

    def check(self, source: State, target: State) -> None:
        if source is target and not self.view.diagram.discrete:
            raise InputError("Drag on to another state. Only a discrete-time graph has self-loops.")

    def line(self) -> Stroke:
        centre = self.view.scene.router.centre
        if self.accepted:
            start, end = map(centre, self.ends(self.accepted))
            curve = loop_curve(start, -math.pi / 2, LOOP_HEIGHT) if start == end else arrow_curve(start, end, 16)
            return loose_stroke(curve, Arrow)
        (x, y), share = centre(self.fixed), RADIUS / max(math.dist(centre(self.fixed), self.point), RADIUS)
        points = [(x + (self.point[0] - x) * share, y + (self.point[1] - y) * share), self.point]
        return loose_stroke(points[::-1] if self.backwards else points, head_length=HEAD_LENGTH)


class DrawArrow(_ArrowWiring, DrawEdge):
    def aim(self, point: Point, modifiers: Modifiers) -> None:
        super().aim(point, modifiers)
        self.hint = "Release on a state, or on empty canvas for a new one."


class ReattachArrow(_ArrowWiring, Reattach):
    """An arrow's head lies where the opposite arrow would begin. Dragged to its own source, it draws that arrow."""

    def ends(self, other: str) -> tuple[str, str]:
        return (self.key[1], self.key[0]) if self._draws_opposite() else super().ends(other)

    def finish(self) -> None:
        if self._draws_opposite():
            link_up(self.view, self.key[1], self.key[0])
        else:
            super().finish()

    def _draws_opposite(self) -> bool:
        return not self.backwards and self.target == self.key[0] != self.key[1]


class BendArrow(Bend):
    undo_text = "Bend arrow"

    @staticmethod
    def grips(key: ItemKey, points: Sequence[Point]) -> Iterable[Point]:
        return [point_on(points, 0.5)]

    def bent(self, edge: Transition, point: Point, modifiers: Modifiers) -> Transition:
        start, end = map(self.view.scene.router.centre, self.key[:2])
        if edge.source == edge.target:
            bend = math.copysign(max(math.dist(start, point) - RADIUS, 24), start[1] - point[1])
        else:
            left, middle = left_of(start, end), point_on(self.stroke.route.points, 0.5)
            bend = sum((middle[axis] - start[axis] + point[axis] - self.start[axis]) * left[axis] for axis in (0, 1))
        return replace(edge, bend=0.0 if abs(bend) < _STRAIGHT else float(round(bend)))
