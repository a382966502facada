"""The part of a project that results depend on: all but where and how things are drawn, and the report."""

from msgspec.structs import replace

from relgui.model.diagram import Diagram, colour_of
from relgui.model.project import Project
from relgui.model.report import ReportPlan


class BareProject:
    """Follows a changing project. Its answer stays the same object while only the drawing changes."""

    def __init__(self) -> None:
        self._project = self._bare = Project()

    def of(self, project: Project) -> Project:
        if project is not self._project:
            known = {id(old): bare for old, bare in zip(self._project.diagrams, self._bare.diagrams, strict=True)}
            diagrams = tuple(known.get(id(diagram)) or _without_drawing(diagram) for diagram in project.diagrams)
            self._project = project
            if (bare := replace(project, diagrams=diagrams, report=ReportPlan())) != self._bare:
                self._bare = bare
        return self._bare


def _without_drawing(diagram: Diagram) -> Diagram:
    diagram = diagram.with_usual_texts()
    vertices = (vertex if vertex.at is None else replace(vertex, at=None) for vertex in diagram.vertices)
    plain = (replace(vertex, colour=None) if colour_of(vertex) else vertex for vertex in vertices)
    return replace(diagram.with_items(plain, (edge.straightened() for edge in diagram.edges)), notes=())
