"""The functions for scripts and notebooks, which `import relgui` offers."""

import json
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from relgui.analysis import reaching
from relgui.analysis import solve as solving
from relgui.analysis.choose.target import Target, solved_for
from relgui.analysis.solve import Solution
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.core.quantities import TIME
from relgui.core.result import Floats
from relgui.files.foreign.reading import ImportOptions
from relgui.files.rel_reader import load_project, parse_project
from relgui.files.rel_writer import FORMAT, VERSION, save_project
from relgui.model.project import Project
from relgui.report.export import Export

if TYPE_CHECKING:
    from relgui.analysis.life_data.summary import Fits

__all__ = [
    "InputError",
    "Project",
    "Solution",
    "build",
    "chance_of_reaching",
    "export",
    "fit",
    "load",
    "save",
    "solve",
    "solve_for",
]


def load(path: str | PathLike[str]) -> Project:
    """Read a .rel file. An InputError names the place and the cause of any fault in it."""
    return load_project(Path(path))


def save(project: Project, path: str | PathLike[str]) -> None:
    """Write a .rel file, all or nothing. An InputError says why that failed."""
    save_project(project, Path(path))


def build(
    *diagrams: Mapping[str, Any],
    parameters: Mapping[str, Quantity] | None = None,
    title: str = "",
    time_unit: str = "h",
    uncertainty: Mapping[str, Mapping[str, Quantity]] | None = None,
) -> Project:
    """Make a project from diagrams that are written as in a .rel file, and check it as `load` does."""
    members = {"title": title, "time_unit": time_unit, "parameters": parameters or {}, "diagrams": diagrams}
    members["uncertainty"] = uncertainty or {}
    return parse_project(json.dumps({"format": FORMAT, "version": VERSION, **members}, default=_plain))


def solve(
    project: Project,
    show: str | Iterable[str] | None = None,
    *,
    at: Quantity | Iterable[Quantity] | None = None,
    diagram: str | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    against: str | None = None,
    uncertainty: bool = False,
) -> Solution:
    """The measures named in `show`, as `relgui solve` gives them. An InputError says what stops the solution."""
    project = _with_parameters(project, parameters)
    return solving.solve(project, diagram, _measures(show), _times(project, at), against, uncertainty=uncertainty)


def solve_for(
    project: Project,
    parameter: str,
    measure: str,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    between: tuple[float, float] | None = None,
    at: Quantity | None = None,
    diagram: str | None = None,
) -> list[tuple[float, float]]:
    """The stretches of a parameter in which a measure meets a target, as `relgui solve-for` gives them."""
    if len(values := [each for each in (at_most, at_least) if each is not None]) != 1:
        raise InputError("Give either at_most or at_least.")
    target = Target(float(values[0]), at_most is not None)
    return solved_for(project, parameter, measure, target, between=between, at=at, diagram=diagram).ranges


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
    project = _with_parameters(project, parameters)
    job = Export(
        project, Path(path), diagram, _measures(show), _times(project, at), against, plot, _sides(size),
        log_x, log_y, summary, decimal_comma, steps, formulas, uncertainty,
    )  # fmt: skip
    job.run()
    return [*job.warnings, *job.notes]


def _with_parameters(project: Project, parameters: Mapping[str, Quantity] | None) -> Project:
    return solving.with_values(project, {name: _plain(value) for name, value in (parameters or {}).items()})


def _measures(show: str | Iterable[str] | None) -> list[str] | None:
    return None if show is None else [show] if isinstance(show, str) else list(show)


def _times(project: Project, at: Quantity | Iterable[Quantity] | None) -> Floats | None:
    if at is None:
        return None
    scope, given = project.scope(), [at] if isinstance(at, str) or not isinstance(at, Iterable) else at
    times = np.array([scope.value(time, TIME) if isinstance(time, str) else float(time) for time in given])
    if not np.all(np.isfinite(times) & (times >= 0)):
        raise InputError("Times must be finite, and 0 or more.")
    return times


def _sides(size: object) -> tuple[int, int | None] | None:
    match size:
        case None:
            return None
        case int(width):
            return width, None
        case int(width), int(height):
            return width, height
    raise InputError(f"The size is a width, or a pair of width and height, in whole pixels, not {size!r}.")


def fit(
    failures: str | PathLike[str] | Iterable[float] = (),
    law: str | None = None,
    *,
    suspensions: Iterable[float] = (),
    intervals: Iterable[tuple[float | None, float | None]] = (),
    repairs: Iterable[float] = (),
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> "Fits":
    """The fits of one law or of all, as `relgui fit` gives them. `failures` is a table's path, or a list of times."""
    from relgui.files.foreign.lives.fitting import fitted_lists, fitted_table

    if not isinstance(failures, str | PathLike):
        return fitted_lists(law, failures, suspensions, intervals, repairs)
    if [*suspensions, *intervals, *repairs]:
        raise InputError("Give a file or lists of times, not both.")
    return fitted_table(Path(failures), law, ImportOptions(columns=columns or {}, sheet=sheet, decimal=decimal))


def chance_of_reaching(project: Project, first: str, second: str, *, diagram: str | None = None) -> float:
    """The chance that a Markov graph is in the state `first` before it is ever in `second`. Both are ids."""
    return reaching.chance_of_reaching(project, diagram, first, second).value


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, and any mapping, as Python's own."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, int | float | str):
        return value
    raise InputError(f"A project cannot hold a value of type {type(value).__name__}.")
