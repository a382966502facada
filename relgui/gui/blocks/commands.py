"""The canvas's commands for block diagrams."""

from collections.abc import Callable, Collection
from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace

from relgui.core.problems import shortened
from relgui.drawing.boxes import centre_of
from relgui.edits.items import items_of, map_items
from relgui.edits.naming import Names
from relgui.kinds.blocks.edits.composing import add_bridge, add_in_parallel, add_in_series
from relgui.kinds.blocks.edits.linking import bypasses, set_two_way
from relgui.kinds.blocks.edits.properties import neighbour_of, with_laws_of
from relgui.kinds.blocks.edits.sites import SITE_TYPES, can_turn, turned
from relgui.model.blocks import TERMINALS, BlockDiagram, Link, Node, NodeType, Shown
from relgui.model.diagram import ItemKey

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

SHOWN: dict[Shown, str] = {
    "law": "&Law",
    "value": "&Value at the mission time",
    "description": "&Description",
    "component": "&Component",
    "tags": "&Tags: repair, test, spare, common cause",
}


def like_its_neighbour(view: "CanvasView", diagram: BlockDiagram, new: str) -> BlockDiagram:
    """The diagram with a block that was added beside the selection taking its law from there."""
    block = items_of(diagram)[new]
    if block.type != "block" or (model := neighbour_of(diagram, block, view.selection)) is None:
        return diagram
    law = view.scene.law_text(model.life) if model.life else ""
    view.workbench.notify(f"{block.name} has the law of {shortened(model.name)}: {law}.")
    block = with_laws_of(block, model, view.document.project.components)
    return map_items(diagram, lambda key, item: block if key == new else item)


def add_block_commands(view: "CanvasView") -> None:
    def add_block(text: str, compose: Callable[[Node], BlockDiagram]) -> None:
        block = Names(view.diagram).node("block")
        view.setFocus()
        if view.workbench.edit(text, lambda: (like_its_neighbour(view, compose(block), block.id), [block.id])):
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
    _add_site_commands(view)
    _add_show_commands(view)


def _add_site_commands(view: "CanvasView") -> None:
    def applies(kind: NodeType) -> bool:
        nodes = view.chosen(Node)
        return (len(nodes) == 1 or kind not in TERMINALS) and any(can_turn(node, kind) for node in nodes)

    def turn(kind: NodeType) -> None:
        ids = {node.id for node in view.chosen(Node) if can_turn(node, kind)}
        view.workbench.edit(f"Turn into {kind}", lambda: turned(view.diagram, ids, kind))

    for kind, title in SITE_TYPES.items():
        run, enabled = partial(turn, kind), partial(applies, kind)
        view.workbench.commands.add(
            f"blocks.turn_into_{kind}", title, run, place="Edit/change/Turn into", enabled=enabled
        )


def _add_show_commands(view: "CanvasView") -> None:
    commands = view.workbench.commands

    def toggle(key: Shown) -> None:
        shows = tuple(each for each in SHOWN if (each in view.diagram.shows) != (each == key))
        view.document.apply("Choose what blocks show", replace(view.diagram, shows=shows))

    def tick() -> None:
        for key in SHOWN:
            commands[f"blocks.show_{key}"].setChecked(key in getattr(view.document.diagram, "shows", ()))

    for key, title in SHOWN.items():
        commands.add(
            f"blocks.show_{key}",
            title,
            partial(toggle, key),
            place="View/canvas/Blocks show",
            checkable=True,
            enabled=lambda: view.editable and isinstance(view.diagram, BlockDiagram),
        )
    view.document.changed.connect(tick)
    tick()
