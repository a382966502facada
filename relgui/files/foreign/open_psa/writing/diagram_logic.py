"""A block diagram as gates without loops."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from relgui.files.foreign.logic_drawing import Logic, LogicGate, at_least
from relgui.logic.structure import Structure, directed, reached


class SharedGates:
    """Makes each distinct gate once."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, tuple[Logic, ...]], LogicGate] = {}

    def at_least(self, need: int, inputs: Sequence[Logic | bool], name: str | None = None) -> Logic | bool:
        logic = at_least(need, inputs, name)
        return self._known.setdefault((logic.need, logic.inputs), logic) if isinstance(logic, LogicGate) else logic


def structure_function(structure: Structure, parts: Mapping[str, Logic | bool], gates: SharedGates) -> Logic | bool:
    """When the sink is reached, given the logic of each part.

    A loop is unrolled: each round over its nodes settles at least one more, so as many rounds as nodes settle all.
    """
    (inputs, loops), vertices = _loops(structure), {vertex.id: vertex for vertex in structure.vertices}
    logic: dict[str, Logic | bool] = {structure.source: True}
    for members in loops:
        for id in (id for _ in members for id in members):
            _, part, need = vertices[id]
            fed = gates.at_least(need, [logic.get(each, False) for each in inputs[id]], f"{id} input")
            logic[id] = gates.at_least(2, [fed, True if part is None else parts[part]], f"{id} output")
    return logic.get(structure.sink, False)


def gate_count(structure: Structure) -> int:
    """How many gates `structure_function` makes at most."""
    (inputs, loops), fallible = _loops(structure), {id for id, part, _ in structure.vertices if part is not None}
    return sum(len(members) * ((len(inputs[id]) > 1) + (id in fallible)) for members in loops for id in members)


def _loops(structure: Structure) -> tuple[dict[str, list[str]], list[list[str]]]:
    """The inputs of each node, and the nodes of each loop, from the source on. A node outside loops stands alone."""
    import networkx as nx

    order = {id: index for index, id in enumerate(reached(structure))}
    ways = [(a, b) for a, b in directed(structure.arcs) if a in order and b in order and b not in (a, structure.source)]
    inputs = defaultdict(list)
    for source, target in ways:
        inputs[target].append(source)
    loops = nx.condensation(nx.DiGraph(ways))
    members = (loops.nodes[loop]["members"] - {structure.source} for loop in nx.topological_sort(loops))
    return inputs, [sorted(each, key=order.__getitem__) for each in members]
