"""Dragging a stretch of a link sideways, or the middle of an arrow."""

import math
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace
from PySide6.QtCore import Qt

from relgui.gui.canvas.gestures.gesture import EXTENDING, Gesture, Modifiers
from relgui.kinds.blocks.routing.wires import bends_after_drag
from relgui.kinds.markov.routing.curves import RADIUS, left_of, point_on
from relgui.model.diagram import EdgeKey, Point

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

_STRAIGHT = 5.0


class Bend(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, view: "CanvasView", start: Point, key: EdgeKey, modifiers: Modifiers) -> None:
        super().__init__(view, start)
        self._key, self._stroke, self._edited = (key, view.scene.strokes[key], view.diagram)
        self._number = list(view.scene.router.edges).index(key)
        view.document.select(view.selection ^ {key} if modifiers & EXTENDING else {key})

    def move(self, point: Point, modifiers: Modifiers) -> None:
        diagram = self.view.diagram
        changed: list[Any] = list(diagram.edges)
        if self._stroke.curved:
            changed[self._number] = replace(changed[self._number], bend=float(round(self._bend(point))))
            self._edited = replace(diagram, transitions=tuple(changed))
        elif self._key[0] != self._key[1]:
            step = 1 if modifiers & Modifiers.AltModifier or not self.view.snapping else 10
            to = (float(round(point[0] / step) * step), float(round(point[1] / step) * step))
            bends = bends_after_drag(self._stroke.route.points, self._stroke.nearest(self.start)[1], to)
            changed[self._number] = replace(changed[self._number], bends=bends)
            self._edited = replace(diagram, links=tuple(changed))
        self.view.preview(self._edited)

    def finish(self) -> None:
        self.view.document.apply("Bend arrow" if self._stroke.curved else "Move link", self._edited)

    def _bend(self, point: Point) -> float:
        start, end = (self.view.scene.router.centre(each) for each in self._key[:2])
        if self._key[0] == self._key[1]:
            return math.copysign(max(math.dist(start, point) - RADIUS, 24), start[1] - point[1])
        left, middle = left_of(start, end), point_on(self._stroke.route.points, 0.5)
        bend = sum((middle[axis] - start[axis] + point[axis] - self.start[axis]) * left[axis] for axis in (0, 1))
        return 0.0 if abs(bend) < _STRAIGHT else bend
