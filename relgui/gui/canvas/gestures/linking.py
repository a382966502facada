"""Drawing a new link or transition, and giving an old one another end."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPainterPath

from relgui.core.problems import InputError, shortened
from relgui.drawing.boxes import box_at
from relgui.drawing.geometry import GRID, ROW
from relgui.drawing.router import Route
from relgui.gui.canvas.gestures.gesture import EXTENDING, Gesture, Modifiers
from relgui.gui.canvas.gestures.guides import Guides
from relgui.gui.canvas.handles import REACH, Handle, paint_handles, ports_on
from relgui.gui.canvas.icons import tool_icon
from relgui.gui.canvas.menus import passing_menu
from relgui.gui.canvas.targets import wire_at
from relgui.gui.canvas.tools import Tool, tools_for, with_tool
from relgui.kinds.blocks.edits.dropping import link_to_wire
from relgui.kinds.blocks.edits.linking import check_link
from relgui.kinds.blocks.edits.room import pitch
from relgui.kinds.markov.routing.curves import LOOP_HEIGHT, RADIUS, arrow_curve, loop_curve
from relgui.kinds.registry import kind_of
from relgui.model.blocks import Node
from relgui.model.diagram import Diagram, EdgeKey, ItemKey, Note, Point, keyed
from relgui.model.markov import MarkovGraph
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.strokes import Stroke, arrowhead

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


class _Wiring(Gesture):
    """A line from a fixed node or state to the pointer, or to the node or state under it."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, view: "CanvasView", start: Point, fixed: str, anchor: Point, *, backwards: bool) -> None:
        super().__init__(view, start)
        self.fixed, self.anchor, self.backwards = fixed, anchor, backwards
        self.markov = isinstance(view.diagram, MarkovGraph)
        self.target: str | None = None
        self.tip = start
        self.two_way = self.refused = False

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.point = self.tip = point
        self.target = self.view.scene.vertex_at(point, min(self.view.pixels(REACH + 4), 24))
        if self.target is not None and not self.markov:
            node = self.view.scene.item(self.target)
            ports = [] if node.type == "junction" else ports_on(self.view.scene, node)
            self.tip = min((port.at for port in ports), key=lambda at: math.dist(at, point), default=node.at)

    def ends(self, other: str) -> tuple[str, str]:
        """Source and target. Whichever way it is drawn, a link leaves the source and enters the sink."""
        pair = (other, self.fixed) if self.backwards else (self.fixed, other)
        types = [getattr(self.view.scene.item(each), "type", "") for each in pair]
        return (pair[1], pair[0]) if types[0] == "sink" or types[1] == "source" else pair

    def judge(self) -> None:
        """Say what a release would do, or why it would do nothing."""
        self.refused = False
        if self.target is None:
            return
        source, target = (self.view.scene.item(each) for each in self.ends(self.target))
        names = f"{shortened(source.name, 24)} {'↔' if self.two_way else '→'} {shortened(target.name, 24)}"
        self.hint = f"{'Transition' if self.markov else 'Two-way link' if self.two_way else 'Link'} {names}"
        try:
            if not self.markov:
                check_link(source, target, two_way=self.two_way)
        except InputError as error:
            self.hint, self.refused = str(error) if source is not target else "", True
        if self.markov and source is target and self.view.diagram.time == "continuous":
            self.hint, self.refused = ("Drag on to another state. Only a discrete-time graph has self-loops.", True)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        if self.point == self.start:
            return
        scene, aimed = self.view.scene, self.target is not None and not self.refused
        if self.target is not None and aimed:
            self.light(painter, colours, [self.target])
            if not self.markov and scene.item(self.target).type != "junction":
                paint_handles(painter, self.view, ports_on(scene, scene.item(self.target)), colours)
        path, heads = self._curve(aimed) if self.markov else self._elbows()
        colour = colours.muted if self.refused else colours.accent
        painter.strokePath(path, pen(colour, 2, dashed=not aimed))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush(colour))
        for head in heads:
            painter.drawPolygon(head)

    def _elbows(self) -> tuple[QPainterPath, list[Any]]:
        (x1, y1), (x2, y2) = self.anchor, self.tip
        corners = (
            [(x1, (y1 + y2) / 2), (x2, (y1 + y2) / 2)]
            if abs(y2 - y1) > 2 * abs(x2 - x1)
            else [((x1 + x2) / 2, y1), ((x1 + x2) / 2, y2)]
        )
        points = [self.anchor, *corners, self.tip]
        backwards = self.ends(self.target)[0] != self.fixed if self.target else self.backwards
        stroke = Stroke(
            Route(points[:: -1 if backwards else 1], [box_at(self.tip, 0, 0)]), curved=False, two_way=self.two_way
        )
        return stroke.path, stroke.heads

    def _curve(self, aimed: bool) -> tuple[QPainterPath, list[Any]]:
        centre = self.view.scene.router.centre
        if self.target is not None and aimed:
            start, end = map(centre, self.ends(self.target))
            curve = loop_curve(start, -math.pi / 2, LOOP_HEIGHT) if start == end else arrow_curve(start, end, 16)
            stroke = Stroke(Route(curve, [box_at(end, 0, 0)]), curved=True)
            return stroke.path, stroke.heads
        (x, y), share = (centre(self.fixed), RADIUS / max(math.dist(centre(self.fixed), self.point), RADIUS))
        line = [(x + (self.point[0] - x) * share, y + (self.point[1] - y) * share), self.point]
        tail, tip = line[:: -1 if self.backwards else 1]
        path = QPainterPath(QPointF(*tail))
        path.lineTo(*tip)
        return path, [arrowhead(tip, tail, 11)]


