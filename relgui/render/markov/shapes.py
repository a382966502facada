"""How states and the labels of transitions look."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt

from relgui.core.display import quantity_text
from relgui.drawing.boxes import box_at, centre_of
from relgui.kinds.markov.routing.curves import RADIUS
from relgui.model.diagram import EdgeKey
from relgui.model.markov import State
from relgui.render.inks import brush, pen
from relgui.render.lettering import fitted, rect_of
from relgui.render.markov.scene import HEAD_LENGTH, name_below, name_inside
from relgui.render.shapes import Shapes
from relgui.render.strokes import Stroke, arrowhead


class MarkovShapes(Shapes):
    def draw_edge_label(self, key: EdgeKey, stroke: Stroke) -> None:
        label, box = self.scene.router.label(key), stroke.route.boxes[-1]
        lines = [fitted(line, box[2] - box[0] + 10, label.size, 9) for line in label.lines]
        (x, y), width, height = centre_of(box), max(line.width for line in lines), sum(line.height for line in lines)
        self.painter.fillRect(rect_of(box_at((x, y), width + 4, height)), brush(self.colours.canvas, 0.9))
        self.painter.setPen(pen(self.inks.line(key, self.colours.text)))
        for index, line in enumerate(lines):
            line.draw(self.painter, x, y - height / 2 + index * line.height)

    def draw_body(self, state: State, rect: QRectF) -> None:
        centre, down = rect.center(), self.colours.series[1]
        if state.initial:
            self._entry(state, centre)
        fill = self.inks.tint(state.id, state.colour, None if state.up else self.colours.down)
        self._body(state.id, rect, self.inks.outline(state.id, plain=None if state.up else down), fill=fill)
        if not state.up:
            self.painter.setPen(pen(down, 1))
            self.painter.drawEllipse(rect.adjusted(3.5, 3.5, -3.5, -3.5))
        value = self._value(state.id, 62) if self.details else []
        name = name_inside(state)
        if name is None:
            below = name_below(state)
            box = box_at((centre.x(), rect.bottom() + 7 + below.height / 2), below.width + 4, below.height)
            self.painter.fillRect(rect_of(box), brush(self.colours.canvas, 0.9))
            self._stack([(below, self.colours.text)], *centre_of(box))
        self._stack([(name, self.colours.text), *value] if name else value, centre.x(), centre.y())
        if not state.up and self.details:
            self._tag("down", centre.x(), rect.bottom() - 2, 0, down, solid=True)

    def _entry(self, state: State, centre: QPointF) -> None:
        """The arrow from nowhere that marks a state in which the graph may start."""
        angle = self.scene.router.entry_angle(state.id)
        across, down = math.cos(angle), math.sin(angle)
        tip, tail = ((centre.x() + across * reach, centre.y() + down * reach) for reach in (RADIUS, RADIUS + 26))
        self.painter.setPen(pen(self.colours.text, 2))
        self.painter.drawLine(QLineF(*tail, tip[0] + across * 8, tip[1] + down * 8))
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(brush(self.colours.text))
        self.painter.drawPolygon(arrowhead(tip, tail, HEAD_LENGTH))
        self.painter.drawEllipse(QPointF(*tail), 3.5, 3.5)
        if self.details:
            share = "" if state.initial in (1, "1") else f" {quantity_text(state.initial, self.scene.as_typed)}"
            text = fitted(f"start{share}", 56, 10, 9, 2)
            above = -1 if down < 0.1 else 1
            self._stack([(text, self.colours.muted)], tail[0] + across * 6, tail[1] + above * (text.height / 2 + 6))
