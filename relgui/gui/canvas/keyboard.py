"""The keys that move, choose and start typing on the canvas."""

import math

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from relgui.drawing.boxes import centre_of
from relgui.drawing.geometry import GRID
from relgui.edits.arranging import move_items
from relgui.gui.canvas.gestures.gesture import Modifiers, toggle_failure
from relgui.gui.canvas.view import CanvasView
from relgui.gui.widgets.entry import Entry
from relgui.model.diagram import ItemKey, Point

_WAYS: dict[int, Point] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_PAN_PIXELS = 60


class Keyboard(QObject):
    def __init__(self, view: CanvasView) -> None:
        super().__init__(view)
        self._view = view
        self._last: ItemKey | None = None
        """Where the keys have got to, in a selection of several."""
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or not self._view.hasFocus():
            return False
        if event.type() == QEvent.Type.ShortcutOverride and self._view.gesture is not None:
            # No command runs in the middle of a drag.
            event.accept()
            return True
        return event.type() == QEvent.Type.KeyPress and self._press(event)

    def edit_selected(self, letters: str = "") -> None:
        """Start typing what matters most about the selection: a rate or law in the inspector, else text in place."""
        view = self._view
        items = [view.scene.item(key) for key in view.selection]
        has_numbers = any(map(view.editor.has_numbers, items))
        if view.text_key is not None and not has_numbers:
            view.text_requested.emit(letters)
        elif items and "inspector.focus" in view.workbench.commands and (has_numbers or not letters):
            view.workbench.commands["inspector.focus"].trigger()
            field = QApplication.focusWidget()
            if letters and isinstance(field, QLineEdit):
                QApplication.sendEvent(field, QKeyEvent(QEvent.Type.KeyPress, 0, Modifiers.NoModifier, letters))
            if isinstance(field, Entry):
                field.finished.connect(view.setFocus, Qt.ConnectionType.SingleShotConnection)

    def _press(self, event: QKeyEvent) -> bool:
        view, key, modifiers = self._view, event.key(), event.modifiers()
        if key == Qt.Key.Key_Escape:
            return self._escape()
        if view.gesture is not None:
            return key != Qt.Key.Key_Space
        if key in _WAYS:
            self._arrow(_WAYS[key], modifiers)
        elif (
            key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab) and view.selection and not modifiers & Modifiers.ControlModifier
        ):
            self._step(1 if key == Qt.Key.Key_Tab else -1)
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End) and (order := self._reading_order()):
            self._go_to(order[0 if key == Qt.Key.Key_Home else -1])
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            view.pan(0, view.height() * (0.8 if key == Qt.Key.Key_PageDown else -0.8))
        elif (
            key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and not view.editable and view.only_selected
        ):
            toggle_failure(view, view.only_selected)
        elif view.editable and _is_typing(event):
            self.edit_selected(event.text())
        else:
            return False
        return True

    def _escape(self) -> bool:
        view = self._view
        if view.gesture is not None:
            view.begin(None)
            view.unsetCursor()
        elif view.overlay.marks.what_if:
            view.overlay.update(what_if=False, failed=frozenset())
        elif view.selection:
            view.document.select([])
        else:
            return False
        return True

    def _arrow(self, way: Point, modifiers: Modifiers) -> None:
        view = self._view
        if view.editor.arrow(view, way, modifiers):
            return
        if modifiers & Modifiers.AltModifier:
            if (key := self._next_towards(way)) is not None:
                self._go_to(key, extending=bool(modifiers & Modifiers.ShiftModifier))
        elif view.editable and view.movable:
            step = 1.0 if modifiers & Modifiers.ShiftModifier else GRID
            moved = move_items(view.diagram, view.movable, (way[0] * step, way[1] * step))
            view.document.apply("Move", moved, merge_key=("nudge", view.diagram.name, view.selection))
            if view.only_selected:
                view.reveal_selection()
        else:
            view.pan(way[0] * _PAN_PIXELS, way[1] * _PAN_PIXELS)

    def _current(self) -> ItemKey | None:
        selection = self._view.selection
        return self._last if self._last in selection else min(selection, key=str, default=None)

    def _next_towards(self, way: Point) -> str | None:
        """The nearest node, state or note in that direction; with nothing selected, the one in the view's middle."""
        scene, current = self._view.scene, self._current()
        x, y = centre_of(self._view.region() if current is None else scene.box(current))
        costs = []
        for key in (*scene.router.vertices, *scene.notes):
            across, down = (value - own for value, own in zip(centre_of(scene.box(key)), (x, y), strict=True))
            ahead, aside = (across * way[0] + down * way[1], abs(across * way[1] - down * way[0]))
            if current is None:
                costs.append((math.hypot(across, down), key))
            elif ahead > 0:
                costs.append((ahead + 2 * aside, key))
        return min(costs)[1] if costs else None

    def _reading_order(self) -> list[ItemKey]:
        """From left to right, each node or state followed by the edges that leave it."""
        scene = self._view.scene
        order: list[ItemKey] = []
        if self._view.lays_itself_out:
            return [*dict.fromkeys(scene.item(key).id for key in scene.router.vertices), *scene.notes]
        for vertex in sorted(scene.router.vertices, key=scene.router.centre):
            order += [vertex, *(key for key in scene.router.attached[vertex] if key[0] == vertex)]
        return [*order, *scene.notes]

    def _step(self, step: int) -> None:
        order = self._reading_order()
        current = self._current()
        self._go_to(order[((order.index(current) if current in order else 0) + step) % len(order)])

    def _go_to(self, key: ItemKey, *, extending: bool = False) -> None:
        self._last = key
        self._view.document.select(self._view.selection | {key} if extending else {key})
        self._view.reveal(self._view.scene.box(key))


def _is_typing(event: QKeyEvent) -> bool:
    held = event.modifiers() & (Modifiers.ControlModifier | Modifiers.AltModifier | Modifiers.MetaModifier)
    return not held and event.text().isprintable() and bool(event.text().strip())
