"""Expands common-cause groups into plain parts. docs/methods/common-cause.md has the rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any

from msgspec import structs

from relgui.core.expressions import Quantity, bracketed
from relgui.core.quantities import ANY
from relgui.kinds.checked import CheckedProject
from relgui.kinds.common_causes import Group, copies_of, groups_of
from relgui.laws.shares import hazard_share, probability_share, written_share
from relgui.logic.structure import Arc, LogicVertex, Structure, directed
from relgui.model.blocks import Node
from relgui.model.diagram import Diagram
from relgui.system.model import (
    Cause,
    Component,
    FailureKinds,
    Origin,
    ResolvedLaw,
    ResolvedTest,
    StandbyGroup,
    SystemModel,
)

MOST_COPIES_NAMED = 100
"""A set with more copies of one block names only the first and the last."""
_Units = list[tuple[Component | None, list[Component]]]
"""What takes a member's place: one unit, or one for each copy. Each is its own part, if any, and its sets."""


def with_common_causes(model: SystemModel, diagram: Diagram, project: CheckedProject) -> SystemModel:
    """The lowered `diagram` with each member as its own failures, in series with every set that holds it.

    The diagram is `counted`, and has no error among its `cause_problems`. A member need not be in the model.
    """
    if not diagram.causes:
        return model
    parts = {part.id: part for part in model.drawn_parts()}
    units: dict[str, _Units] = {}
    for group in groups_of(diagram):
        if any(member.id in parts for member in group.members):
            units |= _Splitter(group, parts, project, model).units()
    return _expanded(model, units, parts)


class _Splitter:
    def __init__(
        self, group: Group, parts: Mapping[str, Component], project: CheckedProject, model: SystemModel
    ) -> None:
        self._group, self._parts, self._project = group, parts, project
        self._shares = group.shares()
        self._present = [parts[member.id] for member in group.members if member.id in parts]
        self._in_branches = {part.id for part in self._present if part.id not in model.parts}

    def units(self) -> dict[str, _Units]:
        """By member. The copies of a block stay together under beta, since its one set takes them all."""
        members = self._group.members
        if self._group.written.beta is not None:
            names = [name for member in members for name in _copy_names(member)]
            sets = self._set(self._group.size, names, members)
            return {part.id: [(self._own(part), sets)] for part in self._present}
        owners = {name: member for member in members for name in _copy_names(member)}
        holding: dict[str, list[Component]] = {name: [] for name in owners}
        for size in range(len(owners), 1, -1):
            for chosen in combinations(owners, size):
                sets = self._set(size, chosen, [owners[name] for name in chosen])
                for name in chosen:
                    holding[name] += sets
        return {
            part.id: [(self._own(part, name), holding[name]) for name, member in owners.items() if member.id == part.id]
            for part in self._present
        }

    def _own(self, part: Component, copy: str | None = None) -> Component | None:
        life, test, cause = self._split(part, 1, (copy or part.id,), (part.id,))
        if not (cause.share.value or part.dormant or part.start_failure or (test and test.duration)):
            return None
        own = replace(part, life=life, test=test, cause=cause)
        if copy is None or copy == part.id:
            return own
        vertex = part.origin.vertex
        vertex = structs.replace(vertex, id=copy, label=vertex.name + copy.removeprefix(part.id), copies=1, need=None)
        return replace(own, origin=replace(part.origin, vertex=vertex), copies=1, need=1)

    def _set(self, size: int, names: Sequence[str], members: Sequence[Any]) -> list[Component]:
        """The part for a set, or nothing if its share is 0."""
        like, ids = self._present[0], tuple(dict.fromkeys(member.id for member in members))
        life, test, cause = self._split(like, size, tuple(names), ids)
        if not cause.share.value:
            return []
        if test is not None:
            firsts = {first for member in members for first in self._project.test(member.test).firsts}
            test = replace(test, firsts=tuple(sorted(firsts)), duration=0.0)
        key, labels = f"{cause.group}[{' '.join(names)}]", {member.id: member.name for member in members}
        shown = (labels.get(name) or _copy_label(name, labels) for name in names)
        vertex = Node(key, "block", f"{cause.group}[{', '.join(shown)}]")
        drawn = [place for id in ids if id in self._parts for place in self._parts[id].origin.ids]
        cause = replace(cause, key=None if self._in_branches.isdisjoint(ids) else key)
        dormant = None if life.written.kind == "fixed" else life
        return [
            Component(
                Origin(vertex, drawn),
                life,
                dormant=dormant,
                repair=like.repair,
                takes_crew=False,
                test=test,
                cause=cause,
            )
        ]

    def _split(
        self, part: Component, size: int, names: tuple[str, ...], ids: tuple[str, ...]
    ) -> tuple[ResolvedLaw, ResolvedTest | None, Cause]:
        """The share of a member that belongs to a set of this size."""
        group, whole, test, project = self._group, part.life, part.test, self._project
        assert whole is not None
        written: Quantity = self._shares[size]
        if test is not None and test.shares.detected and (beta := group.written.beta_detected) is not None:
            of_detected = bracketed(beta) if size > 1 else f"(1 - {bracketed(beta)})"
            detected = bracketed(test.written.detected or 0)
            weights = [project.scope.value(each) for each in (of_detected, written, written)]
            written = f"{detected}*{of_detected} + (1 - {detected})*{bracketed(written)}"
            kinds = [share * weight for share, weight in zip(test.shares, weights, strict=True)]
            if total := sum(kinds):
                test = replace(test, shares=FailureKinds(*(kind / total for kind in kinds)))
        share, by_probability = project.quantity(written, ANY), group.by_probability

        def life() -> ResolvedLaw:
            if by_probability:
                split = probability_share(whole.distribution, share.value, share.complement)
            else:
                split = hazard_share(whole.distribution, share.value)
            return ResolvedLaw(written_share(whole.written, written, by_probability), split)

        law = project.once(("share", whole, written, by_probability), life) if share.complement else whole
        return law, test, Cause(group.written.name, names, ids, size > 1, whole, share, by_probability)


