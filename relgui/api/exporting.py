"""Pictures, tables, reports and other programs' files."""

from collections.abc import Iterable, Mapping
from os import PathLike

from relgui.api.arguments import explained, measures_in, path_in, times_in
from relgui.api.projects import Model, project_in
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.report.export import NAMING_THE_FILE, Export
from relgui.report.model_file import ModelFile


@explained
def export(
    project: Model,
    path: str | PathLike[str],
    *,
    diagram: str | None = None,
    show: str | Iterable[str] | None = None,
    at: Quantity | Iterable[Quantity] | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    against: str | None = None,
    plot: str | None = None,
    size: int | tuple[int, int] | None = None,
    log_x: bool = False,
    log_y: bool = False,
    summary: bool = False,
    decimal_comma: bool = False,
    steps: bool = False,
    formulas: bool = False,
    uncertainty: bool = False,
    sections: str | Iterable[str] | None = None,
    model_file: str | PathLike[str] | None = None,
) -> list[str]:
    """The warnings and notes from writing the file that `relgui export` would. Pictures and reports load Qt.

    Args:
        project, diagram, show, at, parameters, against, uncertainty: As for `solve`.
        path: Its ending says what to write: a picture, a table, a report or another program's file.
        plot: The measure to plot, in place of the drawing.
        size: A picture's width, or (width, height), in pixels.
        log_x, log_y: Whether a plot's axes are logarithmic.
        summary: Whether a table holds every single figure, in place of curves.
        decimal_comma: Whether a table has decimal commas, with semicolons between its cells.
        steps, formulas: Whether a report has these.
        sections: The names of a report's sections, or "all", in place of those that the project has chosen.
        model_file: The .rel file that the project came from, which a report then identifies by its SHA-256.

    Raises:
        InputError: An option does not suit the kind of file, the diagram is faulty, or the file cannot be written.

    >>> relgui.export(relgui.block("Fan", relgui.exponential(0.001)), "fan.png", plot="reliability")
    []
    """
    given, project, path, file = project, project_in(project, parameters), path_in(path), None
    if path.suffix.lower() in NAMING_THE_FILE:
        file = ModelFile.of(project_in(given), None if model_file is None else path_in(model_file), parameters or {})
    job = Export(
        project, path, diagram, measures_in(show), times_in(project, at), against, plot, _sides(size),
        log_x, log_y, summary, decimal_comma, steps, formulas, uncertainty, measures_in(sections), file,
    )  # fmt: skip
    job.run()
    return [*job.warnings, *job.notes]


def _sides(size: object) -> tuple[int, int | None] | None:
    match size:
        case None:
            return None
        case int(width):
            return width, None
        case int(width), int(height):
            return width, height
    raise InputError(f"The size is a width, or a pair of width and height, in whole pixels, not {size!r}.")
