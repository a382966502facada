"""A diagram fitted into a frame, or a line of text in its place."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from relgui.gui.theme import colours
from relgui.kinds.placing import is_drawable
from relgui.model.diagram import Diagram
from relgui.render.picture import Picture

MOST_PREVIEWED_EDGES = 500
"""More would hold up the window, and be too small to make out."""
_STALE = 0.3


class DiagramView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.picture: Picture | None = None
        self.text = ""
        self._stale = False

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 120)

    def show_diagram(self, diagram: Diagram) -> None:
        if not is_drawable(diagram):
            self.show_text("This graph is too large to draw. It opens as tables and plots.")
        elif len(diagram.edges) > MOST_PREVIEWED_EDGES:
            self.show_text("This diagram is too large for a preview.")
        else:
            self.show_text("")
            self.picture = Picture(diagram, colours())

    def show_text(self, text: str) -> None:
        self.picture, self.text, self._stale = None, text, False
        self.update()

    def dim(self) -> None:
        self._stale = self.picture is not None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().border))
            painter.setBrush(QColor(colours().canvas))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            room = QRectF(self.rect()).adjusted(6, 6, -6, -6)
            if self.picture:
                target = QRectF(room.topLeft(), self.picture.size().boundedTo(room.size()))
                target.moveCenter(room.center())
                self.picture.paint(painter, target)
            else:
                painter.setPen(QColor(colours().muted))
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.text)
            if self._stale:
                painter.setOpacity(1 - _STALE)
                painter.fillRect(room, QColor(colours().canvas))
