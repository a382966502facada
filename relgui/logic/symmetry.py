"""The symmetries of a structure."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from relgui.logic.structure import Structure, directed


def wiring_pattern(structure: Structure, parts: Sequence[str]) -> Hashable:
    """Equal for structures that differ only in their ids. Parts are told by their places in `parts`."""
    number = {vertex.id: index for index, vertex in enumerate(structure.vertices)}
    places = {key: index for index, key in enumerate(parts)}
    return (
        tuple((None if part is None else places[part], need) for _, part, need in structure.vertices),
        frozenset((number[source], number[target]) for source, target in directed(structure.arcs)),
        number[structure.source],
        number[structure.sink],
    )


def exchangeable(structure: Structure) -> dict[str, Hashable]:
    """Parts with the same value can change places: they stand side by side, or in one unbranched row."""
    inputs, outputs, uses = defaultdict(set), defaultdict(set), defaultdict(list)
    for source, target in directed(structure.arcs):
        inputs[target].add(source)
        outputs[source].add(target)
    for vertex in structure.vertices:
        uses[vertex.part].append(vertex)
    plain = {vertex.id for vertex in structure.vertices if vertex.need == 1}
    before = {
        target: source
        for source, targets in outputs.items()
        for target in targets
        if len(targets) == 1 and inputs.get(target) == {source} and target in plain
    }
    rows: dict[str, str] = {}
    after = {source: target for target, source in before.items()}
    for first in after.keys() - before.keys():
        member: str | None = first
        while member is not None:
            rows[member], member = first, after.get(member)
    places: dict[str, Hashable] = {}
    for part, (vertex, *others) in uses.items():
        if part is not None:
            beside = frozenset(inputs[vertex.id]), frozenset(outputs[vertex.id]), vertex.need
            places[part] = (part,) if others else rows.get(vertex.id, beside)
    return places
