"""The nodes in the palette."""

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter

from relgui.gui.canvas.tools import ICON_BOX, Tool
from relgui.gui.theme import colours
from relgui.model.blocks import Node
from relgui.render.inks import brush, pen
from relgui.render.lettering import fitted


def _draw_block(painter: QPainter, _: Node) -> None:
    painter.drawLine(QLineF(-22, 0, 22, 0))
    painter.drawRoundedRect(ICON_BOX, 4, 4)


def _draw_voter(painter: QPainter, _: Node) -> None:
    painter.drawEllipse(QPointF(), 13, 13)
    painter.setPen(pen(colours().text))
    fitted("2/3", 24, 10, 8, bold=True).draw(painter, 0, -6)


def _draw_switch(painter: QPainter, _: Node) -> None:
    painter.drawLine(QLineF(0, 0, 22, 0))
    painter.drawRoundedRect(ICON_BOX, 4, 4)
    painter.drawLines([QLineF(-7, -5, 8, 0), QLineF(8, 0, 16, 0), QLineF(-22, -5, -7, -5), QLineF(-22, 5, -7, 5)])
    for y in (-5, 5):
        painter.drawEllipse(QPointF(-7, y), 2, 2)


def _draw_junction(painter: QPainter, _: Node) -> None:
    painter.drawLines([QLineF(-16, 0, 16, 0), QLineF(0, 0, 0, 13)])
    painter.setBrush(brush(colours().line))
    painter.drawEllipse(QPointF(), 3.5, 3.5)


BLOCK_TOOLS = {
    "block": Tool("Block", Node("B", "block"), "A part that can fail.", "Ctrl+1", _draw_block),
    "voter": Tool("Voter", Node("V", "voter"), "Works while k of its n inputs work.", "Ctrl+2", _draw_voter),
    "switch": Tool(
        "Switch", Node("SW", "switch"), "Brings in a waiting spare when a running branch fails.", "Ctrl+3", _draw_switch
    ),
    "junction": Tool(
        "Junction", Node("J", "junction"), "A meeting point of links that never fails.", "Ctrl+4", _draw_junction
    ),
}
