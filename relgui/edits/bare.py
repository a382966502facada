"""The part of a project that results depend on: everything but where things are drawn."""

from msgspec.structs import replace

from relgui.model.diagram import Diagram
from relgui.model.project import Project


class BareProject:
    """Follows a changing project. Its answer stays the same object while only the drawing changes."""

    def __init__(self) -> None:
        self._project = self._bare = Project()

    def of(self, project: Project) -> Project:
        if project is not self._project:
            known = {id(old): bare for old, bare in zip(self._project.diagrams, self._bare.diagrams, strict=True)}
            diagrams = tuple(known.get(id(diagram)) or _without_drawing(diagram) for diagram in project.diagrams)
            self._project = project
            if (bare := replace(project, diagrams=diagrams)) != self._bare:
                self._bare = bare
        return self._bare


def _without_drawing(diagram: Diagram) -> Diagram:
    vertices = (vertex if vertex.at is None else replace(vertex, at=None) for vertex in diagram.vertices)
    return replace(diagram.with_items(vertices, (edge.straightened() for edge in diagram.edges)), notes=())
