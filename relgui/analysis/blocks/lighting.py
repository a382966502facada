"""What to light on the canvas for a minimal set."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable

from relgui.analysis.set_chances import SetKind
from relgui.kinds.blocks.switching import without_switches
from relgui.kinds.common_causes import drawn_ids
from relgui.logic.structure import Structure, directed, reached
from relgui.model.blocks import BlockDiagram
from relgui.model.diagram import ItemKey, keyed


def lit_items(diagram: BlockDiagram, ids: Collection[str], kind: SetKind) -> frozenset[ItemKey]:
    """What to light on the canvas for a set: each place where its parts are drawn, and for a path its links too.

    A part inside a sub-diagram lights the block that stands for it, and a common-cause set in a cut its members.
    """
    structure, drawn = without_switches(diagram), {node.id for node in diagram.nodes}
    members = {id if id in drawn else outermost(id, drawn) for id in drawn_ids(diagram, ids, with_sets=kind == "cuts")}
    if kind == "paths":
        return items_on_paths(diagram, structure, set(structure.parts) - members)
    return frozenset(vertex.id for vertex in structure.vertices if (vertex.part or vertex.id) in members)


def outermost(path: str, drawn: Container[str]) -> str:
    return next((path[:end] for end, sign in enumerate(path) if sign == "/" and path[:end] in drawn), path)


def items_on_paths(diagram: BlockDiagram, structure: Structure, failed: Container[str]) -> frozenset[ItemKey]:
    """The nodes and links that lead from the source to the sink while these parts have failed."""
    live = reached(structure, failed)
    if structure.sink not in live:
        return frozenset()
    inputs: dict[str, set[str]] = defaultdict(set)
    outputs: dict[str, set[str]] = defaultdict(set)
    for start, end in directed(structure.arcs):
        if start in live and end in live and start not in (end, structure.sink) and end != structure.source:
            inputs[end].add(start)
            outputs[start].add(end)
    _trim_dead_ends((id for id in live if id not in (structure.source, structure.sink)), inputs, outputs)
    kept, leading = {structure.sink}, [structure.sink]
    for id in leading:
        leading += inputs[id] - kept
        kept |= inputs[id]
    links = (
        key
        for key, link in keyed(diagram.links).items()
        if link.source in kept
        and link.target in kept
        and (link.target in outputs[link.source] or (link.two_way and link.source in outputs[link.target]))
    )
    return frozenset((*kept, *links))


def _trim_dead_ends(ids: Iterable[str], inputs: dict[str, set[str]], outputs: dict[str, set[str]]) -> None:
    """A node that leads only back to where it is entered from is on no path."""
    waiting = list(ids)
    while waiting:
        id = waiting.pop()
        if len(inputs[id]) == 1 and outputs[id] == inputs[id]:
            (neighbour,) = inputs.pop(id)
            del outputs[id]
            inputs[neighbour].discard(id)
            outputs[neighbour].discard(id)
            waiting.append(neighbour)
