"""From a diagram to its system, by way of its problems."""

from collections.abc import Callable

from relgui.core.collector import without_collection
from relgui.core.deferred import Deferred
from relgui.core.problems import Problem
from relgui.core.recent import RecentCache
from relgui.kinds.checked import CheckedProject
from relgui.kinds.registry import kind_of
from relgui.model.project import Project
from relgui.system.model import ChainModel, SystemModel
from relgui.system.system import System

_SYSTEMS: dict[type, Callable[..., System]] = {
    SystemModel: Deferred("solvers.component_system:ComponentSystem"),
    ChainModel: Deferred("solvers.chain_system:ChainSystem"),
}
checked = RecentCache[Project, CheckedProject](lambda project: CheckedProject(project, kind_of), 4)
"""The last few projects are kept, with all that has been solved in them."""


@without_collection()
def find_problems(project: Project, name: str | None = None) -> list[Problem]:
    """What stops a diagram's solution or looks wrong, errors first."""
    return checked(project).problems(project.diagram(name))


@without_collection()
def open_system(project: Project, name: str | None = None) -> System:
    """The system of a diagram; an InputError if it has errors."""
    diagram, known = project.diagram(name), checked(project)

    def opened() -> System:
        model = known.model(diagram)
        return _SYSTEMS[type(model)](project, diagram, model, known.scope)

    return known.once(("system", diagram.name), opened)
