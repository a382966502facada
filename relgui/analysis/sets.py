"""Minimal paths and cuts, and what they say about a block diagram. None of it needs laws."""

import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Literal, NamedTuple

from relgui.analysis.systems import raise_first_error
from relgui.blocks.sets.switching import switched_structure, without_switches
from relgui.blocks.structure import Structure, directed, reached
from relgui.model.display import probability_text
from relgui.model.problems import InputError
from relgui.model.project import BlockDiagram, ItemKey, Project, keyed
from relgui.model.quantities import Scope

if TYPE_CHECKING:
    from relgui.analysis.set_chances import PartChances
    from relgui.blocks.sets.family import Family

SetKind = Literal["paths", "cuts"]
_MEMBERS_PER_SET = 40
_FEWEST_MEMBERS = 200_000
"""A list of very long sets ends early, once it holds this many ids, or `_MEMBERS_PER_SET` for each set asked for."""
_MOST_TERMS_WRITTEN = 200
_LOG_OF_NOTHING = -1e4
_BY_ORDER = "No chance is given where spares make it depend on the order of the failures; such a set's rank is rough."
_ABOVE_ESTIMATE = "No chance is given where it is above the simulated estimate of the system's failure."
_SHORTS = "The sets are for open failures. A short circuit along any path also fails the system."


class MinimalSet(NamedTuple):
    """`probability` is that of all its parts working (a path) or having failed open (a cut), without repair.

    `withheld` says why there is none, although the laws are known.
    """

    ids: tuple[str, ...]
    probability: float | None
    withheld: str = ""


class SetList(NamedTuple):
    """`count` is exact however few `sets` are listed. `orders` counts the sets by size, unless that would take long."""

    kind: SetKind
    count: int  # type: ignore[assignment]
    sets: tuple[MinimalSet, ...]
    time: float | None
    orders: dict[int, int]
    note: str = ""
    system: tuple[float, float] | None = None
    """R and Q of the whole, for cuts."""

    def chance_text(self, each: MinimalSet) -> str:
        if each.probability is None:
            return "–"
        is_whole = self.system is not None and each.probability == self.system[1]
        return probability_text(each.probability, self.system[0] if self.system and is_whole else None)


class StructureFacts(NamedTuple):
    """`by_paths` and `by_cuts` are the structure function in its two minimal forms; None where too long to read."""

    path_count: int
    cut_count: int
    single_points: tuple[str, ...]
    irrelevant: tuple[str, ...]
    by_paths: str | None
    by_cuts: str | None


def sound_diagram(project: Project, name: str | None) -> BlockDiagram:
    """The block diagram, if its graph has no error."""
    from relgui.blocks.checks import graph_problems

    diagram = project.diagram(name)
    if not isinstance(diagram, BlockDiagram):
        raise InputError(f"Diagram '{diagram.name}' is a Markov graph, which has no paths or cuts.")
    raise_first_error(graph_problems(diagram))
    return diagram


def set_count(project: Project, name: str | None, kind: SetKind) -> int:
    return _family(switched_structure(sound_diagram(project, name), Scope.of(project)), kind).count


def minimal_sets(
    project: Project, name: str | None, kind: SetKind, limit: int = 1000, time: float | None = None
) -> SetList:
    """The most probable sets at a time (by default the mission time); the smallest while laws are missing."""
    from relgui.analysis.set_chances import part_chances

    diagram = sound_diagram(project, name)
    structure = switched_structure(diagram, Scope.of(project))
    return listed_sets(structure, kind, limit, part_chances(project, diagram, set(structure.parts), time))


def listed_sets(structure: Structure, kind: SetKind, limit: int, chances: "PartChances | None") -> SetList:
    family = _family(structure, kind)
    parts, ranked, members_left = family.parts, [], max(limit * _MEMBERS_PER_SET, _FEWEST_MEMBERS)
    known = [chances.values[part][kind == "cuts"] for part in parts] if chances else None
    scores = [math.log(chance) if chance > 0 else _LOG_OF_NOTHING for chance in known or [0.5] * len(parts)]
    for members in islice(family.best_first(scores), limit):
        product = math.prod(sorted(known[member] for member in members)) if known else 0.0
        ranked.append((-product, len(members), members))
        if (members_left := members_left - len(members)) < 0:
            break
    products = [(tuple(parts[member] for member in members), -loss) for loss, _, members in sorted(ranked)]
    if chances is None:
        return SetList(kind, family.count, tuple(MinimalSet(ids, None) for ids, _ in products), None, family.orders)
    system = chances.of_system() if kind == "cuts" else None
    unsure = set(chances.ordered if kind == "cuts" else chances.waiting)
    estimated = system is not None and chances.system.life().method().kind == "simulated"

    def judged(ids: tuple[str, ...], product: float) -> MinimalSet:
        if not unsure.isdisjoint(ids):
            return MinimalSet(ids, None, _BY_ORDER)
        if system is None or product <= system[1]:
            return MinimalSet(ids, product)
        # Unless the system is simulated, only rounding can put a cut above it.
        return MinimalSet(ids, None, _ABOVE_ESTIMATE) if estimated else MinimalSet(ids, system[1])

    sets = tuple(judged(ids, product) for ids, product in products)
    notes = [reason for reason in dict.fromkeys(each.withheld for each in sets) if reason]
    if chances.system.assembly.has_shorts:
        notes.append(_SHORTS)
    return SetList(kind, family.count, sets, chances.time, family.orders, " ".join(notes), system)


def single_points(project: Project, name: str | None) -> tuple[str, ...]:
    """The parts in which one failure fails the system: none with a copy or an inner block to spare."""
    from relgui.blocks.sets.single_points import SinglePoints

    return SinglePoints(project).of(sound_diagram(project, name))


def structure_facts(project: Project, name: str | None) -> StructureFacts:
    from relgui.blocks.compile import ordered_plan

    diagram = sound_diagram(project, name)
    structure, nodes = switched_structure(diagram, Scope.of(project)), {node.id: node for node in diagram.nodes}
    plan = ordered_plan(structure)
    used = set(plan.used_parts())
    irrelevant = tuple(part for part in plan.parts if part not in used)
    names = {part: _operand(nodes[part].name) for part in plan.parts}
    paths, cuts = _family(structure, "paths").count, _family(structure, "cuts").count
    by_paths, by_cuts = _function(structure, "paths", names), _function(structure, "cuts", names)
    return StructureFacts(paths, cuts, single_points(project, name), irrelevant, by_paths, by_cuts)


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
    structure, members = without_switches(diagram), set(ids)
    if kind == "paths":
        return items_on_paths(diagram, structure, set(structure.parts) - members)
    return frozenset(vertex.id for vertex in structure.vertices if (vertex.part or vertex.id) in members)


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
