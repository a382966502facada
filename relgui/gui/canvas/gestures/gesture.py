"""What all gestures have in common, and those that only look or select."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from relgui.drawing.boxes import box_between, grown
from relgui.model.diagram import ItemKey, Point
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.lettering import rect_of

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

Modifiers = Qt.KeyboardModifier
EXTENDING = Modifiers.ShiftModifier | Modifiers.ControlModifier
_MOST_OUTLINED = 60


class Gesture:
    """It changes the project only in `finish`, so to drop it is to cancel it."""

    cursor = Qt.CursorShape.ArrowCursor
    scrolls = True
    """The view follows when the pointer reaches its border."""

    def __init__(self, view: "CanvasView", start: Point) -> None:
        self.view, self.start, self.point = view, start, start
        self.hint = ""

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.point = point

    def finish(self) -> None:
        """The button was released after a drag."""

    def click(self) -> None:
        """The button was released where it was pressed."""

    def paint(self, painter: QPainter, colours: Colours) -> None:
        """Paint over the diagram, in the plane's coordinates."""

    def light(self, painter: QPainter, colours: Colours, keys: Iterable[ItemKey], colour: str = "") -> None:
        """Show these items as the gesture's target."""
        scene, glow = (self.view.scene, pen(colour or colours.good, max(self.view.pixels(5), 7), opacity=0.55))
        painter.setPen(glow)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for key in keys:
            if key in scene.strokes:
                painter.strokePath(scene.strokes[key].path, glow)
            elif key in scene.router.vertices:
                rect = rect_of(grown(scene.router.obstacles.boxes[key][0], 3))
                corner = rect.width() / 2 if scene.is_round(scene.item(key)) else 11
                painter.drawRoundedRect(rect, corner, corner)


class Pan(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls = False

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.view.pan(*(round((self.start[axis] - point[axis]) * self.view.zoom) for axis in (0, 1)))


class ToggleFailure(Pan):
    """While nothing can be edited, a drag pans and a click asks what if."""

    def __init__(self, view: "CanvasView", start: Point, key: ItemKey | None) -> None:
        super().__init__(view, start)
        self._key = key

    def click(self) -> None:
        if self._key is not None:
            toggle_failure(self.view, self._key)


def toggle_failure(view: "CanvasView", key: ItemKey) -> None:
    """Fail a part in every place where it is drawn, or mend it."""
    places, failed = view.editor.failing_with(view.diagram, view.scene.item(key)), view.overlay.marks.failed
    view.overlay.update(failed=failed - places if places & failed else failed | places)


class RubberBand(Gesture):
    def __init__(self, view: "CanvasView", start: Point, *, extending: bool) -> None:
        super().__init__(view, start)
        self._kept = view.selection if extending else frozenset()
        self._touched: set[ItemKey] = set()

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.point = point
        self._touched = self.view.scene.keys_in(box_between(self.start, point))

    def finish(self) -> None:
        self.view.point_at(box_between(self.start, self.point))
        self.view.document.select(self._kept | self._touched)

    def click(self) -> None:
        self.view.document.select(self._kept)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        scene = self.view.scene
        touched = [key for key in scene.router.vertices if key in self._touched]
        if len(touched) <= _MOST_OUTLINED:
            self.light(painter, colours, touched, colours.accent)
            touched = []
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush(colours.accent, 0.18))
        painter.drawRects(list(map(scene.rect, touched)))
        painter.setPen(pen(colours.accent, 0))
        painter.setBrush(brush(colours.accent, 0.08))
        painter.drawRect(rect_of(box_between(self.start, self.point)))
