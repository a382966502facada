"""A user's hand on the canvas: real mouse, key and drag events, aimed at points of the diagram."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.drawing.boxes import centre_of
from relgui.gui.canvas.surface import Camera
from relgui.model.project import Project

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT, CONTROL, ALT = (
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
    Qt.KeyboardModifier.AltModifier,
)


class Hand:
    """A place is a point of the plane, or the key of an item."""

    def __init__(self, workbench):
        self.workbench, self.document, self.view = (workbench, workbench.document, workbench.frame.canvas)
        self.view.setFocus()

    @property
    def diagram(self):
        return self.document.diagram

    def show(self, *diagrams, **fields):
        self.document.reset(Project(diagrams=diagrams, **fields))
        self.view.look(Camera(self.view.camera.centre, 1.0))
        self.view.setFocus()

    def point(self, place, across=0, down=0):
        scene = self.view.scene
        if isinstance(place, str):
            place = centre_of(scene.box(place))
        elif len(place) == 3:
            place = scene.strokes[place].middle
        return (place[0] + across, place[1] + down)

    def port(self, key, across=1, down=0):
        left, top, right, bottom = self.view.scene.box(key)
        return self.point(key, across * (right - left) / 2, down * (bottom - top) / 2)

    def pixel(self, place):
        return self.view.to_widget(self.point(place)).toPoint()

    def move(self, place, held=PLAIN, buttons=Qt.MouseButton.NoButton):
        at = QPointF(self.pixel(place))
        kind, none = QMouseEvent.Type.MouseMove, Qt.MouseButton.NoButton
        QApplication.sendEvent(self.view, QMouseEvent(kind, at, self.view.mapToGlobal(at), none, buttons, held))

    def hold(self, start, end, held=PLAIN, button=LEFT):
        """Press and drag, without letting go."""
        start, end = self.point(start), self.point(end)
        self.move(start)
        QTest.mousePress(self.view, button, held, self.pixel(start))
        self.move(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), held, button)
        self.move(end, held, button)
        self.view.repaint()
        return self.pixel(end)

    def drag(self, start, end, held=PLAIN):
        QTest.mouseRelease(self.view, LEFT, held, self.hold(start, end, held))

    def click(self, place, held=PLAIN):
        self.move(place)
        QTest.mouseClick(self.view, LEFT, held, self.pixel(place))

    def double_click(self, place):
        at = self.pixel(place)
        self.click(place)
        QTest.mouseDClick(self.view, LEFT, PLAIN, at)
        QTest.mouseRelease(self.view, LEFT, PLAIN, at)

    def right_click(self, place):
        at = self.pixel(place)
        QApplication.sendEvent(
            self.view, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, self.view.mapToGlobal(at))
        )

    def choose(self, text):
        """Click an entry of the open menu."""
        menu = QApplication.activePopupWidget()
        action = next(each for each in menu.actions() if each.text().replace("&", "") == text)
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
        # Offscreen, a menu takes the activation from its window and does not give it back.
        self.workbench.window.activateWindow()
        QApplication.processEvents()

    def carry(self, data, place, held=PLAIN, kinds=(QDragEnterEvent, QDragMoveEvent)):
        at = self.pixel(place)
        for kind in kinds:
            QApplication.sendEvent(self.view, kind(QPointF(at), Qt.DropAction.CopyAction, data, LEFT, held))
        self.view.repaint()

    def tool(self, name):
        return self.workbench.panel("palette").buttons[name]

    def drop(self, name, place, held=PLAIN):
        """Offscreen there is no drag service, so the events that it would send are sent here."""
        self.carry(self.tool(name).mime_data(), place, held, (QDragEnterEvent, QDragMoveEvent, QDropEvent))

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())

    def write(self, text, then="Return"):
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)
        self.press(then)