class DrawLink(_Wiring):
    """It may end on a node or state, on a link (at a new junction), or on empty canvas (at a new node or state)."""

    def __init__(self, view: "CanvasView", start: Point, port: Handle, modifiers: Modifiers) -> None:
        super().__init__(view, start, str(port.key), port.at, backwards=port.role == "inlet")
        self._port, self._extending = port, bool(modifiers & EXTENDING)
        self._wire: list[EdgeKey] = []

    def move(self, point: Point, modifiers: Modifiers) -> None:
        super().move(point, modifiers)
        scene = self.view.scene
        wire = [] if self.markov or self.target else wire_at(scene, point, self.view.pixels(REACH))
        self._wire = [] if any(self.fixed in key[:2] for key in wire) else wire
        if self._wire:
            self.tip = scene.strokes[self._wire[0]].nearest(point)[2]
        self.two_way = not self.markov and (bool(modifiers & Modifiers.ShiftModifier) or self._is_crossing())
        if self._wire:
            self.hint = f"{'Two-way link' if self.two_way else 'Link'} to a new junction on this link"
        elif self.markov:
            self.hint = "Release on a state, or on empty canvas for a new one."
        else:
            self.hint = "Release on a node, a link or empty canvas. Shift makes it two-way."
        self.judge()

    def _is_crossing(self) -> bool:
        """Between the top or bottom of a block and a junction or link: the way a bridge is drawn."""
        scene = self.view.scene
        other = scene.item(self.target) if self.target else None
        if self._port.role == "crossing":
            return bool(self._wire) or (other is not None and other.type == "junction")
        crossings = [port.at for port in ports_on(scene, other) if port.role == "crossing"] if other else []
        near = math.dist(self.point, self.tip) <= 2 * REACH
        return scene.item(self.fixed).type == "junction" and self.tip in crossings and near

    def click(self) -> None:
        self.view.document.select(self.view.selection ^ {self.fixed} if self._extending else {self.fixed})

    def finish(self) -> None:
        view = self.view
        if self.refused:
            if self.hint:
                view.workbench.notify(self.hint)
        elif self.target is not None:
            link_up(view, *self.ends(self.target), two_way=self.two_way)
        elif self._wire:
            view.workbench.edit("Add link", self._to_wire)
        else:
            menu = passing_menu(view)
            for tool in tools_for(view.diagram).values():
                if not isinstance(tool.sample, Note):
                    menu.addAction(tool_icon(tool), f"New {tool.title.lower()}", partial(self._to_new, tool))
            menu.setActiveAction(menu.actions()[0])
            # The line stays in sight until something is chosen.
            view.begin(self)
            menu.aboutToHide.connect(partial(view.begin, None))
            menu.popup(view.screen_position(self.point))

    def paint(self, painter: QPainter, colours: Colours) -> None:
        self.light(painter, colours, self._wire)
        super().paint(painter, colours)

    def _to_wire(self) -> tuple[Diagram, list[str]]:
        straight = self._port.role == "crossing" and abs(self.tip[0] - self.anchor[0]) < 60
        at = (self.anchor[0], self.tip[1]) if straight else self.tip
        diagram, _ = link_to_wire(
            self.view.diagram, self.fixed, self._wire, at, inwards=self.backwards, two_way=self.two_way
        )
        return diagram, [self.fixed]

    def _place_for(self, tool: Tool) -> Point:
        """A new node has its port where the link was let go, and is level with the old one if it nearly is."""
        (x, y), fixed = self.point, self.view.scene.item(self.fixed)
        if isinstance(tool.sample, Node):
            side = -1 if self.backwards else 1
            x += side * tool.sample.size[0] / 2
            if 0 < side * (x - fixed.at[0]) < (least := pitch(fixed, tool.sample)) and abs(y - fixed.at[1]) < ROW:
                x = fixed.at[0] + side * least
        return Guides(self.view).snap((x, fixed.at[1] if abs(y - fixed.at[1]) <= GRID else y), Modifiers.NoModifier)

    def _to_new(self, tool: Tool) -> None:
        def make() -> tuple[Diagram, list[ItemKey]]:
            diagram, key = with_tool(view.diagram, tool, self._place_for(tool))
            diagram, edge = _connected(
                diagram, *((key, self.fixed) if self.backwards else (self.fixed, key)), two_way=self.two_way
            )
            return diagram, [key if isinstance(tool.sample, Node) else edge]

        view = self.view
        if view.workbench.edit(f"Add {tool.title.lower()}", make) and self.markov:
            view.text_requested.emit("")


