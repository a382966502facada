"""A drawn diagram as a structure of parts. Each standby group and each use of another diagram is one part."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from relgui.blocks.branches import Branches, Place, find_branches, places_of
from relgui.blocks.copies import Copies
from relgui.blocks.plan import Plan
from relgui.blocks.plan_life import PlanLife
from relgui.blocks.shared_life import SharedLife
from relgui.blocks.structure import Arc, Structure, Vertex, directed, is_blank, structure_of
from relgui.laws.life import Life
from relgui.laws.table import build_life
from relgui.model.project import BlockDiagram, Law, MarkovGraph, Node, Project
from relgui.model.quantities import PRECISE, PROBABILITY, TIME, Scope
from relgui.model.references import fails_as_one

ASKED_FOR = "as asked"


class NotCoveredError(Exception):
    """A method does not apply, so another must be tried. The message says why, in a few words."""


@contextmanager
def explained(circumstance: str) -> Iterator[None]:
    """Say in a NotCoveredError what called for the method, unless that has been said."""
    try:
        yield
    except NotCoveredError as error:
        raise NotCoveredError(str(error) if ", and " in str(error) else f"{circumstance}, and {error}") from None


class Library:
    """What the parts of one project share: each law and each diagram is worked out once. It expects no errors."""

    def __init__(self, project: Project, scope: Scope) -> None:
        self.scope = scope
        self.diagrams = {diagram.name: diagram for diagram in project.diagrams}
        self.group_lives: dict[Hashable, Life] = {}
        self._laws: dict[Law, Life] = {}
        self._assemblies: dict[str, Assembly] = {}
        self._lives: dict[str, Life] = {}

    def law(self, law: Law) -> Life:
        life = self._laws.get(law)
        if life is None:
            life = self._laws[law] = build_life(law, self.scope)
        return life

    def contents(self, name: str) -> "Assembly | MarkovGraph":
        diagram = self.diagrams[name]
        if isinstance(diagram, MarkovGraph):
            return diagram
        if name not in self._assemblies:
            self._assemblies[name] = assemble(self, diagram)
        return self._assemblies[name]

    def diagram_life(self, name: str) -> Life:
        if name not in self._lives:
            inner = self.contents(name)
            if isinstance(inner, MarkovGraph):
                from relgui.laws.phase_type import PhaseType
                from relgui.markov.graphs import chain_of

                self._lives[name] = SharedLife(PhaseType(chain_of(inner, self.scope)))
            elif inner.diagram.simulate:
                from relgui.blocks.simulation.lives import SimulatedLife

                self._lives[name] = SimulatedLife(inner, ASKED_FOR)
            else:
                self._lives[name] = SharedLife(inner.life)
        return self._lives[name]


@dataclass(eq=False, slots=True)
class Part:
    """A block with its copies, a voter's own life, or a whole group. `ids` are the drawn nodes that belong to it."""

    library: Library
    node: Node
    ids: list[str]
    inner: "Assembly | Group | MarkovGraph | None" = None

    @property
    def need(self) -> int:
        """How many of its copies must work."""
        return (self.node.need or self.node.copies) if self.node.type == "block" else 1

    @property
    def unit_life(self) -> Life:
        """The life of one copy, without repair."""
        if isinstance(self.inner, Group):
            return self.inner.life
        if self.node.diagram is not None:
            return self.library.diagram_life(self.node.diagram)
        assert self.node.life is not None
        return self.library.law(self.node.life)

    @property
    def life(self) -> Life:
        return self.unit_life if self.node.copies == 1 else Copies(self.unit_life, self.node.copies, self.need)

    @property
    def dormant(self) -> Life | None:
        return None if self.node.dormant is None else self.library.law(self.node.dormant)

    @property
    def repair(self) -> Life | None:
        return None if self.node.repair is None else self.library.law(self.node.repair)

    @property
    def shares(self) -> tuple[float, float]:
        """The shares of its failures that are open, and short."""
        share = self.library.scope.decimal(self.node.short_share or 0, PROBABILITY)
        return float(PRECISE.subtract(1, share)), float(share)

    @property
    def is_unit(self) -> bool:
        """Whether each copy fails, waits and is repaired as a whole, whatever may be inside it."""
        return self.inner is None or fails_as_one(self.node)

    @property
    def has_shorts(self) -> bool:
        return self.node.short_share is not None or (isinstance(self.inner, Assembly) and self.inner.has_shorts)

    @property
    def repairable(self) -> bool:
        """Whether it, or anything in it, comes up again after going down."""
        if self.is_unit or self.inner is None:
            return self.node.repair is not None
        if isinstance(self.inner, MarkovGraph):
            up = {state.id: state.up for state in self.inner.states}
            return any(up[arrow.target] and not up[arrow.source] for arrow in self.inner.transitions)
        return self.inner.repairable

    @property
    def crew_users(self) -> list["Part"]:
        """The blocks in it that the crews of its own diagram repair."""
        if isinstance(self.inner, Group):
            return [user for branch in self.inner.branches for user in branch.crew_users]
        return [self] if self.node.repair is not None else []

    def alone(self) -> "Assembly":
        """An assembly of just this part, with a crew for every repair."""
        row = (Vertex("source"), Vertex("part", self.node.id), Vertex("sink"))
        structure = Structure(row, (Arc("source", "part"), Arc("part", "sink")), "source", "sink")
        return Assembly(BlockDiagram(self.node.name), structure, {self.node.id: self})


