"""Draws a fault tree as a block diagram. Its house events are taken as they are set."""

from msgspec.structs import replace

from relgui.files.conversions.alike import part_keys, settings
from relgui.files.foreign.logic_drawing import Logic, LogicGate, at_least, diagram_of, uses_in
from relgui.files.foreign.recursion import Calls, recurse
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.tree import NEGATING_GATES, Event, FaultTree


def success_of(tree: FaultTree) -> Logic | bool:
    """The logic that works while the top of a sound tree does not hold.

    An event that would have to occur for that is a gate without inputs, which is named after the negation above it.
    """
    items, known = {item.id: item for item in tree.vertices}, dict[tuple[str, bool], Logic | bool]()

    def unless(id: str, value: bool, negation: str | None) -> Calls[Logic | bool]:
        item = items[id]
        if isinstance(item, Event):
            return item.house != value if item.house is not None else id if value else LogicGate(0, (), negation)
        if item.type == "xor":
            return LogicGate(0, (), id)
        if (id, value) not in known:
            inner, cause, inputs = *((not value, id) if item.type in NEGATING_GATES else (value, negation)), []
            for each in item.inputs:
                inputs.append((yield unless(each, inner, cause)))
            known[id, value] = at_least(len(inputs) - item.threshold + 1 if inner else item.threshold, inputs, id)
        return known[id, value]

    return recurse(unless(tree.top or "", True, None))


def negating_gate(success: Logic) -> str | None:
    """The id of a gate that keeps this logic from being drawn."""
    return next((each.name for each in uses_in(success) if isinstance(each, LogicGate) and not each.inputs), None)


def drawn_tree(tree: FaultTree, success: Logic) -> BlockDiagram:
    """The diagram of this logic, without positions, with the tree's laws, texts and settings."""
    events, gates = {each.id: each for each in tree.events if each.house is None}, {g.id: g for g in tree.gates}
    drawn = diagram_of(tree.name, success, dict.fromkeys(events))

    def filled(node: Node) -> Node:
        if node.same_as is not None:
            return replace(node, label=events[node.same_as].name)
        if node.type == "block":
            return replace(node, **part_keys(events[node.id]))
        if (gate := gates.get(node.id)) and node.type == "voter":
            return replace(node, label=gate.label, description=gate.description, source=gate.source)
        return replace(node, label=gate.label) if gate and node.type == "junction" else node

    # A member of a group counts in its factors, even where it has no effect of its own.
    ids = {node.id for node in drawn.nodes}
    loose = [Node(id, "block") for cause in tree.causes for id in cause.members if id not in ids]
    return replace(drawn, nodes=tuple(map(filled, (*drawn.nodes, *loose))), **settings(tree))
