"""Pictures, tables, reports and other programs' files."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from relgui.api.arguments import measures_in, times_in, with_parameters
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.model.project import Project
from relgui.report.export import Export


def export(
    project: Project,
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
) -> list[str]:
    """Write the file that `relgui export` would, and return its warnings and notes. Pictures and reports load Qt."""
    project = with_parameters(project, parameters)
    job = Export(
        project, Path(path), diagram, measures_in(show), times_in(project, at), against, plot, _sides(size),
        log_x, log_y, summary, decimal_comma, steps, formulas, uncertainty,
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
