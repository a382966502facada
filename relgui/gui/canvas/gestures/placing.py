"""Dragging something new from the palette."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import box_of
from relgui.gui.canvas.gestures.gesture import Gesture, Modifiers
from relgui.gui.canvas.gestures.guides import Guides
from relgui.gui.canvas.targets import drop_at, drop_text
from relgui.gui.canvas.tools import Tool, use_tool
from relgui.kinds.blocks.edits.dropping import Drop
from relgui.model.blocks import Node
from relgui.model.diagram import Note, Point
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.lettering import note_box, rect_of

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


class Dropping(Gesture):
    """A gesture that carries a node, and finds where it would go."""

    drop = Drop()

    def aim(self, node: Node, point: Point, modifiers: Modifiers) -> None:
        view, loose = self.view, modifiers & Modifiers.AltModifier
        self.drop = Drop() if loose else drop_at(view.scene, node, point, max(view.pixels(14), 18), view.selection)
        self.hint = drop_text(view.scene, self.drop)

    def paint_drop(self, painter: QPainter, colours: Colours) -> None:
        self.light(painter, colours, self.drop.keys)
        if self.drop.way == "parallel":
            left, top, right, bottom = self.view.scene.bounds(self.drop.keys)
            middle, level = ((top + bottom) / 2, bottom + 18 if self.drop.side > 0 else top - 18)
            corners = [(left - 16, middle), (left - 16, level), (right + 16, level), (right + 16, middle)]
            painter.setPen(pen(colours.good, 3, dashed=True))
            painter.drawPolyline([QPointF(*corner) for corner in corners])
        elif self.drop.way == "bridge":
            painter.setPen(pen(colours.good, 3, dashed=True))
            feet = [self.view.scene.strokes[key].nearest(self.point)[2] for key in self.drop.keys]
            painter.drawLine(QLineF(*feet[0], *feet[1]))


class Place(Dropping):
    def __init__(self, view: "CanvasView", start: Point, tool: Tool) -> None:
        super().__init__(view, start)
        self._tool, self._guides = tool, Guides(view)
        self._at = start

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.point, self._at = point, self._guides.snap(point, modifiers)
        if isinstance(self._tool.sample, Node):
            self.aim(Node(" ", self._tool.sample.type), point, modifiers)

    def finish(self) -> None:
        use_tool(self.view, self._tool, self._at, self.drop)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        sample = self._tool.sample
        self.paint_drop(painter, colours)
        if not self.drop.keys and not isinstance(sample, Note):
            self._guides.paint(painter, colours)
        rect = rect_of(note_box(sample) if isinstance(sample, Note) else box_of(sample))
        boxy = isinstance(sample, Note) or getattr(sample, "type", "") in ("block", "switch")
        corner = 8 if boxy else rect.width() / 2
        painter.setPen(pen(colours.accent, dashed=True))
        painter.setBrush(brush(colours.accent, 0.12))
        painter.drawRoundedRect(rect.translated(*(self.point if self.drop.keys else self._at)), corner, corner)
