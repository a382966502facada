"""Dragging something new from the palette."""

from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import box_of
from relgui.gui.canvas.gestures.gesture import Gesture, Modifiers
from relgui.gui.canvas.gestures.guides import Guides
from relgui.gui.canvas.tools import DropTarget, Tool, use_tool
from relgui.model.diagram import Point, Vertex
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.lettering import note_box, rect_of

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


class Dropping(Gesture):
    """A gesture that carries a vertex, and finds where it would go."""

    target: DropTarget | None = None

    def aim(self, vertex: Vertex, point: Point, modifiers: Modifiers) -> None:
        self.target = (
            None if modifiers & Modifiers.AltModifier else self.view.editor.target_at(self.view, vertex, point)
        )
        self.hint = self.target.hint if self.target else ""


class Place(Dropping):
    def __init__(self, view: "CanvasView", start: Point, tool: Tool) -> None:
        super().__init__(view, start)
        self._tool, self._guides = tool, Guides(view)
        self._at = start

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.point, self._at = point, self._guides.snap(point, modifiers)
        if not self._tool.is_note:
            # With an id that no vertex has.
            self.aim(replace(self._tool.sample, id=" "), point, modifiers)

    def finish(self) -> None:
        use_tool(self.view, self._tool, self._at, self.target)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        sample, is_note = self._tool.sample, self._tool.is_note
        if self.target:
            self.target.paint(self, painter, colours)
        elif not is_note:
            self._guides.paint(painter, colours)
        rect = rect_of(note_box(sample) if is_note else box_of(sample))
        corner = rect.width() / 2 if not is_note and self.view.scene.is_round(sample) else 8
        painter.setPen(pen(colours.accent, dashed=True))
        painter.setBrush(brush(colours.accent, 0.12))
        painter.drawRoundedRect(rect.translated(*(self.point if self.target else self._at)), corner, corner)
