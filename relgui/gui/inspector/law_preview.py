"""Three thumbnails of a law: its density, R(t) and hazard."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from relgui.analysis.law_preview import Preview, preview_of
from relgui.core.display import number_text
from relgui.core.result import Floats
from relgui.gui.theme import colours
from relgui.gui.widgets.caption import scaled_font
from relgui.gui.workbench import Workbench
from relgui.model.law import Law
from relgui.model.project import Project

_GAP = 6
_CURVE_HEIGHT = 38


class LawPreview(QWidget):
    def __init__(self, workbench: Workbench, *, repair: bool = False) -> None:
        super().__init__()
        self._document = workbench.document
        self._titles = ("Density", "Still down", "Rate") if repair else ("Density", "R(t)", "Hazard")
        self._asked: tuple[Law, Project] | None = None
        self.preview: Preview | None = None
        self._stale = False
        self._channel = workbench.jobs.channel(self)
        self._channel.finished.connect(self._show)
        self._channel.failed.connect(self._show_nothing)
        scaled_font(self, 0.85)
        self.setFixedHeight(_CURVE_HEIGHT + 2 * self.fontMetrics().height() + 4)
        self.setAccessibleName(f"Preview: {', '.join(self._titles)}")

    def show_law(self, law: Law | None) -> None:
        """Its room is kept while a law is faulty, so that the form does not jump as one types."""
        project = self._document.project
        asked = None if law is None else (law, Project(time_unit=project.time_unit, parameters=project.parameters))
        if asked == self._asked:
            return
        self._asked = asked
        if asked is None:
            self._channel.cancel()
            self._show_nothing()
        else:
            self._stale = True
            self._channel.submit(preview_of, *asked)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        preview, line = self.preview, self.fontMetrics().height()
        width = (self.width() - 2 * _GAP) / 3
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(0.45 if self._stale or preview is None else 1)
            for place, title in enumerate(self._titles):
                box = QRectF(place * (width + _GAP), line + 1, width, _CURVE_HEIGHT)
                painter.setPen(QColor(colours().muted))
                painter.drawText(QRectF(box.left(), 0, width, line), Qt.AlignmentFlag.AlignCenter, title)
                painter.fillRect(box, self.palette().base())
                if preview is not None:
                    values = (preview.density, preview.reliability, preview.hazard)[place]
                    _draw_curve(painter, box, values, preview.hazard_top if values is preview.hazard else None)
            painter.setPen(QColor(colours().muted))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter, self.summary())

    def summary(self) -> str:
        if self.preview is None:
            return ""
        unit = self._document.project.time_unit
        return f"Mean {number_text(self.preview.mean, 5)} {unit} · shown to {number_text(self.preview.end, 2)} {unit}"

    def _show(self, preview: Preview | None) -> None:
        self.preview, self._stale = preview, False
        self.setAccessibleDescription(self.summary())
        self.update()

    def _show_nothing(self) -> None:
        self._show(None)


def _draw_curve(painter: QPainter, box: QRectF, values: Floats, top: float | None) -> None:
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        return
    heights = np.minimum(values[known] / (top or values[known].max() or 1), 2) * (box.height() - 6)
    step = box.width() / (len(values) - 1)
    points = [QPointF(box.left() + x * step, box.bottom() - 1 - y) for x, y in zip(known, heights, strict=True)]
    colour = QColor(colours().accent)
    painter.setClipRect(box)
    painter.setPen(QPen(colour, 1.5))
    painter.drawPolyline(QPolygonF(points))
    colour.setAlpha(40)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([box.bottomLeft(), *points, QPointF(points[-1].x(), box.bottom())]))
    painter.setClipping(False)
