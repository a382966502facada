"""What a script passes, in the forms that the package uses."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from relgui.analysis import solve as solving
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.core.quantities import TIME
from relgui.core.result import Floats
from relgui.model.project import Project


def with_parameters(project: Project, parameters: Mapping[str, Quantity] | None) -> Project:
    return solving.with_values(project, {name: plain(value) for name, value in (parameters or {}).items()})


def measures_in(show: str | Iterable[str] | None) -> list[str] | None:
    return None if show is None else [show] if isinstance(show, str) else list(show)


def times_in(project: Project, at: Quantity | Iterable[Quantity] | None) -> Floats | None:
    if at is None:
        return None
    scope, given = project.scope(), [at] if isinstance(at, str) or not isinstance(at, Iterable) else at
    times = np.array([scope.value(time, TIME) if isinstance(time, str) else float(time) for time in given])
    if not np.all(np.isfinite(times) & (times >= 0)):
        raise InputError("Times must be finite, and 0 or more.")
    return times


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays, and any mapping, as Python's own."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, int | float | str):
        return value
    raise InputError(f"A project cannot hold a value of type {type(value).__name__}.")
