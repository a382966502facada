"""Minimal paths and cuts, and what they say about a diagram. None of it needs laws."""

import math
from collections import Counter
from itertools import islice
from typing import TYPE_CHECKING, Literal, NamedTuple

from relgui.analysis.set_chances import PartChances, part_chances
from relgui.analysis.systems import checked
from relgui.core.display import probability_text
from relgui.kinds.registry import kind_of
from relgui.logic.structure import Structure
from relgui.model.project import Project

if TYPE_CHECKING:
    from relgui.logic.sets.family import Family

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
    """`by_paths` and `by_cuts` are the structure function in its two minimal forms; None where too long to read.

    `dual` is the function with "and" and "or" exchanged, as a sum of products: its paths are the cuts.
    """

    path_count: int
    cut_count: int
    single_points: tuple[str, ...]
    irrelevant: tuple[str, ...]
    by_paths: str | None
    by_cuts: str | None
    dual: str | None


def logic_of(project: Project, name: str | None) -> Structure:
    """The structure whose parts are the members of the sets. An InputError says why there is none."""
    diagram = project.diagram(name)
    return kind_of(diagram).logic(diagram, checked(project))


def set_count(project: Project, name: str | None, kind: SetKind) -> int:
    return _family(logic_of(project, name), kind).count


def minimal_sets(
    project: Project, name: str | None, kind: SetKind, limit: int = 1000, time: float | None = None
) -> SetList:
    """The most probable sets at a time (by default the mission time); the smallest while laws are missing."""
    structure = logic_of(project, name)
    return listed_sets(structure, kind, limit, part_chances(project, name, set(structure.parts), time))


def listed_sets(structure: Structure, kind: SetKind, limit: int, chances: PartChances | None) -> SetList:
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
    if chances.system.traits.shorts:
        notes.append(_SHORTS)
    return SetList(kind, family.count, sets, chances.time, family.orders, " ".join(notes), system)


def single_points(project: Project, name: str | None) -> tuple[str, ...]:
    """The parts in which one failure fails the system: none with a copy or an inner block to spare."""
    diagram = project.diagram(name)
    return tuple(kind_of(diagram).single_failures(diagram, checked(project)))


def structure_facts(project: Project, name: str | None) -> StructureFacts:
    from relgui.logic.compile import ordered_plan

    structure = logic_of(project, name)
    plan = ordered_plan(structure)
    used = set(plan.used_parts())
    irrelevant = tuple(part for part in plan.parts if part not in used)
    counts = _family(structure, "paths").count, _family(structure, "cuts").count
    return StructureFacts(*counts, single_points(project, name), irrelevant, *structure_function(project, name))


def structure_function(project: Project, name: str | None) -> tuple[str | None, str | None, str | None]:
    """As text: by paths, by cuts, and its dual; None where too long to read. + means "or"."""
    structure = logic_of(project, name)
    names = {id: each if each.isidentifier() else f'"{each}"' for id, each in part_names(project, name).items()}

    def named(kind: SetKind) -> list[list[str]] | None:
        sets = all_sets(structure, kind, _MOST_TERMS_WRITTEN)
        return None if sets is None else [[names[id] for id in ids] for ids in sets]

    def products(sets: list[list[str]] | None) -> str | None:
        return None if sets is None else " + ".join(" · ".join(each) or "1" for each in sets) or "0"

    if (cuts := named("cuts")) is None:
        return products(named("paths")), None, None
    sums = " · ".join(f"({' + '.join(cut)})" if len(cut) > 1 else cut[0] for cut in cuts) or "1"
    return products(named("paths")), sums, products(cuts)


def part_names(project: Project, name: str | None) -> dict[str, str]:
    """By id. Parts that share a label have their ids beside it, as they are different variables."""
    parts = set(logic_of(project, name).parts)
    vertices = [vertex for vertex in project.diagram(name).vertices if vertex.id in parts]
    uses = Counter(vertex.name for vertex in vertices)
    return {vertex.id: vertex.name if uses[vertex.name] == 1 else vertex.name_with_id for vertex in vertices}


def all_sets(structure: Structure, kind: SetKind, most: int) -> list[tuple[str, ...]] | None:
    """Every minimal set, the smallest first; None if there are more than `most`, or they are too long to list."""
    if _family(structure, kind).count > most:
        return None
    found = listed_sets(structure, kind, most, None)
    return [each.ids for each in found.sets] if len(found.sets) == found.count else None


def _family(structure: Structure, kind: SetKind) -> "Family":
    from relgui.logic.sets.family import family_of

    return family_of(structure, kind)
