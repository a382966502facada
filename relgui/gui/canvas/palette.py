"""The things to drag onto the canvas."""

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt
from PySide6.QtGui import QDrag, QMouseEvent, QPixmap
from PySide6.QtWidgets import QApplication, QGridLayout, QSizePolicy, QToolButton, QWidget

from relgui.gui.canvas.tools import ICON_HEIGHT, ICON_WIDTH, TOOL_MIME, Tool, tools_for
from relgui.gui.registry import all_tools, editor_of
from relgui.gui.theme import themes
from relgui.gui.workbench import Workbench

_MOST_COLUMNS = 3


class ToolButton(QToolButton):
    """Dragged, it puts its item where it is dropped. Pressed, it runs the command that inserts one."""

    def __init__(self, name: str, tool: Tool) -> None:
        super().__init__()
        self.name, self.tool = name, tool
        self._pressed_at = QPoint()
        self.setText(tool.title)
        self.setAccessibleName(f"Add {tool.word}")
        self.setToolTip(f"{tool.tip}\nDrag it onto the canvas, or click.")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.setIconSize(QSize(ICON_WIDTH, ICON_HEIGHT))
        self.setAutoRaise(True)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def mime_data(self) -> QMimeData:
        data = QMimeData()
        data.setData(TOOL_MIME, self.name.encode())
        return data

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        distance = (event.position().toPoint() - self._pressed_at).manhattanLength()
        if self.isDown() and distance >= QApplication.startDragDistance():
            self.setDown(False)
            drag = QDrag(self)
            drag.setMimeData(self.mime_data())
            # The canvas draws the item at its true size, which a picture under the pointer would only hide.
            nothing = QPixmap(1, 1)
            nothing.fill(Qt.GlobalColor.transparent)
            drag.setPixmap(nothing)
            drag.exec(Qt.DropAction.CopyAction)
            self.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
            self.update()


class Palette(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench = workbench
        self.buttons = {name: ToolButton(name, tool) for name, tool in all_tools().items()}
        self._shown: list[str] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(4, 4, 4, 4)
        self._grid.setSpacing(2)
        self.setAccessibleName("Palette")
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        for name, button in self.buttons.items():
            command = workbench.commands[f"canvas.insert_{name}"]
            button.setParent(self)
            button.clicked.connect(command.trigger)
            command.enabledChanged.connect(button.setEnabled)
            button.setEnabled(command.isEnabled())
        workbench.document.changed.connect(self._show_suitable)
        themes().changed.connect(self._paint_icons)
        self._paint_icons()
        self._show_suitable()

    def _paint_icons(self) -> None:
        for button in self.buttons.values():
            button.setIcon(button.tool.icon())

    def _show_suitable(self) -> None:
        diagram = self._workbench.document.diagram
        names = list(tools_for(diagram, editor_of(diagram).tools))
        if names != self._shown:
            self._shown = names
            for name, button in self.buttons.items():
                self._grid.removeWidget(button)
                button.setVisible(name in names)
            for index, name in enumerate(names):
                self._grid.addWidget(self.buttons[name], *divmod(index, min((len(names) + 1) // 2, _MOST_COLUMNS)))
