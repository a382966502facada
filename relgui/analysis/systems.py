"""From a diagram to its system, by way of its problems."""

from relgui.analysis.system import System
from relgui.model.collector import without_collection
from relgui.model.display import number_text
from relgui.model.expressions import check_parameter_name
from relgui.model.problems import InputError, Problem
from relgui.model.project import BlockDiagram, Diagram, Project
from relgui.model.quantities import TIME, Scope, time_domain
from relgui.model.typed import sentence

MOST_SYSTEMS_KEPT = 4
_recent: list[System] = []
_last_checked: list[tuple[Project, Diagram, list[Problem]]] = []


@without_collection()
def find_problems(project: Project, name: str | None = None) -> list[Problem]:
    """What stops a diagram's solution or looks wrong, errors first."""
    diagram = project.diagram(name)
    for checked_project, checked_diagram, problems in _last_checked:
        if checked_project is project and checked_diagram is diagram:
            return list(problems)
    problems = [*_diagram_problems(project, diagram), *_setting_problems(project, diagram)]
    problems.sort(key=lambda problem: problem.severity)
    _last_checked[:] = [(project, diagram, problems)]
    return list(problems)


def raise_first_error(problems: list[Problem]) -> None:
    errors = [problem for problem in problems if problem.severity == "error"]
    if errors:
        more = f" ({len(errors) - 1} more to mend after this one.)" if len(errors) > 1 else ""
        raise InputError(errors[0].message + more)


@without_collection()
def open_system(project: Project, name: str | None = None) -> System:
    """The system of a diagram; an InputError if it has errors. The last few are kept with what they have solved."""
    diagram = project.diagram(name)
    for system in _recent:
        if system.diagram.name == diagram.name and system.project == project:
            return system
    raise_first_error(find_problems(project, diagram.name))
    if isinstance(diagram, BlockDiagram):
        from relgui.analysis.block_system import BlockSystem

        system = BlockSystem(project, diagram)
    else:
        from relgui.analysis.markov_system import MarkovSystem

        system = MarkovSystem(project, diagram)
    _recent[:] = [system, *_recent[: MOST_SYSTEMS_KEPT - 1]]
    return system


def _diagram_problems(project: Project, diagram: Diagram) -> list[Problem]:
    # Imported by kind, so that solving one kind does not pay for loading the other's libraries.
    if isinstance(diagram, BlockDiagram):
        from relgui.blocks.checks import block_problems

        return block_problems(project, diagram)
    from relgui.markov.checks import markov_problems

    return markov_problems(project, diagram)


def _setting_problems(project: Project, diagram: Diagram) -> list[Problem]:
    """A broken parameter is only a warning here: where a diagram uses it, that use is the error."""
    scope, problems = Scope.of(project), []
    for name in project.parameters:
        try:
            check_parameter_name(name)
            scope.decimal(name)
        except InputError as error:
            problems.append(Problem("warning", sentence(error)))
    if diagram.mission_time is not None:
        try:
            time = scope.value(diagram.mission_time, time_domain(diagram))
            if time_domain(diagram) is not TIME and scope.dimension(diagram.mission_time).power:
                cause = f"a step has no length, so its mission time is taken as {number_text(time)} steps."
                problems.append(Problem("warning", f"Diagram '{diagram.name}': {cause}", diagram.name))
        except InputError as error:
            problems.append(Problem("error", f"Diagram '{diagram.name}': mission time: {error}", diagram.name))
    return problems
