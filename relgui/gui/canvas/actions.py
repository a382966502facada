"""What the commands do to the selection, and when each applies."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QInputDialog

from relgui.drawing.boxes import centre_of
from relgui.drawing.geometry import GRID, STATE_SPACING, snapped
from relgui.edits.arranging import free_place
from relgui.edits.items import map_items, update_items
from relgui.edits.naming import Names
from relgui.gui.canvas.gestures.linking import link_up
from relgui.gui.canvas.tools import Tool, use_tool
from relgui.gui.canvas.view import CanvasView
from relgui.kinds.blocks.edits.composing import add_bridge, add_in_parallel, add_in_series
from relgui.kinds.blocks.edits.dropping import Drop
from relgui.kinds.blocks.edits.linking import bypasses, set_two_way
from relgui.kinds.markov.edits import make_initial
from relgui.kinds.placing import laid_out
from relgui.kinds.registry import kind_of
from relgui.model.blocks import TERMINALS, BlockDiagram, Link, Node
from relgui.model.diagram import Diagram, ItemKey, Note, keyed
from relgui.model.markov import State, Transition


class Actions:
    def __init__(self, view: CanvasView) -> None:
        self._view = view
        self._sorted_for: tuple[object, object] = (None, None)
        self._by_kind: defaultdict[type, list[Any]] = defaultdict(list)

    def chosen(self, *kinds: type) -> list[Any]:
        """The selected items of these kinds; none while the canvas edits nothing."""
        view = self._view
        # Every command asks after every change, and thousands of items may be selected.
        if self._sorted_for[0] is not view.selection or self._sorted_for[1] is not view.diagram:
            self._sorted_for, self._by_kind = ((view.selection, view.diagram), defaultdict(list))
            for item in map(view.scene.item, view.selection):
                self._by_kind[type(item)].append(item)
        return [item for kind in kinds for item in self._by_kind[kind]] if view.editable else []

    def change(self, text: str, edit: Callable[[Any, frozenset[ItemKey]], Diagram]) -> None:
        view = self._view
        view.workbench.edit(text, lambda: edit(view.diagram, view.selection))

    def insert(self, tool: Tool) -> None:
        """Without a pointer to say where: into the selected link, or after the selected blocks, or in a free place."""
        view, sample = self._view, tool.sample
        if isinstance(sample, Note):
            use_tool(
                view,
                tool,
                snapped((view.extent[0] + GRID, view.extent[3] + GRID))
                if view.camera.fitted
                else snapped(view.camera.centre),
            )
            return
        if isinstance(sample, State):
            last = next(iter(self.chosen(State) or view.diagram.states[-1:]), None)
            at = free_place(view.diagram, replace(sample, at=last.at), (STATE_SPACING, 0)) if last else (0.0, 0.0)
            use_tool(view, tool, at)
            return
        links = tuple(key for key in view.selection if isinstance(key, tuple)) if not self.chosen(Node) else ()
        linked = (each for each in self.chosen(Node) if view.scene.router.attached[each.id])
        feeders = tuple(each.id for each in linked if each.type not in TERMINALS and sample.type != "block")
        if wire := links or feeders or tuple(bypasses(view.diagram)[:1]):
            use_tool(view, tool, None, Drop("series", wire))
        else:
            x, y = centre_of(view.scene.bounds(view.selection)) if view.selection else view.camera.centre
            use_tool(
                view, tool, free_place(view.diagram, replace(sample, at=snapped((x, y + 120 * bool(view.selection)))))
            )

    def can_compose(self) -> bool:
        view = self._view
        return (
            isinstance(view.diagram, BlockDiagram)
            and view.editable
            and bool(self.chosen(Node, Link) or bypasses(view.diagram))
        )

    def add_in_series(self) -> None:
        keys = self._view.selection if self.chosen(Node, Link) else bypasses(self._view.diagram)[:1]
        self._add_block("Add in series", lambda diagram, block: add_in_series(diagram, keys, block))

    def add_in_parallel(self) -> None:
        self._add_block("Add in parallel", lambda diagram, block: add_in_parallel(diagram, self._view.selection, block))

    def can_bridge(self) -> bool:
        return len(self._view.selection) == 2 and len(self.chosen(Node, Link)) == 2

    def add_bridge(self) -> None:
        first, second = sorted(self._view.selection, key=lambda key: centre_of(self._view.scene.box(key))[::-1])
        self._add_block("Add bridge", lambda diagram, block: add_bridge(diagram, first, second, block))

    def _add_block(self, text: str, add: Callable[[BlockDiagram, Node], BlockDiagram]) -> None:
        view = self._view
        block = Names(view.diagram).node("block")
        view.setFocus()
        if view.workbench.edit(text, lambda: (add(view.diagram, block), [block.id])):
            view.reveal_selection()

    def link(self) -> None:
        """Two selected: from left to right, or back if that is drawn already. One selected: ask where to."""
        view = self._view
        ends = [each.id for each in sorted(self.chosen(Node, State), key=lambda each: each.at)]
        if len(ends) == 2:
            link_up(view, *(ends[::-1] if (ends[0], ends[1], 0) in view.scene.router.edges else ends))
            return
        loops = getattr(view.diagram, "time", "") == "discrete"
        others = (each for each in view.scene.router.vertices.values() if each.id != ends[0] or loops)
        names = {each.name if each.name == each.id else f"{each.name} ({each.id})": each.id for each in others}
        name, accepted = QInputDialog.getItem(view, "Link", "Link the selection to:", list(names), editable=False)
        if accepted and name in names:
            link_up(view, ends[0], names[name])

    def toggle_two_way(self) -> None:
        two_way = not all(link.two_way for link in self.chosen(Link))
        self.change(
            "Make two-way" if two_way else "Make one-way", lambda diagram, keys: set_two_way(diagram, keys, two_way)
        )

    def reverse(self) -> None:
        view = self._view
        turned = {(edge.target, edge.source) for edge in self.chosen(Link, Transition)}

        def make() -> tuple[Diagram, list[ItemKey]]:
            edited = kind_of(view.diagram).reverse(view.diagram, view.selection)
            return edited, list({key[:2]: key for key in keyed(edited.edges) if key[:2] in turned}.values())

        view.workbench.edit("Reverse", make)

    def can_straighten(self) -> bool:
        return any(link.bends for link in self.chosen(Link)) or any(
            each.bend is not None for each in self.chosen(Transition)
        )

    def straighten(self) -> None:
        def automatic(key: ItemKey, item: Any) -> Any:
            if key not in self._view.selection or isinstance(key, str):
                return item
            return replace(item, bends=()) if isinstance(item, Link) else replace(item, bend=None)

        self.change("Route automatically", lambda diagram, _: map_items(diagram, automatic))

    def toggle_up(self) -> None:
        states = self.chosen(State)
        up = not any(state.up for state in states)
        self.change(
            "Make up" if up else "Make down", lambda graph, _: update_items(graph, [each.id for each in states], up=up)
        )

    def make_initial(self) -> None:
        self.change("Start here", lambda graph, _: make_initial(graph, self.chosen(State)[0].id))

    def inner_diagram(self) -> str | None:
        """The diagram that the selected block stands for, if it exists."""
        view = self._view
        node = view.scene.item(view.only_selected) if view.only_selected else None
        part = view.scene.item(node.same_as) if isinstance(node, Node) and node.same_as else node
        name = part.diagram if isinstance(part, Node) else None
        return name if any(each.name == name for each in view.document.project.diagrams) else None

    def open_inner(self) -> None:
        if name := self.inner_diagram():
            self._view.document.show_diagram(name)

    def delete(self) -> None:
        view = self._view
        before = view.document.project
        self.change("Delete", kind_of(self._view.diagram).delete)
        if view.document.project is before:
            view.workbench.notify("A block diagram keeps its source and its sink.")
        view.document.select([])

    def lay_out(self) -> None:
        view, workbench = self._view, self._view.workbench
        if workbench.edit("Lay out", lambda: workbench.lay_out(len(view.diagram.vertices), laid_out, view.diagram)):
            view.fit(readable=True)
