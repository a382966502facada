"""A project and its diagrams. The field names and their order are those of the .rel file."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Annotated, Literal, TypeAlias, TypeVar

from msgspec import Meta, Struct, field

from relgui.model.problems import InputError, suggestion

Quantity: TypeAlias = int | float | str
"""A number, or an expression as it was typed."""
Coordinate: TypeAlias = Annotated[float, Meta(ge=-1e9, le=1e9)]
Point: TypeAlias = tuple[Coordinate, Coordinate]
Name: TypeAlias = Annotated[str, Meta(min_length=1)]
TimeUnit: TypeAlias = Literal["s", "min", "h", "d", "wk", "mo", "yr"]
NodeType: TypeAlias = Literal["source", "sink", "junction", "block", "voter", "switch"]
LawValue: TypeAlias = "Quantity | tuple[Quantity, ...] | tuple[Law, ...]"
EdgeKey: TypeAlias = tuple[str, str, int]
"""Names a link or transition: its two ends, and how many with the same ends come before it."""
ItemKey: TypeAlias = str | EdgeKey
"""Names anything on the canvas: the id of a node, state or note, or an edge's key."""


class Law:
    """A life or repair law as written: `Law("weibull", shape=2, scale="eta")`. `relgui.laws.table` gives it meaning."""

    # Not a dataclass, so that msgspec leaves its open set of keys to the table of laws.
    __slots__ = ("items", "kind")

    def __init__(self, kind: str, /, **values: LawValue) -> None:
        self.kind = kind
        self.items: tuple[tuple[str, LawValue], ...] = tuple(
            (key, tuple(value) if isinstance(value, list) else value) for key, value in values.items()
        )

    @property
    def values(self) -> dict[str, LawValue]:
        return dict(self.items)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Law) or self.kind != other.kind:
            return False
        return self.items == other.items or self.values == other.values

    def __hash__(self) -> int:
        return hash((self.kind, frozenset(self.items)))

    def __reduce__(self) -> tuple[Callable[..., "Law"], tuple[object, ...]]:
        # Every job carries the project, and pickle's own way with slots takes three times as long.
        return _law_of, (self.kind, self.items)

    def __repr__(self) -> str:
        return f"Law({self.kind!r}{''.join(f', {key}={value!r}' for key, value in self.items)})"


def _law_of(kind: str, items: tuple[tuple[str, LawValue], ...]) -> Law:
    law = Law(kind)
    law.items = items
    return law


class Record(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, repr_omit_defaults=True):
    """Immutable, mappings included: an edit makes a new value with `msgspec.structs.replace`."""


class Node(Record, frozen=True):
    """A node of a block diagram, centred on `at`. `NODE_KEYS` says which fields each type uses."""

    id: Name
    type: NodeType
    label: str | None = None
    at: Point | None = None
    life: Law | None = None
    same_as: str | None = None
    diagram: str | None = None
    copies: int = 1
    need: int | None = None
    dormant: Law | None = None
    repair: Law | None = None
    priority: int = 0
    short_share: Quantity | None = None
    cost: Quantity | None = None
    simplex: bool = False
    order: tuple[str, ...] = ()
    success: Quantity | None = None
    delay: Quantity | None = None
    keep_age: bool = False

    @property
    def name(self) -> str:
        return self.label or self.id


_COMMON_KEYS = ("id", "type", "label", "at")
NODE_KEYS: dict[NodeType, tuple[str, ...]] = {
    "source": _COMMON_KEYS,
    "sink": _COMMON_KEYS,
    "junction": _COMMON_KEYS,
    "block": (
        *_COMMON_KEYS,
        *("life", "same_as", "diagram", "copies", "need", "dormant", "repair", "priority", "short_share", "cost"),
    ),
    "voter": (*_COMMON_KEYS, "life", "need", "simplex"),
    "switch": (*_COMMON_KEYS, "life", "need", "order", "success", "delay", "keep_age"),
}
TERMINALS = ("source", "sink")
GATES = ("voter", "switch")
"""The nodes that tell their inputs apart. To any other node, one reached input is as good as several."""
FALLIBLE = ("block", *GATES)
"""The nodes that can have a life."""
MOST_COPIES = 10**9
LAW_FIELDS = ("life", "dormant", "repair")


