"""The diagram that is left after a step."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from relgui.analysis.steps.step import Step
from relgui.gui.theme import colours, themes
from relgui.render.artist import Detail
from relgui.render.marks import Marks
from relgui.render.picture import Picture

_SMALLEST_WITH_VALUES = 0.7


class StepDrawing(QWidget):
    """Shrinks the diagram to fit, and never enlarges it."""

    def __init__(self) -> None:
        super().__init__(accessibleName="The diagram that is left")
        self.step: Step | None = None
        self.picture: Picture | None = None
        themes().changed.connect(self._draw)

    def show_step(self, step: Step | None) -> None:
        self.step = step
        self._draw()

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 60)

    def _draw(self) -> None:
        step = self.step
        self.picture = Picture(step.diagram, colours(), Marks(lit=step.marked)) if step and step.diagram else None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.picture is None:
            return
        room, size = QRectF(self.rect()), self.picture.size()
        zoom = min(room.width() / size.width(), room.height() / size.height(), 1.0)
        target = QRectF(room.topLeft(), size * zoom)
        target.moveCenter(room.center())
        with QPainter(self) as painter:
            painter.fillRect(room, QColor(colours().canvas))
            self.picture.paint(painter, target, detail=Detail.FULL if zoom >= _SMALLEST_WITH_VALUES else Detail.NAMES)
