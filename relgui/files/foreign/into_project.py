"""Adds imported diagrams to a project that already exists."""

from msgspec.structs import replace

from relgui.core.problems import InputError
from relgui.core.units import TIME_UNIT_NAMES
from relgui.edits.projects import free_diagram_name, rename_parameter, with_diagram
from relgui.files.foreign.reading import Reading, free_parameter_name
from relgui.kinds.blocks.edits.adding import new_project
from relgui.model.project import Project


def added_to(project: Project, imported: Project, reading: Reading) -> Project:
    """Names that are taken give way. The blank diagram of a new project is replaced."""
    if imported.time_unit != project.time_unit and any(each.mission_time for each in imported.diagrams):
        units = [TIME_UNIT_NAMES[each.time_unit] for each in (imported, project)]
        raise InputError(f"it counts time in {units[0]}, and the project in {units[1]}. Import it as a new project.")
    for name in [name for name in imported.parameters if name in project.parameters]:
        free = free_parameter_name(name, {*project.parameters, *imported.parameters})
        imported = rename_parameter(imported, name, free)
        reading.note(f"The project has a parameter '{name}', so the imported one is named '{free}'.")
    if project.diagrams == new_project().diagrams:
        project = replace(project, diagrams=())
    for diagram in imported.diagrams:
        project = with_diagram(project, replace(diagram, name=free_diagram_name(project, diagram.name)))
    reading.findings.diagram = project.diagrams[-len(imported.diagrams)].name
    project = replace(project, uncertainty=project.uncertainty | imported.uncertainty)
    return replace(project, parameters=project.parameters | imported.parameters)
