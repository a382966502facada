"""The chances of the parts, from which those of the minimal sets follow."""

from collections.abc import Collection, Mapping, Set
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from relgui.analysis.block_system import BlockSystem
from relgui.analysis.systems import find_problems, open_system
from relgui.analysis.times import mission_time
from relgui.blocks.assembly import Group
from relgui.blocks.repair.choice import Processes
from relgui.blocks.structure import is_blank
from relgui.model.problems import InputError
from relgui.model.project import BlockDiagram, Project


class PartChances(NamedTuple):
    """`values` holds each part's chances of working, and of having failed open.

    A path with a part in `waiting`, or a cut with one in `ordered`, has a chance that depends on the order of failures.
    Their values only rank the sets.
    """

    time: float
    values: Mapping[str, tuple[float, float]]
    waiting: Collection[str]
    ordered: Collection[str]
    system: BlockSystem

    def of_system(self) -> tuple[float, float]:
        """R and Q; no bound at all where they are refused."""
        with suppress(InputError):
            return self.system.life().chances_at(self.time)
        return 0.0, 1.0


def part_chances(project: Project, diagram: BlockDiagram, parts: Set[str], time: float | None) -> PartChances | None:
    """None while the diagram cannot be solved."""
    if any(problem.severity == "error" for problem in find_problems(project, diagram.name)):
        return None
    system = open_system(project, diagram.name)
    assert isinstance(system, BlockSystem)
    time = mission_time(system) if time is None else time
    drawn, processes = system.item_values(time), Processes(repair=False)
    idle = {node.id for node in diagram.nodes if is_blank(node) or node.type == "switch"}
    values, waiting, ordered = dict.fromkeys(idle, (1.0, 0.0)) | drawn, set[str](), set[str]()
    if not values.keys() >= parts:
        return None
    for key, part in system.assembly.parts.items():
        if part.has_shorts:
            modes = processes.of_assembly(part.alone()).at(np.array([time])).value
            values[key] = float(modes.working[0]), float(modes.open[0])
        if not isinstance(group := part.inner, Group):
            continue
        _add_gates(group, time, values, waiting)
        members = [id for id in part.ids if id in parts]
        if _is_one_cut(group, parts) and group.life.method().kind != "simulated":
            # The whole group has failed just when all its members have.
            for index, id in enumerate(id for id in members if id not in idle):
                values[id] = values[id][0], 1.0 if index else drawn[key][1]
        else:
            ordered.update(id for id in members if id != key or not group.node.simplex)
    return PartChances(time, values, waiting, ordered, system)


def _add_gates(group: Group, time: float, values: dict[str, tuple[float, float]], waiting: set[str]) -> None:
    """Give each switch and simplex voter in it its own chances, and collect the parts that may wait."""
    up, down = (1.0, 0.0) if group.own_life is None else group.own_life.chances_at(time)
    met, missed = group.success
    values[group.node.id] = up * met, down + up * missed
    for index, branch in enumerate(group.branches):
        for part in branch.parts.values():
            if group.node.simplex or index >= group.need:
                waiting.update(part.ids)
            if isinstance(part.inner, Group):
                _add_gates(part.inner, time, values, waiting)
    if not group.node.simplex:
        waiting.add(group.node.id)


def _is_one_cut(group: Group, parts: Collection[str]) -> bool:
    """Whether it is single blocks that take over from each other without fail."""
    if group.need > 1 or group.node.id in parts or any(len(branch.parts) != 1 for branch in group.branches):
        return False
    inners = (part.inner for branch in group.branches for part in branch.parts.values())
    return all(_is_one_cut(inner, parts) for inner in inners if isinstance(inner, Group))
