"""A report set on pages, for PDF and for a printer. Lengths are in pixels of a screen, and all stays vector."""

from collections.abc import Generator, Iterator, Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPagedPaintDevice, QPainter, QPen, QTextLayout, QTextOption

from relgui.analysis.charts import Chart
from relgui.core.problems import InputError, shortened
from relgui.render.colours import LIGHT
from relgui.render.picture import Picture
from relgui.render.plots.figure import chart_font
from relgui.report.parts import Drawn, Formula, Heading, Listing, Paragraph, Part, Report
from relgui.report.writers.illustrations import TEXT_WIDTH, byline, illustration_of
from relgui.report.writers.pictures import Drawing

_FOOTER = 28.0
_SPACE = 8.0
_PADDING = QPointF(6, 2.5)
_LONGEST_CELL = 1500
_ROOM_UNDER_HEADING = 70.0
_MOST_KEPT_TOGETHER, _PARTS_KEPT_TOGETHER = 340.0, 3
"""What follows a heading stays on its page, up to this height and this many parts."""
_TABLE_START = 150.0
_SMALLEST_UPRIGHT_ZOOM = 0.42
"""A wide diagram that would be smaller than this is turned on its side."""
_SMALLEST_ZOOM = 0.3
"""One that would still be smaller than this is cut into strips."""
_STRIP_ZOOM, _OVERLAP = 0.45, 140.0


class _Text:
    """Plain text, broken into lines of a given width."""

    def __init__(self, text: str, font: QFont, width: float, *, right: bool = False) -> None:
        self.layout = QTextLayout(text.replace("\n", "\u2028"), font)
        option = QTextOption(
            (Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft) | Qt.AlignmentFlag.AlignAbsolute
        )
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        self.layout.setTextOption(option)
        self.height = 0.0
        self.layout.beginLayout()
        while (line := self.layout.createLine()).isValid():
            line.setLineWidth(width)
            line.setPosition(QPointF(0, self.height))
            self.height += line.height() + 1
        self.layout.endLayout()


def paint_report(device: QPagedPaintDevice, report: Report) -> Generator[None, None, None]:
    """Pauses after each part and row, so that a window can go on painting."""
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("Printing could not be started.")
    with painter:
        yield from _Pages(device, painter, report).paint()


