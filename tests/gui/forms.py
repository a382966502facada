"""A user at the window's fields and tables, who finds them by their accessible names."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from relgui.model.project import Project
from tests.drawings import node

Key = Qt.Key


class User:
    def __init__(self, workbench):
        self.workbench, self.document = workbench, workbench.document

    def open(self, *diagrams, **fields):
        self.document.reset(Project(diagrams=diagrams, **fields))
        self.pause()

    def select(self, *keys):
        self.document.select(keys)
        self.pause()

    def node(self, node_id):
        return node(self.document.diagram, node_id)

    def pause(self):
        QApplication.processEvents()
        # Without a window system, nothing gives the keyboard back when a list of suggestions closes.
        if (active := QApplication.activeWindow()) is not None and not active.isVisible():
            (QApplication.activeModalWidget() or self.workbench.window).activateWindow()
        QApplication.processEvents()

    def controls(self, name):
        shown = (widget for widget in self.workbench.window.findChildren(QWidget) if widget.isVisible())
        return [each for each in shown if name in (each.accessibleName(), _button_text(each))]

    def control(self, name):
        return self.controls(name)[-1]

    def captions(self):
        labels = self.workbench.frame.tabs["right"].findChildren(QLabel)
        return [label.text() for label in labels if label.isVisible()]

    def press(self, *sequences):
        for sequence in sequences:
            keys = QKeySequence(sequence)[0]
            QTest.keyClick(self.focus, keys.key(), keys.keyboardModifiers())
            self.pause()

    def type(self, text):
        for letter in text:
            QTest.keyClicks(self.focus, letter)
        self.pause()

    @property
    def focus(self):
        popup = QApplication.activePopupWidget()
        widget = QApplication.focusWidget() if popup is None else popup.focusWidget() or popup
        # QTest aborts the whole process on a key for no widget.
        assert widget is not None
        return widget

    def click(self, name):
        control = self.control(name)
        centre = control.rect().center()
        centre.setX(8)
        QTest.mouseClick(control, Qt.MouseButton.LeftButton, pos=centre)
        self.pause()

    def fill(self, name, text, *, enter=True):
        self.click(name)
        self.press("Ctrl+A", "Del")
        self.type(text)
        if enter:
            self.press("Return")

    def choose(self, name, text):
        choice = self.control(name)
        choice.setFocus()
        self.press("Space")
        row = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert row >= 0
        self.press("Home", *["Down"] * row, "Return")

    def add(self, title):
        """Choose from the inspector's Add menu."""
        self.click("Add")
        menu = QApplication.activePopupWidget()
        (action,) = (each for each in menu.actions() if each.text().startswith(title))
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        self.pause()

    def run(self, menu, title):
        """Choose from a menu of the menu bar."""
        menu = self.workbench.window.menus[menu]
        (action,) = (each for each in menu.actions() if each.text().replace("&", "") == title)
        menu.popup(self.workbench.window.pos())
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        self.pause()

    def enter_dialog(self):
        dialog = QApplication.activeModalWidget()
        dialog.activateWindow()
        QTest.qWaitForWindowActive(dialog)
        return dialog

    def click_cell(self, table, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        place = table.visualRect(table.contents.index(row, column)).center()
        QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, modifier, place)
        self.pause()

    def click_heading(self, table, column):
        header = table.horizontalHeader()
        place = header.rect().center()
        place.setX(header.sectionViewportPosition(column) + header.sectionSize(column) // 2)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def panel(self, id):
        self.workbench.show_panel(id)
        self.pause()
        return self.workbench.panel(id)

    @property
    def notice(self):
        return self.workbench.window.statusBar().currentMessage()


def _button_text(widget):
    return widget.text() if widget.inherits("QAbstractButton") else None


def column_of(table, title):
    """The texts shown under the heading that begins so."""
    column = next(place for place, each in enumerate(table.contents.columns) if each.title.startswith(title))
    return [table.contents.cell(row, column).shown for row in range(table.contents.rowCount())]
