"""The canvas's commands for block diagrams."""

from collections.abc import Callable, Collection
from functools import partial
from typing import TYPE_CHECKING

from relgui.drawing.boxes import centre_of
from relgui.edits.naming import Names
from relgui.kinds.blocks.edits.composing import add_bridge, add_in_parallel, add_in_series
from relgui.kinds.blocks.edits.linking import bypasses, set_two_way
from relgui.model.blocks import TERMINALS, BlockDiagram, Link, Node
from relgui.model.diagram import ItemKey

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


def add_block_commands(view: "CanvasView") -> None:
    def add_block(text: str, compose: Callable[[Node], BlockDiagram]) -> None:
        block = Names(view.diagram).node("block")
        view.setFocus()
        if view.workbench.edit(text, lambda: (compose(block), [block.id])):
            view.reveal_selection()

    def series_keys() -> Collection[ItemKey]:
        if view.chosen(Node, Link):
            return view.selection
        return bypasses(view.diagram)[:1] if view.editable and isinstance(view.diagram, BlockDiagram) else ()

    def bridged(block: Node) -> BlockDiagram:
        first, second = sorted(view.selection, key=lambda key: centre_of(view.scene.box(key))[::-1])
        return add_bridge(view.diagram, first, second, block)

    def toggle_two_way() -> None:
        two_way = not all(link.two_way for link in view.chosen(Link))
        view.change("Make two-way" if two_way else "Make one-way", partial(set_two_way, two_way=two_way))

    add = partial(view.workbench.commands.add, place="Insert/compose", scope=view)
    add(
        "blocks.add_in_series",
        "Add in &series",
        partial(add_block, "Add in series", lambda block: add_in_series(view.diagram, series_keys(), block)),
        shortcut="Ctrl+Right",
        icon="table-column-plus-after",
        tip="A new block after the selection: both must work.",
        enabled=lambda: bool(series_keys()),
        toolbar=True,
    )
    add(
        "blocks.add_in_parallel",
        "Add in &parallel",
        partial(add_block, "Add in parallel", lambda block: add_in_parallel(view.diagram, view.selection, block)),
        shortcut="Ctrl+Down",
        icon="table-row-plus-after",
        tip="A new block beside the selection: either is enough.",
        enabled=lambda: any(node.type not in TERMINALS for node in view.chosen(Node)),
        toolbar=True,
    )
    add(
        "blocks.add_bridge",
        "Add as &bridge",
        partial(add_block, "Add bridge", bridged),
        shortcut="Ctrl+B",
        tip="A two-way block between the two selected links or junctions, or after the two selected blocks.",
        enabled=lambda: len(view.selection) == 2 and len(view.chosen(Node, Link)) == 2,
    )
    add(
        "blocks.two_way",
        "Switch between one-way and &two-way",
        toggle_two_way,
        place="Arrange/links",
        shortcut="Ctrl+Shift+B",
        icon="arrow-left-right",
        enabled=lambda: bool(view.chosen(Link)),
    )
