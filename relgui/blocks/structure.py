"""The bare logic of a block diagram: what is linked to what, and which part each vertex depends on."""

from collections import defaultdict
from collections.abc import Container, Iterable
from typing import NamedTuple

from relgui.model.project import BlockDiagram, Node
from relgui.model.references import part_id


class Vertex(NamedTuple):
    """Reached when its `part` works (None: it cannot fail) and `need` of its inputs are reached.

    Vertices with the same `part` are one physical part; different parts fail independently.
    """

    id: str
    part: str | None = None
    need: int = 1


class Arc(NamedTuple):
    source: str
    target: str
    two_way: bool = False


class Structure(NamedTuple):
    """Hashable, and free of laws and positions, so that it can key a cache. A repeated arc counts once."""

    vertices: tuple[Vertex, ...]
    arcs: tuple[Arc, ...]
    source: str
    sink: str

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(vertex.part for vertex in self.vertices if vertex.part is not None))


def directed(arcs: Iterable[Arc]) -> list[tuple[str, str]]:
    """Each way that the arcs can be passed, once."""
    ways: dict[tuple[str, str], None] = {}
    for source, target, two_way in arcs:
        ways[source, target] = None
        if two_way:
            ways[target, source] = None
    return list(ways)


class Wiring(NamedTuple):
    """Each vertex's neighbours, without any link from a vertex to itself."""

    inputs: dict[str, list[str]]
    outputs: dict[str, list[str]]


def wiring_of(structure: Structure) -> Wiring:
    wiring = Wiring(defaultdict(list), defaultdict(list))
    inputs, outputs = wiring
    for source, target in directed(structure.arcs):
        if source != target:
            inputs[target].append(source)
            outputs[source].append(target)
    return wiring


def reached(structure: Structure, failed: Container[str] = (), wiring: Wiring | None = None) -> dict[str, None]:
    """The vertices that are reached while these parts have failed, in the order of reaching them."""
    outputs = (wiring or wiring_of(structure)).outputs
    lacking = {id: need for id, part, need in structure.vertices if part is None or part not in failed}
    lacking.pop(structure.source, None)
    order = [structure.source]
    for id in order:
        for target in outputs[id]:
            if target in lacking:
                lacking[target] -= 1
                if lacking[target] == 0:
                    order.append(target)
    return dict.fromkeys(order)


def is_blank(node: Node) -> bool:
    """Whether it is a block that does not say yet how it fails."""
    return node.type == "block" and node.life is None and node.same_as is None and node.diagram is None


def structure_of(diagram: BlockDiagram) -> Structure:
    """The diagram as drawn, which needs one source and one sink but no laws.

    Each block is one part, whatever its copies or sub-diagram, under its original's id. A switch counts as a voter.
    A voter or switch is a part if it has a life of its own.
    """
    nodes = {node.id: node for node in diagram.nodes}
    vertices = []
    for node in diagram.nodes:
        if node.type == "block":
            vertices.append(Vertex(node.id, part_id(node, nodes)))
        else:
            vertices.append(Vertex(node.id, node.id if node.life else None, node.need or 1))
    ends = {node.type: node.id for node in diagram.nodes}
    arcs = tuple(Arc(link.source, link.target, link.two_way) for link in diagram.links)
    return Structure(tuple(vertices), arcs, ends["source"], ends["sink"])
