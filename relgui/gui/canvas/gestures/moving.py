"""Dragging nodes, states and notes."""

from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import box_between
from relgui.drawing.geometry import moved_by
from relgui.edits.arranging import move_items
from relgui.edits.frames import SMALLEST_FRAME, frame_box, with_box
from relgui.edits.items import map_items, update_items
from relgui.gui.canvas.gestures.gesture import EXTENDING, Gesture, Modifiers
from relgui.gui.canvas.gestures.guides import Guides
from relgui.gui.canvas.gestures.placing import Dropping
from relgui.gui.canvas.handles import Handle
from relgui.model.diagram import Point
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.lettering import rect_of

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

_MOST_FOLLOWING = 60
"""With more nodes and links than this to carry, only outlines move until the button is released."""
_NARROWEST_NOTE = 60.0


class Move(Dropping):
    """A node without links can be dropped in like a new one. One dragged right onto another gets linked to it."""

    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, view: "CanvasView", start: Point, key: str, modifiers: Modifiers) -> None:
        super().__init__(view, start)
        self._key, self._item = key, view.scene.item(key)
        self._toggles = bool(modifiers & EXTENDING) and key in view.selection
        self._extending = bool(modifiers & EXTENDING)
        if key not in view.selection:
            view.document.select(view.selection | {key} if self._extending else {key})
        self._keys = view.movable
        # A fault tree may have pushed a note aside, and it moves from where it is seen.
        self._seen = replace(view.diagram, notes=tuple(view.scene.notes.values()))
        self._guides, self._offset = Guides(view, self._keys), (0.0, 0.0)
        attached = view.scene.router.attached
        self._live = sum(1 + len(attached.get(each, ())) for each in self._keys) <= _MOST_FOLLOWING
        self._outlines = [] if self._live else [rect_of(view.scene.box(each)) for each in self._keys]
        alone = len(self._keys) == 1 and key not in view.scene.notes
        self._droppable = alone and not attached.get(key)
        self._link = (
            view.editor.draw_edge(view, start, Handle("outlet", key, self._item.at), modifiers) if alone else None
        )
        self._linking = False

    def move(self, point: Point, modifiers: Modifiers) -> None:
        view, origin = self.view, self._item.at
        self.point = point
        if self._droppable:
            self.aim(self._item, point, modifiers)
        under = (key for key, _ in view.scene.router.obstacles.meeting((*point, *point)) if key != self._key)
        self._linking = self._link is not None and not self.target and any(under)
        if self._link is not None and self._linking:
            view.preview(view.diagram)
            self._link.move(point, modifiers)
            self.hint = self._link.hint
            return
        wanted = moved_by(origin, (point[0] - self.start[0], point[1] - self.start[1]))
        at = view.snap(wanted) if self._key in view.scene.notes else self._guides.snap(wanted, modifiers)
        offset = (at[0] - origin[0], at[1] - origin[1])
        if self._key in view.scene.notes and self._item.is_frame:
            # By whole steps, so that what it holds stays on the grid.
            offset = view.snap((wanted[0] - origin[0], wanted[1] - origin[1]))
        if modifiers & Modifiers.ShiftModifier:
            offset = (offset[0], 0.0) if abs(offset[0]) > abs(offset[1]) else (0.0, offset[1])
            self._guides.lines.clear()
        if not self.target:
            self.hint = "Shift keeps to a line, Alt leaves the grid, Escape cancels."
        if self._live and (offset != self._offset or view.scene.diagram is view.diagram):
            view.preview(move_items(self._seen, self._keys, offset))
        self._offset = offset

    def finish(self) -> None:
        view = self.view
        if self._link is not None and self._linking:
            self._link.finish()
        elif target := self.target:
            node = replace(self._item, at=moved_by(self._item.at, self._offset))
            view.workbench.edit(f"Put {node.name} in place", lambda: (target.with_moved(view.diagram, node), [node.id]))
        else:
            view.document.apply("Move", move_items(self._seen, self._keys, self._offset))

    def click(self) -> None:
        if self._toggles:
            self.view.document.select(self.view.selection - {self._key})
        elif not self._extending:
            self.view.document.select({self._key})

    def paint(self, painter: QPainter, colours: Colours) -> None:
        if self._link is not None and self._linking:
            self._link.paint(painter, colours)
        elif self.target:
            self.target.paint(self, painter, colours)
        else:
            self._guides.paint(painter, colours)
        if self._outlines and self._offset != (0, 0):
            painter.translate(*self._offset)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(pen(colours.accent, 0))
            painter.setBrush(brush(colours.accent, 0.15))
            painter.drawRects(self._outlines)


class ResizeNote(Gesture):
    cursor = Qt.CursorShape.SizeHorCursor

    def __init__(self, view: "CanvasView", start: Point, key: str) -> None:
        super().__init__(view, start)
        self._note, self._edited = view.scene.notes[key], view.diagram

    def move(self, point: Point, modifiers: Modifiers) -> None:
        width = min(max(self.view.snap(point)[0] - self._note.at[0], _NARROWEST_NOTE), 1e5)
        self._edited = update_items(self.view.diagram, [self._note.id], width=float(width))
        self.view.preview(self._edited)

    def finish(self) -> None:
        self.view.document.apply("Resize note", self._edited)


class ResizeFrame(Gesture):
    """The opposite corner stays, and so does what the frame holds."""

    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, view: "CanvasView", start: Point, handle: Handle) -> None:
        super().__init__(view, start)
        self._frame, self._edited = view.scene.item(handle.key), view.diagram
        box = frame_box(self._frame)
        self._ways = [-1 if handle.at[axis] == box[axis] else 1 for axis in (0, 1)]
        self._fixed = (box[1 - self._ways[0]], box[2 - self._ways[1]])

    def move(self, point: Point, modifiers: Modifiers) -> None:
        x, y = (
            fixed + way * max((wanted - fixed) * way, SMALLEST_FRAME)
            for fixed, way, wanted in zip(self._fixed, self._ways, self.view.snap(point), strict=True)
        )
        frame = with_box(self._frame, box_between(self._fixed, (x, y)))
        self._edited = map_items(self.view.diagram, lambda key, item: frame if key == frame.id else item)
        self.view.preview(self._edited)

    def finish(self) -> None:
        self.view.document.apply("Resize frame", self._edited)
