"""The painted diagram, kept as an image so that hovering costs nothing and panning only the strip that appears."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPixmap, QRegion, QTransform

from relgui.drawing.boxes import Box, grown
from relgui.drawing.geometry import GRID
from relgui.render.artist import Detail, detail_for, paint_scene
from relgui.render.inks import Inks, brush
from relgui.render.lettering import rect_of
from relgui.render.scene import Scene

_LEAST_GRID_PIXELS = 9


class Backdrop:
    def __init__(self) -> None:
        self._pixmap = QPixmap()
        self._painted: QTransform | None = None
        self._detail = Detail.FULL
        self._settling = False

    def invalidate(self) -> None:
        self._painted = None

    def settle(self) -> None:
        """The view has come to rest, so there is time for any detail that was left out."""
        self._settling = True

    def image(self, scene: Scene, inks: Inks, size: QSize, ratio: float, transform: QTransform, grid: bool) -> QPixmap:
        pixels = QSize(math.ceil(size.width() * ratio), math.ceil(size.height() * ratio))
        if self._pixmap.size() != pixels:
            self._pixmap, self._painted = QPixmap(pixels), None
        # Device pixels throughout, with a whole shift, so that scrolling is exact at any scaling of the screen.
        scale = transform.m11() * ratio
        now = QTransform(scale, 0, 0, scale, round(transform.dx() * ratio), round(transform.dy() * ratio))
        self._pixmap.setDevicePixelRatio(1)
        stale = self._stale(scene, now, transform.m11())
        if len(stale) > 1 and self._detail == Detail.OUTLINES:
            # So far out, finding what lies in each strip takes longer than painting everything once.
            stale = [self._pixmap.rect()]
        for rect in stale:
            with QPainter(self._pixmap) as painter:
                painter.setClipRect(rect)
                painter.fillRect(rect, QColor(inks.colours.canvas))
                if grid and transform.m11() * GRID >= _LEAST_GRID_PIXELS:
                    _paint_grid(painter, rect, now, round(ratio), inks.colours.grid)
                painter.setTransform(now)
                paint_scene(painter, scene, inks, _region(now, rect), self._detail)
        self._pixmap.setDevicePixelRatio(ratio)
        return self._pixmap

    def _stale(self, scene: Scene, now: QTransform, zoom: float) -> list[QRect]:
        """Scroll the image to the new place, and say what is left to paint."""
        before, self._painted, whole, damage = (self._painted, now, self._pixmap.rect(), scene.take_damage())
        across, down = (int(now.dx() - before.dx()), int(now.dy() - before.dy())) if before else (0, 0)
        moved = before is not None and before != now
        leapt = (
            before is None or before.m11() != now.m11() or abs(across) >= whole.width() or abs(down) >= whole.height()
        )
        if leapt or self._settling:
            detail = detail_for(scene, _region(now, whole), zoom, hurried=moved)
            changed, self._detail, self._settling = (detail != self._detail, detail, False)
            if leapt or changed:
                return [whole]
        exposed = QRegion(whole).subtracted(QRegion(whole.translated(across, down)))
        if across or down:
            self._pixmap.scroll(across, down, whole)
        spoilt = QRectF()
        if damage is not None:
            spoilt = now.mapRect(rect_of(damage)).adjusted(-2, -2, 2, 2) & QRectF(whole)
        strips: list[QRect] = list(exposed)  # type: ignore[call-overload]
        return [rect for rect in (*strips, spoilt.toAlignedRect()) if not rect.isEmpty()]


def _region(transform: QTransform, rect: QRect) -> Box:
    seen = transform.inverted()[0].mapRect(QRectF(rect))
    return grown((seen.left(), seen.top(), seen.right(), seen.bottom()), 1 / transform.m11())


def _paint_grid(painter: QPainter, rect: QRect, transform: QTransform, dot: int, colour: str) -> None:
    step = GRID * transform.m11()

    def marks(shift: float, start: int, end: int) -> list[int]:
        numbers = range(math.floor((start - shift) / step), math.ceil((end - shift) / step) + 2)
        return [round(number * step) + int(shift) - dot for number in numbers]

    row = _row_of_dots(tuple(marks(transform.dx(), rect.left(), rect.right())), rect.right() + 1, 2 * dot, colour)
    for y in marks(transform.dy(), rect.top(), rect.bottom()):
        painter.drawPixmap(QPointF(0, y), row)


@lru_cache(maxsize=4)
def _row_of_dots(places: tuple[int, ...], width: int, size: int, colour: str) -> QPixmap:
    row = QPixmap(width, size)
    row.fill(QColor(0, 0, 0, 0))
    with QPainter(row) as painter:
        for x in places:
            painter.fillRect(x, 0, size, size, brush(colour))
    return row