class _Pages:
    def __init__(self, device: QPagedPaintDevice, painter: QPainter, report: Report) -> None:
        self._device, self._painter, self._report = device, painter, report
        scale = device.width() / TEXT_WIDTH
        painter.scale(scale, scale)
        self._bottom = device.height() / scale - _FOOTER
        self._y, self._page = 0.0, 1
        self._headings: list[Heading] = []
        """They wait for what follows them, so that none is left at the foot of a page."""
        self._room_wanted = 0.0
        self._drawings: dict[int, Drawing] = {}
        """Those made early, to be measured, by the identity of their part."""

    def paint(self) -> Iterator[None]:
        self._paint_footer()
        self._write(self._report.title, chart_font(24, bold=True), LIGHT.text, 2)
        self._write(byline(self._report), chart_font(11), LIGHT.muted, _SPACE)
        parts = self._report.parts
        for after, part in enumerate(parts, 1):
            if isinstance(part, Heading):
                self._headings.append(part)
                self._room_wanted = self._opening_height(parts[after : after + _PARTS_KEPT_TOGETHER])
            elif isinstance(part, Paragraph):
                self._write(part.text, _font_of(part), LIGHT.muted if part.small else LIGHT.text)
            elif isinstance(part, Listing):
                yield from self._paint_table(part)
            else:
                yield from self._paint_picture(part)
            yield
        self._make_room(0)

    def _opening_height(self, parts: Sequence[Part]) -> float:
        height = 0.0
        for part in parts:
            if isinstance(part, Heading):
                break
            if isinstance(part, Paragraph):
                height += _Text(part.text, _font_of(part), TEXT_WIDTH).height + _SPACE
            elif isinstance(part, Listing):
                height += _TABLE_START
            else:
                drawing = self._drawings[id(part)] = illustration_of(part)
                height += _fitted(_size_of(part, drawing), QSizeF(TEXT_WIDTH, self._bottom)).height() + 2 * _SPACE
        return min(height, _MOST_KEPT_TOGETHER)

    def _turn_page(self) -> None:
        if not self._device.newPage():
            raise InputError("A new page could not be started.")
        self._y, self._page = 0.0, self._page + 1
        self._paint_footer()

    def _paint_footer(self) -> None:
        painter, box = self._painter, QRectF(0, self._bottom, TEXT_WIDTH, _FOOTER)
        painter.setFont(chart_font(10))
        painter.setPen(QColor(LIGHT.muted))
        title = painter.fontMetrics().elidedText(" ".join(self._report.title.split()), Qt.TextElideMode.ElideRight, 560)
        painter.drawText(box, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom, title)
        painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, f"Page {self._page}")

    def _make_room(self, height: float) -> None:
        """Turn the page unless so much fits under the waiting headings; then set those."""
        headings, self._headings = self._headings, []
        texts = [
            _Text(each.text, chart_font(17 if each.level == 1 else 13, bold=True), TEXT_WIDTH) for each in headings
        ]
        if headings:
            height = max(height, self._room_wanted) + sum(text.height + 2.5 * _SPACE for text in texts)
        if self._y and self._y + height > self._bottom:
            self._turn_page()
        for heading, text in zip(headings, texts, strict=True):
            self._y += (1.5 if heading.level == 1 else 0.5) * _SPACE if self._y else 0
            self._painter.setPen(QColor(LIGHT.accent if heading.level == 1 else LIGHT.text))
            text.layout.draw(self._painter, QPointF(0, self._y))
            self._y += text.height
            if heading.level == 1:
                self._rule(TEXT_WIDTH)
            self._y += _SPACE if heading.level == 1 else _SPACE / 2

    def _rule(self, width: float) -> None:
        self._painter.setPen(QPen(QColor(LIGHT.border), 0.7))
        self._painter.drawLine(QPointF(0, self._y), QPointF(width, self._y))

    def _write(self, words: str, font: QFont, colour: str, space_after: float = _SPACE) -> None:
        text = _Text(words, font, TEXT_WIDTH)
        self._make_room(min(text.height, _ROOM_UNDER_HEADING))
        for line in map(text.layout.lineAt, range(text.layout.lineCount())):
            self._make_room(line.height())
            self._painter.setPen(QColor(colour))
            line.draw(self._painter, QPointF(0, self._y - line.y()))
            self._y += line.height() + 1
        self._y += space_after

    def _paint_table(self, table: Listing) -> Iterator[None]:
        fonts = chart_font(11, bold=True), chart_font(11)
        widths = _column_widths(table, fonts)

        def cells_of(row: Sequence[str], font: QFont) -> list[_Text]:
            return [
                _Text(shortened(cell, _LONGEST_CELL), font, width - 2 * _PADDING.x(), right=title in table.numeric)
                for cell, width, title in zip(row, widths, table.header, strict=True)
            ]

        header = cells_of(table.header, fonts[0])
        self._make_room(_row_height(header) * min(len(table.rows) + 1, 5))
        self._paint_row(header, widths, shaded=True)
        for row in table.rows:
            cells = cells_of(row, fonts[1])
            if self._y + _row_height(cells) > self._bottom:
                self._turn_page()
                self._paint_row(header, widths, shaded=True)
            self._paint_row(cells, widths)
            yield
        self._y += _SPACE

    def _paint_row(self, cells: list[_Text], widths: list[float], *, shaded: bool = False) -> None:
        if shaded:
            self._painter.fillRect(QRectF(0, self._y, sum(widths), _row_height(cells)), QColor(LIGHT.window))
        self._painter.setPen(QColor(LIGHT.text))
        for index, cell in enumerate(cells):
            cell.layout.draw(self._painter, QPointF(sum(widths[:index]), self._y) + _PADDING)
        self._y += _row_height(cells)
        self._rule(sum(widths))

    def _paint_picture(self, part: Drawn | Formula | Chart) -> Iterator[None]:
        drawing, painter = self._drawings.pop(id(part), None) or illustration_of(part), self._painter
        size = _size_of(part, drawing)
        room = QSizeF(TEXT_WIDTH, self._bottom - 2.5 * _ROOM_UNDER_HEADING)
        upright, turned = _fitted(size, room), _fitted(size.transposed(), room)
        turn = isinstance(part, Drawn) and part.zoom == 1 and upright.width() < _SMALLEST_UPRIGHT_ZOOM * size.width()
        turn = turn and turned.height() > 1.15 * upright.width()
        shown = turned if turn else upright
        unreadable = shown.width() * shown.height() < _SMALLEST_ZOOM**2 * size.width() * size.height()
        if unreadable and isinstance(drawing, Picture) and drawing.size().height() * _STRIP_ZOOM < room.height():
            yield from self._paint_strips(drawing)
            return
        self._make_room(shown.height() + (2 * _SPACE if isinstance(part, Drawn) else 0))
        left = (
            min(_SPACE, TEXT_WIDTH - shown.width()) if isinstance(part, Formula) else (TEXT_WIDTH - shown.width()) / 2
        )
        painter.save()
        painter.translate(left, self._y + shown.height() if turn else self._y)
        painter.rotate(-90 if turn else 0)
        drawing.paint(painter, QRectF(QPointF(), shown.transposed() if turn else shown))
        painter.restore()
        self._y += shown.height() + _SPACE

    def _paint_strips(self, picture: Picture) -> Iterator[None]:
        """A long diagram runs on like a line of text. The strips overlap, so that each block is whole in one."""
        self._write("The diagram runs on from each strip to the next; they overlap.", chart_font(10), LIGHT.muted)
        part = QRectF(0, 0, TEXT_WIDTH / _STRIP_ZOOM, picture.size().height())
        while part.left() + _OVERLAP < picture.size().width():
            self._make_room(part.height() * _STRIP_ZOOM)
            target = QRectF(QPointF(0, self._y), part.size() * _STRIP_ZOOM)
            self._painter.save()
            self._painter.setClipRect(target)
            picture.paint(self._painter, target, part)
            self._painter.restore()
            self._y += target.height()
            self._rule(TEXT_WIDTH)
            part.translate(part.width() - _OVERLAP, 0)
            yield
        self._y += _SPACE


