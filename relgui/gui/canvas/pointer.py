"""Turning the mouse, and things dragged onto the canvas, into gestures."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QDragMoveEvent, QDropEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from relgui.drawing.boxes import centre_of, grown
from relgui.gui.canvas.gestures.gesture import EXTENDING, Gesture, Modifiers, Pan, RubberBand, ToggleFailure
from relgui.gui.canvas.gestures.moving import Move, ResizeFrame, ResizeNote
from relgui.gui.canvas.gestures.placing import Place
from relgui.gui.canvas.handles import Handle, handle_at
from relgui.gui.canvas.hints import description
from relgui.gui.canvas.menus import offer_tools, show_context_menu
from relgui.gui.canvas.tools import TOOL_MIME, tool_named, use_tool
from relgui.gui.canvas.view import CanvasView
from relgui.gui.widgets.caption import plain_tip
from relgui.gui.workbench import files_in
from relgui.model.diagram import ItemKey, Point

_DRAG_PIXELS = 4
_HIT_PIXELS = 7
_BORDER_PIXELS = 12
_Cursor = Qt.CursorShape
_HANDLE_CURSORS = {
    "tail": _Cursor.PointingHandCursor,
    "head": _Cursor.PointingHandCursor,
    "bend": _Cursor.SizeAllCursor,
    "width": _Cursor.SizeHorCursor,
    "corner": _Cursor.SizeFDiagCursor,
    "other corner": _Cursor.SizeBDiagCursor,
}


class Pointer(QObject):
    def __init__(self, view: CanvasView) -> None:
        super().__init__(view)
        self._view = view
        self._pressed_at: QPointF | None = None
        self._position, self._modifiers = QPointF(), Modifiers.NoModifier
        self._dragging = self._space_held = False
        self._scrolling = QTimer(self, interval=25)
        self._scrolling.timeout.connect(self._scroll_at_border)
        kind = QEvent.Type
        self._handlers = {
            kind.MouseButtonPress: self._press, kind.MouseMove: self._move, kind.MouseButtonRelease: self._release,
            kind.MouseButtonDblClick: self._double_click, kind.ContextMenu: self._context_menu, kind.ToolTip: self._tip,
            kind.DragEnter: self._drag_over, kind.DragMove: self._drag_over, kind.Drop: self._drop,
        }  # fmt: skip
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in self._handlers:
            self._handlers[kind](event)  # type: ignore[operator]
            return True
        if kind == QEvent.Type.Leave:
            self._hover(None)
        elif kind == QEvent.Type.DragLeave:
            self._view.begin(None)
        elif kind == QEvent.Type.FocusOut:
            self._space_held = False
        elif isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = kind != QEvent.Type.KeyRelease
            self._hover(self._view.pointer)
        return False

    def _key_at(self, point: Point) -> ItemKey | None:
        return self._view.scene.key_at(point, self._view.pixels(_HIT_PIXELS))

    def _press(self, event: QMouseEvent) -> None:
        view = self._view
        view.setFocus()
        view.workbench.flush_requested.emit()
        if view.gesture is not None:
            view.begin(None)
        elif event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            point = view.to_plane(event.position())
            self._hover(point)
            panning = self._space_held or event.button() == Qt.MouseButton.MiddleButton
            view.begin(Pan(view, point) if panning else self._gesture_at(point, event.modifiers()))
            self._pressed_at, self._dragging = event.position(), False

    def _gesture_at(self, point: Point, modifiers: Modifiers) -> Gesture:
        view, key = self._view, self._key_at(point)
        if gesture := view.editor.gesture_at(view, point, modifiers):
            return gesture
        if not view.editable:
            return ToggleFailure(view, point, key)
        handle = handle_at(view, point)
        if handle is not None and not modifiers & Modifiers.ControlModifier:
            return self._gesture_of(handle, point, modifiers)
        if key is None:
            return RubberBand(view, point, extending=bool(modifiers & EXTENDING))
        return (
            view.editor.bend(view, point, key, modifiers)
            if isinstance(key, tuple)
            else Move(view, point, key, modifiers)
        )

    def _gesture_of(self, handle: Handle, point: Point, modifiers: Modifiers) -> Gesture:
        view, key = self._view, handle.key
        if handle.role in ("corner", "other corner"):
            return ResizeFrame(view, point, handle)
        if isinstance(key, str):
            return (
                ResizeNote(view, point, key)
                if handle.role == "width"
                else view.editor.draw_edge(view, point, handle, modifiers)
            )
        if handle.role == "bend":
            return view.editor.bend(view, point, key, modifiers)
        return view.editor.reattach(view, point, key, head=handle.role == "head")

    def _move(self, event: QMouseEvent) -> None:
        view = self._view
        self._position, self._modifiers = event.position(), event.modifiers()
        if self._pressed_at is not None and event.type() == QEvent.Type.MouseMove and not event.buttons():
            # The release went to another window.
            self._pressed_at = None
            view.begin(None)
        if view.gesture is None or self._pressed_at is None:
            self._hover(view.to_plane(self._position))
        elif self._dragging or (self._position - self._pressed_at).manhattanLength() >= _DRAG_PIXELS:
            self._dragging = True
            view.setCursor(view.gesture.cursor)
            if view.gesture.scrolls and not self._scrolling.isActive():
                self._scrolling.start()
            self._drag()

    def _drag(self) -> None:
        if self._view.gesture is not None:
            self._view.gesture.move(self._view.to_plane(self._position), self._modifiers)
            self._view.update()

    def _scroll_at_border(self) -> None:
        view = self._view
        if view.gesture is None or self._pressed_at is None:
            self._scrolling.stop()
            return
        places = ((self._position.x(), view.width()), (self._position.y(), view.height()))
        beyond = [min(at - _BORDER_PIXELS, 0) + max(at - size + _BORDER_PIXELS, 0) for at, size in places]
        if any(beyond):
            view.pan(*(max(-40, min(step / 2, 40)) for step in beyond))
            self._drag()

    def _release(self, event: QMouseEvent) -> None:
        view, gesture, pressed_at = self._view, self._view.gesture, self._pressed_at
        if pressed_at is not None and gesture is not None:
            self._move(event)
            # The preview stays while the edit is made, as it is most likely what the edit will show.
            view.gesture = None
            if self._dragging:
                with view.still():
                    gesture.finish()
            else:
                gesture.click()
            if view.gesture is None:
                view.begin(None)
        self._pressed_at = None
        self._scrolling.stop()
        self._hover(view.to_plane(event.position()))

    def _hover(self, point: Point | None) -> None:
        view = self._view
        was, view.pointer = view.hovered, point
        view.hovered = view.scene.vertex_at(point, min(view.pixels(22), 30)) if point else None
        handle = handle_at(view, point) if point else None
        key = self._key_at(point) if point else None
        if self._space_held:
            view.setCursor(_Cursor.OpenHandCursor)
        elif handle is not None:
            view.setCursor(_HANDLE_CURSORS.get(handle.role, _Cursor.CrossCursor))
        elif not view.editable:
            is_node = isinstance(key, str) and key not in view.scene.notes
            view.setCursor(_Cursor.PointingHandCursor if is_node else _Cursor.ArrowCursor)
        else:
            view.setCursor(_Cursor.SizeAllCursor if isinstance(key, str) else _Cursor.ArrowCursor)
        if was or view.hovered or view.only_selected:
            view.update()

    def _double_click(self, event: QMouseEvent) -> None:
        view = self._view
        point = view.to_plane(event.position())
        key = self._key_at(point)
        if not view.editable or event.button() != Qt.MouseButton.LeftButton or event.modifiers() & EXTENDING:
            self._press(event)
        elif view.editor.double_click(view, point):
            return
        elif key is None and view.editor.double_click_tool:
            with view.still():
                use_tool(view, view.tools[view.editor.double_click_tool], view.snap(point))
        elif key is None:
            offer_tools(view, point, view.tools, partial(use_tool, view, at=view.snap(point)))
        else:
            view.document.select([key])
            view.workbench.commands[self._opening_command(key, point)].trigger()

    def _opening_command(self, key: ItemKey, point: Point) -> str:
        """A double click edits what it lands on: a block's name in place, and its law in the inspector."""
        view = self._view
        if key not in view.scene.router.vertices:
            return "canvas.edit" if isinstance(key, tuple) else "canvas.rename"
        if view.workbench.commands["canvas.open_inner"].isEnabled():
            return "canvas.open_inner"
        return "canvas.edit" if view.editor.is_on_numbers(view, view.scene.item(key), point) else "canvas.rename"

    def _context_menu(self, event: QContextMenuEvent) -> None:
        view = self._view
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            point = view.to_plane(QPointF(event.pos()))
            view.point_at(grown((*point, *point), view.pixels(_HIT_PIXELS) / 2))
            if (key := self._key_at(point)) not in view.selection:
                view.document.select([] if key is None else [key])
        else:
            view.reveal_selection()
            point = centre_of(view.scene.bounds(view.selection) if view.selection else view.region())
        show_context_menu(view, point)

    def _tip(self, event: QHelpEvent) -> None:
        view = self._view
        key = self._key_at(view.to_plane(QPointF(event.pos())))
        if key is None or key in view.scene.notes or view.gesture is not None:
            QToolTip.hideText()
        else:
            place = view.scene.vertex_at(view.to_plane(QPointF(event.pos()))) or key
            area = view.widget_rect(view.scene.box(place)).adjusted(-4, -4, 4, 4).toRect()
            QToolTip.showText(event.globalPos(), plain_tip("\n".join(description(view, key))), view, area)

    def _drag_over(self, event: QDragMoveEvent | QDropEvent) -> None:
        view, data = self._view, event.mimeData()
        tool = tool_named(view, bytes(data.data(TOOL_MIME).data()).decode(errors="replace"))
        if tool is not None and view.editable:
            point = view.to_plane(event.position())
            gesture = view.gesture if isinstance(view.gesture, Place) else Place(view, point, tool)
            gesture.move(point, event.modifiers())
            view.begin(gesture)
        elif not files_in(data):
            event.ignore()
            return
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def _drop(self, event: QDropEvent) -> None:
        self._drag_over(event)
        gesture = self._view.gesture
        self._view.begin(None)
        if isinstance(gesture, Place):
            with self._view.still():
                gesture.finish()
        elif event.isAccepted():
            self._view.workbench.open_dropped(event.mimeData())
