"""How a picture lies on the pages of a PDF or a Word report. Lengths are in pixels of a screen."""

import math
from typing import NamedTuple

from PySide6.QtCore import QLocale, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter

from relgui.analysis.charts import Chart
from relgui.render.picture import Picture
from relgui.report.parts import Drawn, Formula
from relgui.report.writers.illustrations import TEXT_WIDTH, described, illustration_of
from relgui.report.writers.pictures import Drawing

MARGINS_MM = QMarginsF(18, 16, 18, 12)
FOOTER = 28.0
READABLE_ZOOM = 0.6
"""At this, the names in a diagram are about 6 points high."""
_EASY_ZOOM = 0.8
_ROOM_FOR_TEXT = 100.0
"""For the headings above a picture and the caption below it."""
_OVERLAP = 180.0
_MOST_PAGES = 24


class Paper(NamedTuple):
    """The room for text on a portrait and on a landscape page, and the length of a pixel in millimetres."""

    portrait: QSizeF
    landscape: QSizeF
    pixel: float

    @classmethod
    def of(cls, size: QPageSize) -> "Paper":
        whole, margins = size.size(QPageSize.Unit.Millimeter), MARGINS_MM
        pixel = whole.shrunkBy(margins).width() / TEXT_WIDTH
        rooms = (each.shrunkBy(margins) / pixel - QSizeF(0, FOOTER) for each in (whole, whole.transposed()))
        return cls(next(rooms), next(rooms), pixel)

    def room(self, landscape: bool) -> QSizeF:
        return self.landscape if landscape else self.portrait


class Placed(NamedTuple):
    """A picture at its size on the page; or, with a `cut`, that piece of a diagram."""

    drawing: Drawing
    shown: QSizeF
    landscape: bool = False
    cut: QRectF | None = None
    caption: str = ""
    flush_left: bool = False
    description: str = ""

    def size(self) -> QSizeF:
        return self.shown

    def paint(self, painter: QPainter, target: QRectF) -> None:
        painter.save()
        if self.cut is not None and isinstance(self.drawing, Picture):
            painter.setClipRect(target)
            self.drawing.paint(painter, target, self.cut)
        else:
            self.drawing.paint(painter, target)
        painter.restore()


def usual_page_size() -> QPageSize:
    letter = QLocale.system().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    return QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)


def orientation_of(landscape: bool) -> QPageLayout.Orientation:
    return QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait


def in_front(part: Drawn, height: float) -> tuple[Placed, bool]:
    """The diagram in the room that the first page has left, and whether it can be read there."""
    drawing = illustration_of(part)
    zoom = min(part.zoom, _zoom(drawing.size(), QSizeF(TEXT_WIDTH, height)))
    return Placed(drawing, drawing.size() * zoom, description=described(part)), zoom >= READABLE_ZOOM


def placed(part: Drawn | Formula | Chart, paper: Paper) -> list[Placed]:
    """On a portrait page if it can be read there; else on a landscape one; else cut into pieces that overlap."""
    flush_left, description = isinstance(part, Formula), described(part)
    return [each._replace(flush_left=flush_left, description=description) for each in _fitted(part, paper)]


def _fitted(part: Drawn | Formula | Chart, paper: Paper) -> list[Placed]:
    drawing, most = illustration_of(part), part.zoom if isinstance(part, Drawn) else 1.0
    size, rooms = drawing.size(), [paper.room(each) - QSizeF(0, _ROOM_FOR_TEXT) for each in (False, True)]
    upright, wide = (min(most, _zoom(size, room)) for room in rooms)
    # The drawings of the steps are many, and small on purpose.
    if not isinstance(part, Drawn) or upright >= READABLE_ZOOM or most <= READABLE_ZOOM:
        return [Placed(drawing, size * upright)]
    whole = Placed(drawing, size * max(upright, wide), wide > upright)
    # A drawing that nearly fits reads better whole than in pieces.
    if max(upright, wide) >= 0.9 * READABLE_ZOOM:
        return [whole]
    # A long, low drawing has a page to itself, so its pieces can as well be larger.
    large = _pieces(drawing, rooms[True], True, _EASY_ZOOM, 1)
    small = (_pieces(drawing, rooms[each], each, READABLE_ZOOM, _MOST_PAGES) for each in (True, False))
    pieces = large or min(small, key=lambda each: len(each) or math.inf)
    return pieces or [whole._replace(caption="This diagram is too large to be read on paper. Export it as SVG.")]


def _zoom(size: QSizeF, room: QSizeF) -> float:
    return min(room.width() / max(size.width(), 1), room.height() / max(size.height(), 1))


def _pieces(drawing: Drawing, room: QSizeF, landscape: bool, zoom: float, most_pages: int) -> list[Placed]:
    """Row by row; none if they would take too many pages."""
    size = drawing.size()
    piece = (room / zoom).boundedTo(size)
    across, down = (
        max(1, math.ceil((length - _OVERLAP) / (fits - _OVERLAP))) if length > fits else 1
        for length, fits in ((size.width(), piece.width()), (size.height(), piece.height()))
    )
    if across * down > most_pages * int(room.height() / (piece.height() * zoom) + 1e-9):
        return []
    spare, pieces = size - piece, []
    for row in range(down):
        for column in range(across):
            left, top = spare.width() * column / max(across - 1, 1), spare.height() * row / max(down - 1, 1)
            place = f"row {row + 1} of {down}, column {column + 1} of {across}"
            place = place if min(across, down) > 1 else f"piece {row + column + 1} of {across * down}"
            cut = QRectF(left, top, piece.width(), piece.height())
            pieces.append(Placed(drawing, piece * zoom, landscape, cut, f"Above: {place}. The pieces overlap."))
    return pieces
