"""Small pictures of the things in the palette."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from relgui.gui.canvas.tools import Tool
from relgui.gui.theme import colours
from relgui.model.diagram import Note
from relgui.model.markov import State
from relgui.render.inks import brush, pen
from relgui.render.lettering import fitted

ICON_WIDTH, ICON_HEIGHT = 44, 30
_SHARPNESS = 4


def tool_icon(tool: Tool) -> QIcon:
    pixmap = QPixmap(ICON_WIDTH * _SHARPNESS, ICON_HEIGHT * _SHARPNESS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SHARPNESS, _SHARPNESS)
        painter.translate(ICON_WIDTH / 2, ICON_HEIGHT / 2)
        painter.setPen(pen(colours().line, 1.4))
        painter.setBrush(brush(colours().node))
        _draw(painter, tool)
    return QIcon(pixmap)


def _draw(painter: QPainter, tool: Tool) -> None:
    sample, centre, box = tool.sample, QPointF(), QRectF(-16, -11, 32, 22)
    if isinstance(sample, Note):
        painter.setBrush(brush(colours().note))
        painter.drawRoundedRect(box, 2, 2)
        painter.setPen(pen(colours().muted, 1))
        painter.drawLines([QLineF(-10, y, 10 if y < 5 else 3, y) for y in (-5, 0, 5)])
    elif isinstance(sample, State):
        if not sample.up:
            painter.setPen(pen(colours().series[1], 1.3))
            painter.setBrush(brush(colours().down))
        for radius in (13,) if sample.up else (13, 10):
            painter.drawEllipse(centre, radius, radius)
    elif sample.type == "junction":
        painter.drawLines([QLineF(-16, 0, 16, 0), QLineF(0, 0, 0, 13)])
        painter.setBrush(brush(colours().line))
        painter.drawEllipse(centre, 3.5, 3.5)
    elif sample.type == "voter":
        painter.drawEllipse(centre, 13, 13)
        painter.setPen(pen(colours().text))
        fitted("2/3", 24, 10, 8, bold=True).draw(painter, 0, -6)
    else:
        painter.drawLine(QLineF(-22, 0, 22, 0) if sample.type == "block" else QLineF(0, 0, 22, 0))
        painter.drawRoundedRect(box, 4, 4)
        if sample.type == "switch":
            painter.drawLines(
                [QLineF(-7, -5, 8, 0), QLineF(8, 0, 16, 0), QLineF(-22, -5, -7, -5), QLineF(-22, 5, -7, 5)]
            )
            for y in (-5, 5):
                painter.drawEllipse(QPointF(-7, y), 2, 2)
