"""The functions for scripts and notebooks, which `import relgui` offers."""

import json
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from relgui.analysis import solve as solving
from relgui.analysis.solve import Solution
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.core.quantities import TIME
from relgui.files.rel_reader import load_project, parse_project
from relgui.files.rel_writer import FORMAT, VERSION, save_project
from relgui.model.project import Project

__all__ = ["InputError", "Project", "Solution", "build", "load", "save", "solve"]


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
) -> Project:
    """Make a project from diagrams that are written as in a .rel file, and check it as `load` does."""
    members = {"title": title, "time_unit": time_unit, "parameters": parameters or {}, "diagrams": diagrams}
    return parse_project(json.dumps({"format": FORMAT, "version": VERSION, **members}, default=_plain))


def solve(
    project: Project,
    show: str | Iterable[str] | None = None,
    *,
    at: Quantity | Iterable[Quantity] | None = None,
    diagram: str | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    against: str | None = None,
) -> Solution:
    """The measures named in `show`, as `relgui solve` gives them. An InputError says what stops the solution."""
    project = solving.with_values(project, {name: _plain(value) for name, value in (parameters or {}).items()})
    times: Sequence[float] | None = None
    if at is not None:
        scope = project.scope()
        given = [at] if isinstance(at, str) or not isinstance(at, Iterable) else at
        times = [scope.value(time, TIME) if isinstance(time, str) else float(time) for time in given]
    return solving.solve(project, diagram, [show] if isinstance(show, str) else show, times, against)


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, and any mapping, as Python's own."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, int | float | str):
        return value
    raise InputError(f"A project cannot hold a value of type {type(value).__name__}.")
