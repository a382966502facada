"""What is wrong, or has no effect, in switches, repair and the use of other diagrams."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from relgui.blocks.branches import BranchError, Branches, find_branches, has_spares, places_of
from relgui.blocks.structure import reached, structure_of
from relgui.model.problems import Problem, shortened, suggestion
from relgui.model.project import BlockDiagram, Diagram, MarkovGraph, Node, Project, title_of
from relgui.model.references import fails_as_one

MOST_NESTING = 50
"""Sub-diagrams and switches inside one another, counted together."""
_SWITCH_SETTINGS = ("life", "success", "delay", "keep_age")


@dataclass
class _Summary:
    """What the users of a diagram must know about it."""

    problems: list[Problem] = field(default_factory=list)
    depth: int = 0
    shorts: bool = False
    repairs: bool = False

    @property
    def error(self) -> Problem | None:
        return next((problem for problem in self.problems if problem.severity == "error"), None)


def spare_problems(project: Project, diagram: BlockDiagram) -> list[Problem]:
    """For a diagram whose graph is sound. An error in a diagram that it uses is an error of the block that uses it."""
    diagrams = {other.name: other for other in project.diagrams} | {diagram.name: diagram}
    summaries: dict[str, _Summary] = {}
    trail = {diagram.name: _users(diagram)}
    first_user = None
    while trail:
        name = next(reversed(trail))
        user = next((user for user in trail[name] if user.diagram in diagrams and user.diagram not in summaries), None)
        if user is None or user.diagram is None:
            del trail[name]
            summaries[name] = _summary(project, diagrams[name], summaries, is_used=bool(trail))
            continue
        first_user = user.id if len(trail) == 1 else first_user
        if user.diagram in trail:
            circle = shortened(" → ".join([*list(trail)[list(trail).index(user.diagram) :], user.diagram]), 200)
            message = f"Diagram '{user.diagram}' contains itself ({circle}), by way of block '{user.name}'."
            return [Problem("error", message, diagram.name, first_user)]
        if len(trail) > MOST_NESTING:
            return [Problem("error", _too_deep(diagram), diagram.name, first_user)]
        trail[user.diagram] = _users(diagrams[user.diagram])
    return summaries[diagram.name].problems


def _users(diagram: Diagram) -> Iterator[Node]:
    return (node for node in (diagram.nodes if isinstance(diagram, BlockDiagram) else ()) if node.diagram is not None)


def _too_deep(diagram: Diagram) -> str:
    return (
        f"Diagram '{diagram.name}' nests sub-diagrams and switches more than {MOST_NESTING} deep, which is the limit."
    )


def _summary(project: Project, diagram: Diagram, summaries: dict[str, _Summary], is_used: bool) -> _Summary:
    from relgui.blocks.checks import own_problems

    if isinstance(diagram, MarkovGraph):
        from relgui.markov.checks import markov_problems

        if diagram.time == "discrete":
            return _Summary([Problem("error", "A block cannot stand for a Markov graph in discrete time.")])
        return _Summary(markov_problems(project, diagram))
    if is_used and (own := _Summary(own_problems(project, diagram))).error:
        return own
    return _Checker(project, diagram, summaries).check()


class _Checker:
    def __init__(self, project: Project, diagram: BlockDiagram, summaries: dict[str, _Summary]) -> None:
        self.project, self.diagram, self.summaries = project, diagram, summaries
        self.summary = _Summary()

    def check(self) -> _Summary:
        gates = [node for node in self.diagram.nodes if node.type == "switch" or node.simplex]
        self._check_inputs(gates)
        found: dict[str, Branches] = {}
        if gates and not self.summary.error:
            found = self._branches()
        places = places_of(found)
        depths: dict[str | None, int] = {None: 0}
        for gate in reversed(found):
            depths[gate] = 1 + depths[places[gate][0] if gate in places else None]
        self.summary.depth = max(depths.values())
        spared = self._spared(found)
        for node in self.diagram.nodes:
            if node.diagram is not None:
                self._check_use(node, depths[places[node.id][0] if node.id in places else None])
            if node.short_share is not None:
                self.summary.shorts = True
                if node.id in places:
                    self._add("error", node, "in a branch of a switch or simplex voter, it cannot have a short share.")
            if node.dormant is not None and node.id not in spared and not self.summary.error:
                self._add("warning", node, "its dormant law has no effect, as it is not in a branch that waits.")
        self._check_crews()
        self._check_short_paths()
        if self.summary.depth > MOST_NESTING and not self.summary.error:
            self.summary.problems.append(Problem("error", _too_deep(self.diagram), self.diagram.name))
        return self.summary

    def _add(self, severity: Literal["error", "warning"], node: Node, cause: str) -> None:
        self.summary.problems.append(Problem(severity, f"{title_of(node)}: {cause}", self.diagram.name, node.id))

    def _check_inputs(self, gates: list[Node]) -> None:
        inputs: dict[str, dict[str, None]] = defaultdict(dict)
        for link in self.diagram.links if gates else ():
            inputs[link.target][link.source] = None
        for gate in gates:
            linked = inputs[gate.id]
            if gate.simplex:
                if (gate.need, len(linked)) != (2, 3):
                    self._add("error", gate, f"simplex is for 2 of 3, but it needs {gate.need or 1} of {len(linked)}.")
            elif strangers := [id for id in gate.order if id not in linked]:
                hint = suggestion(strangers[0], linked, list_all=True)
                self._add("error", gate, f"its order lists '{shortened(strangers[0])}', which is not an input.{hint}")
            elif missing := [id for id in linked if id not in set(gate.order)]:
                self._add("error", gate, f"its order leaves out the input '{missing[0]}'.")
            elif len(gate.order) > len(linked):
                twice = next(id for id in gate.order if gate.order.count(id) > 1)
                self._add("error", gate, f"its order lists '{twice}' twice.")
            elif linked and not has_spares(gate):
                settings = any(getattr(gate, name) not in (None, False) for name in _SWITCH_SETTINGS)
                self._add(
                    "warning", gate, "it has no spare" + (", so its settings have no effect." if settings else ".")
                )

    def _branches(self) -> dict[str, Branches]:
        """Nothing if they are at fault."""
        structure, nodes = structure_of(self.diagram), {node.id: node for node in self.diagram.nodes}
        try:
            found = find_branches(self.diagram, structure)
        except BranchError as error:
            self.summary.problems.append(Problem("error", str(error), self.diagram.name, error.item))
            return {}
        places = places_of(found)
        for id, part, _ in structure.vertices:
            if part is not None and places.get(id) != places.get(part):
                gate, end = places.get(id) or places[part]
                cause = f"the part '{nodes[part].name}' is drawn both in the branch that ends at '{nodes[end].name}'"
                self._add("error", nodes[gate], f"{cause} and outside it. A branch shares no part.")
        return found

    def _spared(self, found: dict[str, Branches]) -> set[str]:
        """The nodes that may wait. In a diagram that others use, any may."""
        name = self.diagram.name
        if any(user.diagram == name for other in self.project.diagrams for user in _users(other)):
            return {node.id for node in self.diagram.nodes}
        nodes, spared = {node.id: node for node in self.diagram.nodes} if found else {}, set[str]()
        for gate, branches in found.items():
            for index, members in enumerate(branches.members.values()):
                returns = any(nodes[id].repair is not None or nodes[id].diagram is not None for id in members)
                if returns or nodes[gate].simplex or index >= (nodes[gate].need or 1):
                    spared.update(members)
        return spared

    def _check_use(self, node: Node, depth: int) -> None:
        name = node.diagram or ""
        used = self.summaries.get(name)
        if used is None:
            hint = suggestion(name, (other.name for other in self.project.diagrams))
            self._add("error", node, f"it stands for a diagram '{shortened(name)}', which the project lacks.{hint}")
        elif used.error:
            self._add("error", node, f"in diagram '{name}': {used.error.message}")
        else:
            self.summary.depth = max(self.summary.depth, depth + 1 + used.depth)
            self.summary.shorts |= used.shorts
            self.summary.repairs |= used.repairs
            if used.shorts and (depth or node.repair is not None) and node.short_share is None:
                role = "be in a branch of a switch or simplex voter" if depth else "be repaired as a whole"
                self._add("error", node, f"diagram '{name}' has blocks that fail short, so it cannot {role}.")
            if used.repairs and fails_as_one(node):
                cause = "with a repair law, dormant law or short share of its own it fails as one unit"
                self._add("warning", node, f"{cause}, so the repair laws inside '{name}' are not used.")
            elif used.repairs and self.diagram.crews is not None:
                self._add("warning", node, f"repairs inside '{name}' use that diagram's crews, not this one's.")

    def _check_short_paths(self) -> None:
        """A voter that passed a short circuit on could end it by failing, and the system would work again."""
        voters = [node for node in self.diagram.nodes if node.type == "voter" and node.life and not node.simplex]
        if not (voters and self.summary.shorts) or self.summary.error:
            return
        structure = structure_of(self.diagram)
        sound = {
            node.id
            for node in self.diagram.nodes
            if node.type == "block" and node.short_share is None
            if not (node.diagram is not None and self.summaries[node.diagram].shorts)
        }
        shorted = reached(structure, sound)
        for voter in voters if structure.sink in shorted else ():
            if voter.id in shorted:
                cause = "short circuits can pass through it, so it cannot have a life of its own."
                self._add("error", voter, f"{cause} Draw that life as a block after it.")

    def _check_crews(self) -> None:
        diagram, problems = self.diagram, self.summary.problems
        repairs = any(node.repair is not None for node in diagram.nodes)
        self.summary.repairs |= repairs
        if diagram.crews is not None and diagram.crews < 1:
            message = f"Diagram '{diagram.name}': crews must be 1 or more, but is {diagram.crews}."
            problems.append(Problem("error", message, diagram.name))
        elif diagram.crews is not None and not repairs:
            message = f"Diagram '{diagram.name}': its crews have no effect, as no block has a repair law."
            problems.append(Problem("warning", message, diagram.name))
        ranked = next((node for node in diagram.nodes if node.priority and diagram.crews is None), None)
        if ranked is not None:
            self._add("warning", ranked, "its priority has no effect, as the diagram's crews are not limited.")
        for node in diagram.nodes if diagram.crews is not None else ():
            if node.priority and node.repair is None and node.same_as is None:
                self._add("warning", node, "its priority has no effect, as it has no repair law.")