@dataclass(eq=False)
class Group:
    """A switch or simplex voter with its branches, in their order of use."""

    library: Library
    node: Node
    branches: tuple["Assembly", ...]

    @property
    def need(self) -> int:
        return self.node.need or 1

    @property
    def own_life(self) -> Life | None:
        return None if self.node.life is None else self.library.law(self.node.life)

    @property
    def success(self) -> tuple[float, float]:
        """The chances that a live switch does its job on demand, and that it does not."""
        chance = self.library.scope.decimal(1 if self.node.success is None else self.node.success, PROBABILITY)
        return float(chance), float(PRECISE.subtract(1, chance))

    @property
    def delay(self) -> float:
        return self.library.scope.value(self.node.delay or 0, TIME)

    @cached_property
    def repairable(self) -> bool:
        return self.delay > 0 or any(branch.repairable for branch in self.branches)

    @cached_property
    def life(self) -> Life:
        from relgui.blocks.likeness import group_likeness
        from relgui.blocks.standby.choice import group_life

        known, likeness = self.library.group_lives, group_likeness(self)
        if likeness not in known:
            known[likeness] = group_life(self)
        return known[likeness]


@dataclass(eq=False)
class Assembly:
    """A whole diagram or one branch. `parts` are keyed as in `structure`: by the id of a block or gate."""

    diagram: BlockDiagram
    structure: Structure
    parts: dict[str, Part]

    @cached_property
    def plan(self) -> Plan:
        # Not above: it loads networkx, which the window has no use for.
        from relgui.blocks.compile import compile_structure

        return compile_structure(self.structure)

    @cached_property
    def lives(self) -> dict[str, Life]:
        """Each part's life without repair, whichever way it fails."""
        return {key: part.life for key, part in self.parts.items()}

    @cached_property
    def life(self) -> Life:
        if self.has_shorts:
            from relgui.blocks.open_short import OpenShortLife

            return OpenShortLife(self)
        return PlanLife(self.plan, self.lives)

    @cached_property
    def has_shorts(self) -> bool:
        return any(part.has_shorts for part in self.parts.values())

    @cached_property
    def repairable(self) -> bool:
        return any(part.repairable for part in self.parts.values())

    @cached_property
    def crew_users(self) -> list[Part]:
        """Its repairable blocks, in the order in which crews serve them."""
        users = [user for part in self.parts.values() for user in part.crew_users]
        order = {node.id: index for index, node in enumerate(self.diagram.nodes)} if users else {}
        return sorted(users, key=lambda user: (user.node.priority, order[user.node.id]))

    @cached_property
    def crews(self) -> int | None:
        """Of a whole diagram: the limit on repairs under way, or None where no repair ever waits."""
        crews = self.diagram.crews
        return crews if crews is not None and crews < sum(user.node.copies for user in self.crew_users) else None

    def nested(self) -> list["Assembly"]:
        """Itself, and every branch and block diagram inside it, once each."""
        found, seen = [self], {self}
        for assembly in found:
            for inner in (part.inner for part in assembly.parts.values() if part.inner is not None):
                for child in inner.branches if isinstance(inner, Group) else [inner]:
                    if isinstance(child, Assembly) and child not in seen:
                        seen.add(child)
                        found.append(child)
        return found


