"""What to light on a tree for a set of events."""

from collections.abc import Collection

from relgui.kinds.tree.outline import TreeIndex
from relgui.model.diagram import ItemKey
from relgui.model.tree import NEGATING_GATES, Event, FaultTree


def holding(tree: FaultTree, failed: Collection[str]) -> set[str]:
    """The events and gates under the top that hold while just these events have happened."""
    found = set[str]()
    for item in tree.from_below():
        if isinstance(item, Event):
            holds = item.id in failed or bool(item.house)
        else:
            count = sum(id in found for id in item.inputs)
            holds = count == 1 if item.type == "xor" else (count >= item.threshold) != (item.type in NEGATING_GATES)
        if holds:
            found.add(item.id)
    return found


def lit_items(tree: FaultTree, ids: Collection[str], kind: str) -> frozenset[ItemKey]:
    """The events of a cut set, and the gates by which they lead to the top. For a path set, those that they stop."""
    index, members = TreeIndex(tree), set(ids)
    if kind == "paths":
        others = holding(tree, {event.id for event in tree.events if event.house is None} - members)
    else:
        others = index.items.keys() - holding(tree, members)
    others |= index.gates.keys() - index.above(members).keys()
    on_the_way = index.below([tree.top or ""], others)
    return frozenset(members | (on_the_way.keys() - others))
