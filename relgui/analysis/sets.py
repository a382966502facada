"""Minimal paths and cuts, and what they say about a block diagram. None of it needs laws."""

import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from relgui.analysis.systems import find_problems, open_system, raise_first_error
from relgui.analysis.times import mission_time
from relgui.blocks.structure import Structure, directed, is_blank, reached, structure_of
from relgui.laws.table import build_life
from relgui.model.problems import InputError
from relgui.model.project import BlockDiagram, ItemKey, Project, keyed

if TYPE_CHECKING:
    from relgui.blocks.sets.family import Family

SetKind = Literal["paths", "cuts"]
_MEMBERS_PER_SET = 40
_FEWEST_MEMBERS = 200_000
"""A list of very long sets ends early, once it holds this many ids, or `_MEMBERS_PER_SET` for each set asked for."""
_MOST_TERMS_WRITTEN = 200
_LOG_OF_NOTHING = -1e4


class MinimalSet(NamedTuple):
    """`probability` is that of all its blocks working (a path) or having failed (a cut), without repair."""

    ids: tuple[str, ...]
    probability: float | None


class SetList(NamedTuple):
    """`count` is exact however few `sets` are listed. `orders` counts the sets by size, unless that would take long."""

    kind: SetKind
    count: int  # type: ignore[assignment]
    sets: tuple[MinimalSet, ...]
    time: float | None
    orders: dict[int, int]
    note: str = ""


class StructureFacts(NamedTuple):
    """`by_paths` and `by_cuts` are the structure function in its two minimal forms; None where too long to read."""

    path_count: int
    cut_count: int
    single_points: tuple[str, ...]
    irrelevant: tuple[str, ...]
    by_paths: str | None
    by_cuts: str | None


class PartChances(NamedTuple):
    """R and Q of each drawn part."""

    time: float
    values: Mapping[str, tuple[float, float]]
    note: str


def sound_diagram(project: Project, name: str | None) -> BlockDiagram:
    """The block diagram, if its graph has no error."""
    from relgui.blocks.checks import graph_problems

    diagram = project.diagram(name)
    if not isinstance(diagram, BlockDiagram):
        raise InputError(f"Diagram '{diagram.name}' is a Markov graph, which has no paths or cuts.")
    raise_first_error(graph_problems(diagram))
    return diagram


def set_count(project: Project, name: str | None, kind: SetKind) -> int:
    return _family(structure_of(sound_diagram(project, name)), kind).count


def minimal_sets(
    project: Project, name: str | None, kind: SetKind, limit: int = 1000, time: float | None = None
) -> SetList:
    """The most probable sets at a time (by default the mission time); the smallest while laws are missing."""
    diagram = sound_diagram(project, name)
    return listed_sets(structure_of(diagram), kind, limit, part_chances(project, diagram, time))


def listed_sets(structure: Structure, kind: SetKind, limit: int, chances: PartChances | None) -> SetList:
    family = _family(structure, kind)
    parts, sets, members_left = family.parts, [], max(limit * _MEMBERS_PER_SET, _FEWEST_MEMBERS)
    known = [chances.values[part][kind == "cuts"] for part in parts] if chances else None
    scores = [math.log(chance) if chance > 0 else _LOG_OF_NOTHING for chance in known or [0.5] * len(parts)]
    for members in islice(family.best_first(scores), limit):
        probability = math.prod(sorted(known[member] for member in members)) if known else None
        sets.append((-(probability or 0.0), len(members), members, probability))
        if (members_left := members_left - len(members)) < 0:
            break
    listed = tuple(MinimalSet(tuple(parts[member] for member in row[2]), row[3]) for row in sorted(sets))
    time, note = (chances.time, chances.note) if chances else (None, "")
    return SetList(kind, family.count, listed, time, family.orders, note)


def part_chances(project: Project, diagram: BlockDiagram, time: float | None) -> PartChances | None:
    """None while the diagram cannot be solved."""
    if any(problem.severity == "error" for problem in find_problems(project, diagram.name)):
        return None
    system = open_system(project, diagram.name)
    time = mission_time(system) if time is None else time
    values, note = {node.id: (1.0, 0.0) for node in diagram.nodes if is_blank(node)} | system.item_values(time), ""
    for gate in (node for node in diagram.nodes if node.type == "switch" or node.simplex):
        note = "Spares count here as if they ran from time 0 behind a switch-over that always works."
        if gate.life is not None:
            values[gate.id] = build_life(gate.life, system.scope).chances_at(time)
    return PartChances(time, values, note) if values.keys() >= set(structure_of(diagram).parts) else None


def structure_facts(project: Project, name: str | None) -> StructureFacts:
    from relgui.blocks.compile import ordered_plan

    diagram = sound_diagram(project, name)
    structure, nodes = structure_of(diagram), {node.id: node for node in diagram.nodes}
    plan = ordered_plan(structure)
    critical = plan.birnbaum(np.ones((len(plan.parts), 1)), np.zeros((len(plan.parts), 1)))[:, 0] > 0
    vital = [nodes[part] for part, is_critical in zip(plan.parts, critical, strict=True) if is_critical]
    # A block with copies to spare is a cut on its own, but no single failure stops it.
    single_points = tuple(node.id for node in vital if node.type != "block" or node.need in (None, node.copies))
    used = set(plan.used_parts())
    irrelevant = tuple(part for part in plan.parts if part not in used)
    names = {part: _operand(nodes[part].name) for part in plan.parts}
    paths, cuts = _family(structure, "paths").count, _family(structure, "cuts").count
    by_paths, by_cuts = _function(structure, "paths", names), _function(structure, "cuts", names)
    return StructureFacts(paths, cuts, single_points, irrelevant, by_paths, by_cuts)


def _operand(name: str) -> str:
    return name if name.isidentifier() else f'"{name}"'


def _function(structure: Structure, kind: SetKind, names: Mapping[str, str]) -> str | None:
    """A sum of the paths' products, or a product of the cuts' sums, where + means "or"."""
    if _family(structure, kind).count > _MOST_TERMS_WRITTEN:
        return None
    found = listed_sets(structure, kind, _MOST_TERMS_WRITTEN, None)
    sets = [[names[id] for id in each.ids] for each in found.sets]
    if len(sets) < found.count:
        return None
    if kind == "paths":
        return " + ".join(" · ".join(path) or "1" for path in sets)
    return " · ".join(f"({' + '.join(cut)})" if len(cut) > 1 else cut[0] for cut in sets) or "1"


def _family(structure: Structure, kind: SetKind) -> "Family":
    from relgui.blocks.sets.family import family_of

    return family_of(structure, kind)


def lit_items(diagram: BlockDiagram, ids: Collection[str], kind: SetKind) -> frozenset[ItemKey]:
    """What to light on the canvas for a set: each place where its parts are drawn, and for a path its links too."""
    structure, members = structure_of(diagram), set(ids)
    if kind == "paths":
        return items_on_paths(diagram, structure, set(structure.parts) - members)
    return frozenset(vertex.id for vertex in structure.vertices if vertex.part in members)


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