def assemble(library: Library, diagram: BlockDiagram) -> Assembly:
    nodes, drawn = {node.id: node for node in diagram.nodes}, structure_of(diagram)
    if blank := {node.id for node in diagram.nodes if is_blank(node)}:
        # Such a block lies on no path, or it would be an error.
        drawn = drawn._replace(
            vertices=tuple(Vertex(each.id) if each.part in blank else each for each in drawn.vertices)
        )
    found = find_branches(diagram, drawn)
    groups: dict[str, Part] = {}

    def assembly_of(structure: Structure) -> Assembly:
        parts: dict[str, Part] = {}
        for id, key, _ in structure.vertices:
            if key in parts:
                parts[key].ids.append(id)
            elif key in groups:
                parts[key] = groups[key]
            elif key is not None:
                name = nodes[key].diagram
                parts[key] = Part(library, nodes[key], [id], None if name is None else library.contents(name))
        return Assembly(diagram, structure, parts)

    if not found and all(node.type != "switch" for node in diagram.nodes):
        return assembly_of(drawn)
    levels = _levels(drawn, found, nodes)
    for gate, branches in found.items():
        group = Group(library, nodes[gate], tuple(assembly_of(levels[gate, end]) for end in branches.members))
        ids = [gate, *(id for members in branches.members.values() for id in members)]
        groups[gate] = Part(library, nodes[gate], ids, group)
    return assembly_of(levels[None])


def _levels(drawn: Structure, found: dict[str, Branches], nodes: dict[str, Node]) -> dict[Place | None, Structure]:
    """The structure of each branch, and under None of the whole, with the groups inside it drawn as blocks."""
    places = places_of(found)
    vertices: dict[Place | None, list[Vertex]] = defaultdict(list)
    arcs: dict[Place | None, list[Arc]] = defaultdict(list)
    for vertex in drawn.vertices:
        if vertex.id in found:
            vertex = Vertex(vertex.id, vertex.id)
            arcs[places.get(vertex.id)].append(Arc(found[vertex.id].fork, vertex.id))
        elif nodes[vertex.id].type == "switch":
            vertex = vertex._replace(part=None)
        vertices[places.get(vertex.id)].append(vertex)
    for arc in drawn.arcs:
        level = places.get(arc.source) == places.get(arc.target)
        for way in [arc] if level else [Arc(*way) for way in directed([arc])]:
            place = places.get(way.target)
            if way.target not in found and (level or (place and way.source == found[place[0]].fork)):
                arcs[place].append(way)
    levels: dict[Place | None, Structure] = {None: drawn._replace(vertices=(*vertices[None],), arcs=(*arcs[None],))}
    for gate, (fork, members) in found.items():
        for end in members:
            inside = (Vertex(fork), *vertices[gate, end], Vertex(gate))
            levels[gate, end] = Structure(inside, (*arcs[gate, end], Arc(end, gate)), fork, gate)
    return levels
