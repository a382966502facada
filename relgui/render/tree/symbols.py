"""The symbols of gates and events, around the origin."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF

from relgui.model.tree import Event, Gate

HALF = 15.0
"""Half of a symbol's height and width."""
_BUBBLE = 3.2


def symbol_of(item: Gate | Event) -> str:
    return item.type if isinstance(item, Gate) else "event" if item.house is None else "house"


def draw_symbol(painter: QPainter, name: str) -> None:
    """With the painter's pen and brush. `name` is a gate's type, "event", "house" or "transfer"."""
    painter.drawPath(_outline(name))
    if name == "xor":
        painter.drawLines([QLineF(side * HALF, HALF, 0, -HALF) for side in (-1, 1)])


def _outline(name: str) -> QPainterPath:
    path = QPainterPath()
    top = -HALF
    if name in ("not", "nand", "nor"):
        path.addEllipse(QPointF(0, top + _BUBBLE), _BUBBLE, _BUBBLE)
        top += 2 * _BUBBLE
    if name == "event":
        path.addEllipse(QPointF(), HALF - 1, HALF - 1)
    elif name in ("and", "nand"):
        path.moveTo(-HALF, HALF)
        path.arcTo(QRectF(-HALF, top, 2 * HALF, 2 * HALF), 180, -180)
        path.lineTo(HALF, HALF)
    elif name in ("or", "nor", "xor", "atleast"):
        path.moveTo(-HALF, HALF)
        path.cubicTo(-HALF, top + 13, -HALF + 2, top + 6, 0, top)
        path.cubicTo(HALF - 2, top + 6, HALF, top + 13, HALF, HALF)
        path.quadTo(0, HALF - 10, -HALF, HALF)
    else:
        house = [(0, top), (13, -3), (13, HALF - 2), (-13, HALF - 2), (-13, -3)]
        half = HALF - 3 if name == "not" else HALF + 1
        corners = house if name == "house" else [(0, top), (half, HALF - 2), (-half, HALF - 2)]
        path.addPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    path.closeSubpath()
    return path
