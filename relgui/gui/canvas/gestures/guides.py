"""Snapping a dragged centre to the grid and to the centres of the others, with lines that show it."""

from collections.abc import Container
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import box_at
from relgui.drawing.geometry import GRID
from relgui.gui.canvas.gestures.gesture import Modifiers
from relgui.model.diagram import Point
from relgui.render.colours import Colours
from relgui.render.inks import pen

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

_PULL = 7
"""In pixels."""
_FARTHEST = 2400.0


class Guides:
    def __init__(self, view: "CanvasView", moving: Container[object] = ()) -> None:
        self._view, self._moving = view, moving
        self.lines: list[tuple[Point, Point]] = []

    def snap(self, point: Point, modifiers: Modifiers) -> Point:
        """With Alt, nothing snaps."""
        self.lines = []
        if modifiers & Modifiers.AltModifier:
            return (round(point[0]), round(point[1]))
        at, router = list(self._view.snap(point)), self._view.scene.router
        pull = min(self._view.pixels(_PULL), GRID * 0.6)
        partners = []
        for axis, band in enumerate((box_at(point, 40, _FARTHEST), box_at(point, _FARTHEST, 40))):
            centres = (router.centre(key) for key, _ in router.obstacles.meeting(band) if key not in self._moving)
            close = [each for each in centres if abs(each[axis] - point[axis]) <= pull or each[axis] == at[axis]]
            if close:
                partners.append(
                    min(close, key=lambda each: (abs(each[axis] - point[axis]), abs(each[1 - axis] - point[1 - axis])))
                )
                at[axis] = partners[-1][axis]
        self.lines = [(partner, (at[0], at[1])) for partner in partners]
        return (at[0], at[1])

    def paint(self, painter: QPainter, colours: Colours) -> None:
        painter.setPen(pen(colours.lit, self._view.pixels(1.2), dashed=True))
        painter.drawLines([QLineF(*start, *end) for start, end in self.lines])
