"""What dropping a node, or the end of a new link, on a part of a block diagram means."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from msgspec.structs import replace

from relgui.drawing.geometry import GRID, position
from relgui.edits.arranging import move_items
from relgui.edits.naming import Names
from relgui.kinds.blocks.edits.adding import add_node
from relgui.kinds.blocks.edits.composing import add_bridge, add_in_parallel, add_in_series, add_input, insert_on_links
from relgui.kinds.blocks.edits.deleting import delete_items
from relgui.kinds.blocks.edits.linking import add_link
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.diagram import EdgeKey, ItemKey, Point


class Drop(NamedTuple):
    """Where a node goes: `keys` are links, blocks, a voter or switch, or the two links that a bridge joins."""

    way: Literal["loose", "series", "parallel", "input", "bridge"] = "loose"
    keys: tuple[ItemKey, ...] = ()
    side: int = 1
    replaced: tuple[EdgeKey, ...] = ()
    """The links across two branches that a bridge takes the place of."""


def dropped(diagram: BlockDiagram, drop: Drop, node: Node) -> BlockDiagram:
    """The diagram with `node` in its place. It may be a new node, or one of the diagram that has no links yet."""
    diagram = replace(diagram, nodes=tuple(other for other in diagram.nodes if other.id != node.id))
    match drop.way:
        case "series":
            return add_in_series(diagram, drop.keys, node)
        case "parallel":
            return add_in_parallel(diagram, drop.keys, node, side=drop.side)
        case "input":
            return add_input(diagram, str(drop.keys[0]), node)
        case "bridge":
            return add_bridge(delete_items(diagram, drop.replaced), drop.keys[0], drop.keys[1], node)
    return add_node(diagram, node)


def link_to_wire(
    diagram: BlockDiagram, node_id: str, wire: Sequence[EdgeKey], at: Point, *, inwards: bool, two_way: bool
) -> tuple[BlockDiagram, str]:
    """Link a node to a new junction on a wire, or with `inwards` from it. Returns the junction's id too."""
    junction = Names(diagram).node("junction", at)
    loose = not any(node_id in (link.source, link.target) for link in diagram.links)
    diagram = insert_on_links(diagram, wire, junction)
    across = {node.id: position(node)[0] for node in diagram.nodes}
    if two_way and loose and abs(offset := across[junction.id] - across[node_id]) <= 3 * GRID:
        diagram = move_items(diagram, [node_id], (offset, 0))
    ends = (junction.id, node_id) if inwards else (node_id, junction.id)
    return add_link(diagram, *ends, two_way=two_way), junction.id
