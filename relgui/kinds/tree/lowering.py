"""From a fault tree to logic over components. Each basic event is one."""

from dataclasses import replace

from relgui.core.quantities import PROBABILITY
from relgui.kinds.cause_sets import logic_with_causes, with_common_causes
from relgui.kinds.checked import CheckedProject, raise_first_error
from relgui.kinds.parts import lowered_part
from relgui.kinds.tree.checks import gate_problems
from relgui.kinds.tree.structure import structure_of
from relgui.logic.structure import Structure
from relgui.model.tree import Event, FaultTree
from relgui.system.model import Component, Origin, SystemModel


def lowered(tree: FaultTree, project: CheckedProject) -> SystemModel:
    structure, events = structure_of(tree), {event.id: event for event in tree.events}
    parts = {id: _component(events[id], project) for id in structure.parts}
    return with_common_causes(SystemModel(structure, parts, tree.name, simulate=tree.simulate), tree, project)


def lowered_without_laws(tree: FaultTree, project: CheckedProject) -> SystemModel:
    """A tree that has common causes or uses other diagrams does need its laws."""
    raise_first_error(gate_problems(tree))
    if tree.causes or any(tree.uses()):
        raise_first_error(project.problems(tree))
        return lowered(tree, project)
    structure, events = structure_of(tree), {event.id: event for event in tree.events}
    parts = {id: Component(Origin(events[id], [id])) for id in structure.parts}
    return SystemModel(structure, parts, tree.name, simulate=tree.simulate)


def _component(event: Event, project: CheckedProject) -> Component:
    part = lowered_part(event, Origin(event, [event.id]), project)
    return replace(part, short=project.quantity(0, PROBABILITY), hides_shorts=True) if part.has_shorts else part


def logic_of_sets(tree: FaultTree, project: CheckedProject) -> Structure:
    raise_first_error(gate_problems(tree))
    return logic_with_causes(structure_of(tree), tree, project)
