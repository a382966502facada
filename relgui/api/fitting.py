"""Laws fitted to life data."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from relgui.core.problems import InputError
from relgui.files.foreign.reading import ImportOptions

if TYPE_CHECKING:
    from relgui.analysis.life_data.summary import Fits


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
