"""Dragging an edge out of its route."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt

from relgui.gui.canvas.gestures.gesture import EXTENDING, Gesture, Modifiers
from relgui.model.diagram import EdgeKey, ItemKey, Point

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


class Bend(Gesture):
    """As it stands it only selects the edge. A kind whose edges can be bent overrides `grips` and `bent`."""

    cursor = Qt.CursorShape.ClosedHandCursor
    undo_text = ""

    def __init__(self, view: "CanvasView", start: Point, key: EdgeKey, modifiers: Modifiers) -> None:
        super().__init__(view, start)
        self.key, self.stroke, self._edited = key, view.scene.strokes[key], view.diagram
        self._number = list(view.scene.router.edges).index(key)
        view.document.select(view.selection ^ {key} if modifiers & EXTENDING else {key})

    @staticmethod
    def grips(key: ItemKey, points: Sequence[Point]) -> Iterable[Point]:
        """Where a selected edge with this route shows handles to bend it by."""
        return ()

    def bent(self, edge: Any, point: Point, modifiers: Modifiers) -> Any:
        return edge

    def move(self, point: Point, modifiers: Modifiers) -> None:
        edges = list(self.view.diagram.edges)
        edges[self._number] = self.bent(edges[self._number], point, modifiers)
        self._edited = self.view.diagram.with_items(edges=edges)
        self.view.preview(self._edited)

    def finish(self) -> None:
        self.view.document.apply(self.undo_text, self._edited)