def link_up(view: "CanvasView", source: str, target: str, *, two_way: bool = False) -> None:
    """Add a link, or a transition whose rate can be typed at once."""
    markov = isinstance(view.diagram, MarkovGraph)

    def make() -> tuple[Diagram, list[ItemKey]]:
        diagram, key = _connected(view.diagram, source, target, two_way=two_way)
        # A selected link would put its own handles over the ports that are needed next.
        return diagram, [key if markov else target]

    if view.workbench.edit("Add transition" if markov else "Add link", make) and markov:
        view.text_requested.emit("")


class Reattach(_Wiring):
    def __init__(self, view: "CanvasView", start: Point, key: EdgeKey, *, head: bool) -> None:
        points = view.scene.strokes[key].route.points
        super().__init__(view, start, key[0] if head else key[1], points[0 if head else -1], backwards=not head)
        self._key, self.two_way = key, view.scene.strokes[key].two_way

    def move(self, point: Point, modifiers: Modifiers) -> None:
        super().move(point, modifiers)
        self.hint = f"Release on the {'state' if self.markov else 'node'} that this end should go to."
        self.judge()

    def ends(self, other: str) -> tuple[str, str]:
        return (self._key[1], self._key[0]) if self._means_way_back(other) else super().ends(other)

    def _means_way_back(self, other: str) -> bool:
        """An arrow's head lies just where the opposite arrow is begun, so dragging it home draws that one."""
        return self.markov and not self.backwards and other == self._key[0] != self._key[1]

    def finish(self) -> None:
        def make() -> tuple[Diagram, list[EdgeKey]]:
            diagram = self.view.diagram
            edited = diagram if ends == self._key[:2] else kind_of(diagram).reattach(diagram, self._key, *ends)
            return edited, [key for key in keyed(edited.edges) if key[:2] == ends][-1:]

        if self.target is None or self.refused:
            return
        ends = self.ends(self.target)
        if self._means_way_back(self.target):
            link_up(self.view, *ends)
        else:
            self.view.workbench.edit("Re-attach", make)


def _connected(diagram: Diagram, source: str, target: str, *, two_way: bool) -> tuple[Diagram, EdgeKey]:
    """The diagram with a new edge, and its key."""
    edited = kind_of(diagram).connect(diagram, source, target, two_way=two_way)
    return edited, [key for key in keyed(edited.edges) if {*key[:2]} == {source, target}][-1]
