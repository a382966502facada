"""Edits of an item's properties that must keep other properties in step."""

from collections.abc import Collection
from typing import Any, Literal, TypeAlias

from msgspec.structs import replace

from relgui.edits.items import map_items
from relgui.edits.laws import with_law
from relgui.model.blocks import BlockDiagram, Count, Node
from relgui.model.diagram import ItemKey

Readiness: TypeAlias = Literal["cold", "warm", "hot"]


def readiness_of(node: Node) -> Readiness:
    return "cold" if node.dormant is None else "hot" if node.dormant == node.life else "warm"


def with_copies(node: Node, copies: Count) -> Node:
    return replace(node, copies=copies, need=None if copies == 1 else node.need)


def repeat_part(diagram: BlockDiagram, keys: Collection[ItemKey], original: str) -> BlockDiagram:
    """Make these blocks further places of the part `original`. They give up their own laws."""
    chosen = set(keys) - {original}

    def repeated(key: ItemKey, item: Any) -> Any:
        if key in chosen or getattr(item, "same_as", None) in chosen:
            return Node(item.id, "block", item.label, item.at, same_as=original)
        return item

    return map_items(diagram, repeated)


def own_part(node: Node, original: Node | None) -> Node:
    """A block of its own, like the part that it repeated."""
    return replace(original or node, id=node.id, label=node.label, at=node.at, same_as=None)


def standing_for(node: Node, diagram: str) -> Node:
    """Its life is then that of the diagram."""
    return replace(with_law(node, "life", None), diagram=diagram, same_as=None)


def inputs_in_order(diagram: BlockDiagram, gate: Node) -> tuple[str, ...]:
    """The nodes that are linked into a voter or switch: first those in its order, then the others."""
    linked = dict.fromkeys(link.source for link in diagram.links if link.target == gate.id)
    return tuple(dict.fromkeys([*(id for id in gate.order if id in linked), *linked]))
