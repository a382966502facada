"""Drawing, turning and re-attaching links."""

from collections.abc import Collection

from msgspec.structs import replace

from relgui.core.problems import InputError
from relgui.edits.items import map_items
from relgui.kinds.blocks.edits.composing import junction_at
from relgui.kinds.blocks.edits.draft import Draft
from relgui.model.blocks import GATES, TERMINALS, BlockDiagram, Link, Node
from relgui.model.diagram import EdgeKey, ItemKey, keyed


def add_link(diagram: BlockDiagram, source: str, target: str, *, two_way: bool = False) -> BlockDiagram:
    """Link two nodes. A link at the source or sink replaces one straight between the two, which would bypass it."""
    draft = Draft(diagram)
    ends = draft.nodes[source], draft.nodes[target]
    check_link(*ends, two_way=two_way)
    if target in draft.outputs(source) and (not two_way or source in draft.outputs(target)):
        raise InputError(f"{ends[0].title} is already linked to {ends[1].title}.")
    if {ends[0].type, ends[1].type} & {"source", "sink"}:
        draft = Draft(without_bypass(diagram))
    draft.connect(source, target, two_way=two_way)
    return draft.finished()


def check_link(source: Node, target: Node, *, two_way: bool = False) -> None:
    """Refuse a link that could never carry anything, or that the format does not allow."""
    if source.id == target.id:
        raise InputError("A node cannot be linked to itself.")
    if two_way:
        for gate in (node for node in (source, target) if node.type in GATES):
            raise InputError(f"The links of {gate.title} are one-way.")
    elif source.type == "sink" or target.type == "source":
        raise InputError("Links lead away from the source and towards the sink.")


def bypasses(diagram: BlockDiagram) -> list[EdgeKey]:
    """The links straight from the source to the sink, such as the one that a new diagram starts with."""
    types = {node.id: node.type for node in diagram.nodes if node.type in TERMINALS}
    direct = (link for link in diagram.links if types.get(link.source) == "source" and types.get(link.target) == "sink")
    return list(keyed(direct))


def without_bypass(diagram: BlockDiagram) -> BlockDiagram:
    direct = bypasses(diagram)
    return map_items(diagram, lambda key, item: None if key in direct else item) if direct else diagram


def set_two_way(diagram: BlockDiagram, keys: Collection[ItemKey], two_way: bool) -> BlockDiagram:
    """Make these links two-way or one-way.

    Where a link shares a block's port with one-way links, the way back is meant to join them and not to pass through
    the block. So a junction is put there, which is what turns a diagonal into a bridge.
    """
    chosen = {key: link for key, link in keyed(diagram.links).items() if key in keys and link.two_way != two_way}
    if not two_way:
        return map_items(diagram, lambda key, item: replace(item, two_way=False) if key in chosen else item)
    # The chosen links are set aside, so that they neither count as sharing a port nor move to a junction.
    diagram = map_items(diagram, lambda key, item: None if key in chosen else item)
    nodes = {node.id: node for node in diagram.nodes}
    for link in chosen.values():
        check_link(nodes[link.source], nodes[link.target], two_way=True)
        diagram, source = _two_way_end(diagram, link.source, inlet=False)
        diagram, target = _two_way_end(diagram, link.target, inlet=True)
        draft = Draft(diagram)
        if (source, target) == (link.source, link.target):
            draft.add_link(replace(link, two_way=True))
        else:
            draft.connect(source, target, two_way=True)
        diagram = draft.finished()
    return diagram


def _two_way_end(diagram: BlockDiagram, node_id: str, *, inlet: bool) -> tuple[BlockDiagram, str]:
    """Where a two-way link at a node's port belongs: at a junction if one-way links use the port, else at the node."""
    node = next(node for node in diagram.nodes if node.id == node_id)
    shared = any(not link.two_way and (link.target if inlet else link.source) == node_id for link in diagram.links)
    return junction_at(diagram, node_id, node, inlet=inlet) if shared else (diagram, node_id)


def reattach(diagram: BlockDiagram, key: EdgeKey, source: str, target: str) -> BlockDiagram:
    """Give a link other ends. It keeps its two ways, or its place in a switch's order."""
    links = keyed(diagram.links)
    draft = Draft(diagram)
    order = draft.nodes[target].order
    draft.remove_link(list(links).index(key))
    draft = Draft(add_link(draft.finished(), source, target, two_way=links[key].two_way))
    if target == key[1] and key[0] in order:
        draft.update(target, order=tuple(source if each == key[0] else each for each in order))
    return draft.finished()


def reverse(diagram: BlockDiagram, keys: Collection[ItemKey]) -> BlockDiagram:
    """Turn these links round."""
    draft = Draft(diagram)
    for number, (key, link) in enumerate(keyed(diagram.links).items()):
        if key in keys:
            check_link(draft.nodes[link.target], draft.nodes[link.source], two_way=link.two_way)
            draft.remove_link(number)
            draft.add_link(Link(link.target, link.source, link.two_way))
    return draft.finished()
