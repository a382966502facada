"""A still picture of any diagram, for exports, steps, previews and the gallery."""

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter

from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.kinds.placing import is_drawable, why_not_drawn, with_positions, with_room
from relgui.model.diagram import Diagram
from relgui.render.artist import Detail, paint_scene
from relgui.render.colours import LIGHT, Colours
from relgui.render.inks import Inks
from relgui.render.lettering import rect_of
from relgui.render.marks import Marks
from relgui.render.registry import scene_of

SHORTEST_SIDE = 16
LONGEST_SIDE = 30_000
MOST_PIXELS = 100_000_000


class Picture:
    """Raises an InputError for a graph that is too large to draw. `outline` is a part of a diagram that folds."""

    def __init__(
        self,
        diagram: Diagram,
        colours: Colours = LIGHT,
        marks: Marks | None = None,
        scope: Scope | None = None,
        outline: object = None,
    ) -> None:
        if not is_drawable(diagram):
            raise InputError(why_not_drawn(diagram))
        self._scene = scene_of(with_room(with_positions(diagram)), scope or Scope(), outline)
        self._scene.work()
        self._inks = Inks(colours, self._scene.on_places(marks or Marks(), ())[0])
        self._bounds = self._scene.frame()

    def size(self) -> QSizeF:
        """In canvas units, which are pixels at a zoom of 100 %. A margin is included."""
        return rect_of(self._bounds).size()

    def paint(
        self, painter: QPainter, target: QRectF, part: QRectF | None = None, detail: Detail = Detail.FULL
    ) -> None:
        """Paint it as large as fits, in the middle of `target`, without a background.

        `part` is measured from its top left corner. What crosses the edge of that is left to the caller to clip.
        """
        whole = rect_of(self._bounds)
        source = whole if part is None else part.translated(whole.topLeft())
        scale = min(target.width() / source.width(), target.height() / source.height())
        painter.save()
        painter.translate(target.center())
        painter.scale(scale, scale)
        painter.translate(-source.center())
        paint_scene(
            painter, self._scene, self._inks, (source.left(), source.top(), source.right(), source.bottom()), detail
        )
        painter.restore()

    def image(self, width: int) -> QImage:
        """An opaque image so many pixels wide, or narrower if it would otherwise be too large to hold."""
        shape = self.size().height() / self.size().width()
        width = max(1, int(min(width, LONGEST_SIDE, LONGEST_SIDE / shape, (MOST_PIXELS / shape) ** 0.5)))
        image = QImage(width, max(1, round(width * shape)), QImage.Format.Format_RGB32)
        image.fill(QColor(self._inks.colours.canvas))
        with QPainter(image) as painter:
            self.paint(painter, QRectF(image.rect()))
        return image