class Link(Record, frozen=True):
    """A link of a block diagram. It is routed automatically unless it has `bends`."""

    source: str = field(name="from")
    target: str = field(name="to")
    two_way: bool = False
    bends: tuple[Point, ...] = ()


class Note(Record, frozen=True):
    """Text on the canvas, with its top left corner on `at`. Its id differs from every node's or state's."""

    id: Name
    text: str
    at: Point = (0.0, 0.0)
    width: Annotated[float, Meta(gt=0, le=1e6)] = 320.0


class State(Record, frozen=True):
    id: Name
    label: str | None = None
    at: Point | None = None
    up: bool = True
    initial: Quantity = 0
    rewards: dict[str, Quantity] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.label or self.id


class Transition(Record, frozen=True):
    """An arrow of a Markov graph. `bend` is how far its middle lies to the left of a straight line."""

    source: str = field(name="from")
    target: str = field(name="to")
    rate: Quantity | None = None
    probability: Quantity | None = None
    bend: Coordinate | None = None


class BlockDiagram(Record, frozen=True, tag_field="kind", tag="blocks"):
    """`simulate` asks for simulation even where another method applies, as for a diagram too dense to solve."""

    name: Name
    mission_time: Quantity | None = None
    crews: int | None = None
    simulate: bool = False
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    notes: tuple[Note, ...] = ()


class MarkovGraph(Record, frozen=True, tag_field="kind", tag="markov"):
    name: Name
    time: Literal["continuous", "discrete"] = "continuous"
    mission_time: Quantity | None = None
    states: tuple[State, ...] = ()
    transitions: tuple[Transition, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def weight_key(self) -> Literal["rate", "probability"]:
        """The field of a transition that this kind of time uses."""
        return "probability" if self.time == "discrete" else "rate"


Diagram: TypeAlias = BlockDiagram | MarkovGraph


class Project(Record, frozen=True):
    title: str = ""
    time_unit: TimeUnit = "h"
    parameters: dict[str, Quantity] = field(default_factory=dict)
    diagrams: tuple[Diagram, ...] = ()

    def diagram(self, name: str | None = None) -> Diagram:
        """The diagram of that name, or the first."""
        if not self.diagrams:
            raise InputError("The project has no diagram.")
        for diagram in self.diagrams:
            if name in (None, diagram.name):
                return diagram
        names = [diagram.name for diagram in self.diagrams]
        raise InputError(f"The project has no diagram '{name}'.{suggestion(name or '', names, list_all=True)}")


def vertices(diagram: Diagram) -> tuple[Node, ...] | tuple[State, ...]:
    return diagram.nodes if isinstance(diagram, BlockDiagram) else diagram.states


def edges(diagram: Diagram) -> tuple[Link, ...] | tuple[Transition, ...]:
    return diagram.links if isinstance(diagram, BlockDiagram) else diagram.transitions


Edge = TypeVar("Edge", bound=Link | Transition)


def keyed(some_edges: Iterable[Edge]) -> dict[EdgeKey, Edge]:
    """Links or transitions by their keys, in order."""
    repeats: Counter[EdgeKey] = Counter()
    result: dict[EdgeKey, Edge] = {}
    for edge in some_edges:
        key = (edge.source, edge.target, 0)
        if key in result:
            repeats[key] += 1
            key = (edge.source, edge.target, repeats[key])
        result[key] = edge
    return result


def title_of(vertex: Node | State) -> str:
    """How a message names a node or state: Block 'Pump'. The id is added where a label hides it."""
    kind = vertex.type.capitalize() if isinstance(vertex, Node) else "State"
    return f"{kind} '{vertex.name}'" + (f" ({vertex.id})" if vertex.name != vertex.id else "")


def reward_names(graph: MarkovGraph) -> list[str]:
    return list(dict.fromkeys(name for state in graph.states for name in state.rewards))
