"""The pages of a report, one below the other, as they will be in the PDF."""

from collections.abc import Iterator
from itertools import islice

from PySide6.QtCore import QMarginsF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from relgui.core.problems import InputError
from relgui.report.parts import Report
from relgui.report.writers.pages import Page, PageSetter
from relgui.report.writers.placing import FOOTER, MARGINS_MM, Paper, usual_page_size

_GAP = 10
_STEPS_A_SLICE = 20


class ReportPreview(QAbstractScrollArea):
    finished = Signal()
    failed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setMinimumWidth(320)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.pages: list[Page] = []
        self._paper, self._stale = Paper.of(usual_page_size()), False
        self._margins = MARGINS_MM / self._paper.pixel + QMarginsF(0, 0, 0, FOOTER)
        self._boxes: list[QRectF] = []
        self._painted: dict[int, QPixmap] = {}
        self._work: tuple[PageSetter, Iterator[None]] | None = None
        self._slices = QTimer(self, interval=0)
        self._slices.timeout.connect(self._go_on)

    def show_report(self, report: Report) -> None:
        """The pages are set in slices, between which the window stays alive."""
        setter = PageSetter(report, self._paper)
        self._work = setter, setter.set()
        self._slices.start()

    def show_pages(self, pages: list[Page]) -> None:
        self._slices.stop()
        self.pages, self._work, self._stale = pages, None, False
        self._place()

    def dim(self) -> None:
        self._slices.stop()
        self._stale = True
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()

    def paintEvent(self, event: QPaintEvent) -> None:
        top, view = self.verticalScrollBar().value(), QRectF(self.viewport().rect())
        seen = [index for index, box in enumerate(self._boxes) if box.translated(0, -top).intersects(view)]
        self._painted = {index: self._painted.get(index) or self._picture(index) for index in seen}
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, self.palette().mid())
            painter.setOpacity(0.5 if self._stale else 1)
            for index, picture in self._painted.items():
                painter.drawPixmap(self._boxes[index].translated(0, -top).topLeft().toPoint(), picture)

    def _go_on(self) -> None:
        assert self._work is not None
        setter, steps = self._work
        try:
            if len(list(islice(steps, _STEPS_A_SLICE))) < _STEPS_A_SLICE:
                self.show_pages(setter.pages)
                self.finished.emit()
        except InputError as error:
            self.show_pages([])
            self.failed.emit(error)

    def _size(self, page: Page) -> QSizeF:
        return self._paper.room(page.landscape).grownBy(self._margins)

    def _place(self) -> None:
        width, top = self.viewport().width() - 2 * _GAP, float(_GAP)
        self._boxes, self._painted = [], {}
        for size in map(self._size, self.pages):
            self._boxes.append(QRectF(_GAP, top, width, width * size.height() / size.width()))
            top = self._boxes[-1].bottom() + _GAP
        self.verticalScrollBar().setRange(0, max(0, round(top) - self.viewport().height()))
        self.verticalScrollBar().setPageStep(self.viewport().height())
        self.viewport().update()

    def _picture(self, index: int) -> QPixmap:
        page, box = self.pages[index], self._boxes[index]
        picture = QPixmap((box.size() * self.devicePixelRatio()).toSize())
        picture.setDevicePixelRatio(self.devicePixelRatio())
        picture.fill(Qt.GlobalColor.white)
        with QPainter(picture) as painter:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            painter.scale(scale := box.width() / self._size(page).width(), scale)
            painter.translate(self._margins.left(), self._margins.top())
            page.paint(painter)
        return picture