def _font_of(paragraph: Paragraph) -> QFont:
    return chart_font(10 if paragraph.small else 12)


def _size_of(part: Drawn | Formula | Chart, drawing: Drawing) -> QSizeF:
    return drawing.size() * (part.zoom if isinstance(part, Drawn) else 1.0)


def _fitted(size: QSizeF, room: QSizeF) -> QSizeF:
    return size * min(1.0, room.width() / max(size.width(), 1), room.height() / max(size.height(), 1))


def _row_height(cells: list[_Text]) -> float:
    return max(cell.height for cell in cells) + 2 * _PADDING.y()


def _column_widths(table: Listing, fonts: tuple[QFont, QFont]) -> list[float]:
    """Narrow columns get what they want, and the wide ones share the rest. A title may wrap to leave them more."""
    bold, plain = (QFontMetricsF(font).horizontalAdvance for font in fonts)
    spare = 2 * _PADDING.x() + 4
    bodies = [
        max(map(plain, sorted({cell[:200] for cell in column}, key=len)[-30:])) + spare
        for column in zip(*table.rows, strict=True)
    ]
    widths = [max(body, bold(title) + spare) for body, title in zip(bodies, table.header, strict=True)]
    if sum(widths) > TEXT_WIDTH:
        words = [max(map(bold, title.split() or [""])) + spare for title in table.header]
        widths = list(map(max, bodies, words))
    left = TEXT_WIDTH
    for rank, index in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[index] = min(widths[index], left / (len(widths) - rank))
        left -= widths[index]
    return widths