def _copy_names(member: Any) -> list[str]:
    if (copies := copies_of(member)) > MOST_COPIES_NAMED:
        return [f"{member.id}#1", "…", f"{member.id}#{copies}"]
    return [member.id] if copies == 1 else [f"{member.id}#{number}" for number in range(1, copies + 1)]


def _copy_label(name: str, labels: Mapping[str, str]) -> str:
    id, sign, number = name.rpartition("#")
    return labels.get(id, id) + sign + number


def _expanded(model: SystemModel, units: Mapping[str, _Units], drawn: Mapping[str, Component]) -> SystemModel:
    parts: dict[str, Component] = {}
    for key, part in model.parts.items():
        if key in units:
            parts |= {each.id: each for own, sets in units[key] for each in (own, *sets) if each is not None}
        elif isinstance(part.inner, StandbyGroup):
            branches = tuple(_expanded(branch, units, drawn) for branch in part.inner.branches)
            parts[key] = replace(part, inner=replace(part.inner, branches=branches))
        else:
            parts[key] = part
    rows = {
        key: [[each.id for each in (own, *sets) if each is not None] for own, sets in units[key]]
        for key in model.parts
        if key in units
    }
    structure = with_rows(model.structure, rows, {key: drawn[key].need for key in rows})
    return replace(model, structure=structure, parts={key: parts[key] for key in structure.parts})


def with_rows(structure: Structure, rows: Mapping[str, list[list[str]]], needs: Mapping[str, int]) -> Structure:
    """The structure with rows of parts in series in place of each part in `rows`. Of several rows, `needs` must work.

    A vertex keeps its id and its inputs.
    """
    taken, vertices, arcs, exits = {vertex.id for vertex in structure.vertices}, list[LogicVertex](), list[Arc](), {}

    def added(after: str, parts: Sequence[str | None], need: int = 1) -> Iterator[str]:
        for part in parts:
            id = f"{after} {len(vertices)}"
            while id in taken:
                id += "'"
            taken.add(id)
            vertices.append(LogicVertex(id, part, need))
            yield id

    def row_end(start: str, parts: Sequence[str]) -> str:
        ids = [start, *added(start, parts)]
        arcs.extend(Arc(*pair) for pair in pairwise(ids))
        return ids[-1]

    for vertex in structure.vertices:
        if vertex.part is None or vertex.part not in rows:
            vertices.append(vertex)
        elif len(own := rows[vertex.part]) == 1:
            vertices.append(vertex._replace(part=own[0][0]))
            exits[vertex.id] = row_end(vertex.id, own[0][1:])
        else:
            vertices.append(vertex._replace(part=None))
            ends = [row_end(vertex.id, row) for row in own]
            (exits[vertex.id],) = added(vertex.id, [None], needs[vertex.part])
            arcs += [Arc(end, exits[vertex.id]) for end in ends]
    for arc in structure.arcs:
        if arc.source in exits or arc.target in exits:
            arcs += [Arc(exits.get(start, start), end) for start, end in directed([arc]) if start != end]
        else:
            arcs.append(arc)
    return structure._replace(vertices=tuple(vertices), arcs=tuple(arcs))
