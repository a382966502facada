"""The diagram that is left after a step."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QGuiApplication, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QWidget

from relgui.analysis.steps.step import Step
from relgui.core.quantities import Scope
from relgui.gui.theme import colours, themes
from relgui.render.artist import Detail
from relgui.render.colours import LIGHT, Colours
from relgui.render.marks import Marks
from relgui.render.picture import Picture
from relgui.report.writers.pictures import image_of

_SMALLEST_WITH_VALUES = 0.7


class StepDrawing(QWidget):
    """Shrinks the diagram to fit, and never enlarges it."""

    def __init__(self) -> None:
        super().__init__(accessibleName="The diagram that is left")
        self.step: Step | None = None
        self.picture: Picture | None = None
        self.scope: Scope | None = None
        themes().changed.connect(self._draw)

    def show_step(self, step: Step | None) -> None:
        self.step = step
        self._draw()

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 60)

    def copy_picture(self) -> None:
        if picture := self._picture_in(LIGHT):
            QGuiApplication.clipboard().setImage(image_of(picture))

    def _picture_in(self, palette: Colours) -> Picture | None:
        step = self.step
        if not (step and step.diagram):
            return None
        return Picture(step.diagram, palette, Marks(values=dict(step.values), lit=step.marked), self.scope)

    def _draw(self) -> None:
        self.picture = self._picture_in(colours())
        self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy as picture", self.copy_picture)
        menu.popup(event.globalPos())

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
