"""Drawing a new edge, and giving an old one another end."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from relgui.core.problems import InputError, shortened
from relgui.drawing.boxes import box_at
from relgui.drawing.geometry import GRID
from relgui.drawing.router import Route
from relgui.gui.canvas.gestures.gesture import EXTENDING, Gesture, Modifiers
from relgui.gui.canvas.gestures.guides import Guides
from relgui.gui.canvas.handles import REACH, Handle
from relgui.gui.canvas.menus import offer_tools
from relgui.gui.canvas.tools import Tool
from relgui.kinds.registry import kind_of
from relgui.model.diagram import Diagram, EdgeKey, ItemKey, Point, keyed
from relgui.render.colours import Colours
from relgui.render.inks import brush, pen
from relgui.render.strokes import Stroke

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


class Wiring(Gesture):
    """A line from a fixed vertex to the pointer, or to the vertex under it."""

    cursor = Qt.CursorShape.CrossCursor
    vertex_word = "node"

    def __init__(self, view: "CanvasView", start: Point, fixed: str, anchor: Point, *, backwards: bool) -> None:
        super().__init__(view, start)
        self.fixed, self.anchor, self.backwards = fixed, anchor, backwards
        self.target: str | None = None
        self.tip = start
        self.two_way = self.refused = False

    def aim(self, point: Point, modifiers: Modifiers) -> None:
        """Find the target and the tip of the line, and set the hint for when there is no target."""
        self.point = self.tip = point
        self.target = self.view.scene.vertex_at(point, min(self.view.pixels(REACH + 4), 24))

    def ends(self, other: str) -> tuple[str, str]:
        """The source and the target."""
        return (other, self.fixed) if self.backwards else (self.fixed, other)

    def check(self, source: Any, target: Any) -> None:
        """Raises an InputError if these vertices cannot be joined. Its message may be empty."""

    def line(self) -> Stroke:
        return loose_stroke([self.tip, self.anchor] if self.backwards else [self.anchor, self.tip])

    @property
    def edge_title(self) -> str:
        word = self.view.editor.edge_word
        return f"Two-way {word}" if self.two_way else word.capitalize()

    @property
    def accepted(self) -> str | None:
        """The target, if it can be joined."""
        return None if self.refused else self.target

    def move(self, point: Point, modifiers: Modifiers) -> None:
        self.aim(point, modifiers)
        self.refused = False
        if self.target is not None:
            source, target = map(self.view.scene.item, self.ends(self.target))
            sign = "↔" if self.two_way else "→"
            self.hint = f"{self.edge_title} {shortened(source.name, 24)} {sign} {shortened(target.name, 24)}"
            try:
                self.check(source, target)
            except InputError as error:
                self.hint, self.refused = str(error), True

    def paint_target(self, painter: QPainter, colours: Colours, target: str) -> None:
        self.light(painter, colours, [target])

    def paint(self, painter: QPainter, colours: Colours) -> None:
        if self.point == self.start:
            return
        if self.accepted:
            self.paint_target(painter, colours, self.accepted)
        stroke, colour = self.line(), colours.muted if self.refused else colours.accent
        painter.strokePath(stroke.path, pen(colour, 2, dashed=not self.accepted))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush(colour))
        for head in stroke.heads:
            painter.drawPolygon(head)


class DrawEdge(Wiring):
    """It may end on a vertex, or on empty canvas, where a menu offers a new vertex."""

    def __init__(self, view: "CanvasView", start: Point, port: Handle, modifiers: Modifiers) -> None:
        super().__init__(view, start, str(port.key), port.at, backwards=port.role == "inlet")
        self.port, self._extending = port, bool(modifiers & EXTENDING)

    def centre_for(self, sample: Any) -> Point:
        """Where a new vertex goes, before it is snapped."""
        return self.point

    def click(self) -> None:
        self.view.document.select(self.view.selection ^ {self.fixed} if self._extending else {self.fixed})

    def finish(self) -> None:
        view = self.view
        if self.refused:
            if self.hint:
                view.workbench.notify(self.hint)
        elif self.target is not None:
            link_up(view, *self.ends(self.target), two_way=self.two_way)
        elif view.editor.tools:
            # The line stays in sight until something is chosen.
            view.begin(self)
            offer_tools(view, self.point, view.editor.tools, self._to_new).aboutToHide.connect(
                partial(view.begin, None)
            )

    def _to_new(self, tool: Tool) -> None:
        def make() -> tuple[Diagram, EdgeKey, str]:
            (x, y), level = self.centre_for(tool.sample), view.scene.router.centre(self.fixed)[1]
            at = Guides(view).snap((x, level if abs(y - level) <= GRID else y), Modifiers.NoModifier)
            diagram, key = view.editor.with_vertex(view.diagram, tool.sample, at)
            ends = (key, self.fixed) if self.backwards else (self.fixed, key)
            return *_connected(diagram, *ends, two_way=self.two_way), key

        view = self.view
        _add_edge(view, f"Add {tool.title.lower()}", make)


class Reattach(Wiring):
    def __init__(self, view: "CanvasView", start: Point, key: EdgeKey, *, head: bool) -> None:
        points = view.scene.strokes[key].route.points
        super().__init__(view, start, key[0] if head else key[1], points[0 if head else -1], backwards=not head)
        self.key, self.two_way = key, view.scene.strokes[key].two_way

    def aim(self, point: Point, modifiers: Modifiers) -> None:
        super().aim(point, modifiers)
        self.hint = f"Release on the {self.vertex_word} that this end should go to."

    def finish(self) -> None:
        def make() -> tuple[Diagram, list[EdgeKey]]:
            diagram = self.view.diagram
            edited = diagram if ends == self.key[:2] else kind_of(diagram).reattach(diagram, self.key, *ends)
            return edited, [key for key in keyed(edited.edges) if key[:2] == ends][-1:]

        if self.accepted:
            ends = self.ends(self.accepted)
            self.view.workbench.edit("Re-attach", make)


def loose_stroke(points: Sequence[Point], make: type[Stroke] = Stroke, **options: Any) -> Stroke:
    """A stroke that belongs to no scene."""
    return make(Route(points, [box_at(points[0], 0, 0)]), **options)


def link_up(view: "CanvasView", source: str, target: str, *, two_way: bool = False) -> None:
    text = f"Add {view.editor.edge_word}"
    _add_edge(view, text, lambda: (*_connected(view.diagram, source, target, two_way=two_way), target))


def _add_edge(view: "CanvasView", text: str, make: Callable[[], tuple[Diagram, EdgeKey, str]]) -> None:
    """An edge that has a value is selected, for typing it. Otherwise the vertex is, since its ports are needed next."""

    def selecting() -> tuple[Diagram, list[ItemKey]]:
        diagram, edge, vertex = make()
        return diagram, [edge if typed else vertex]

    typed = view.editor.edge_field(view.diagram)
    if view.workbench.edit(text, selecting) and typed:
        view.text_requested.emit("")


def _connected(diagram: Diagram, source: str, target: str, *, two_way: bool) -> tuple[Diagram, EdgeKey]:
    """The diagram with a new edge, and its key."""
    edited = kind_of(diagram).connect(diagram, source, target, two_way=two_way)
    return edited, [key for key in keyed(edited.edges) if {*key[:2]} == {source, target}][-1]
