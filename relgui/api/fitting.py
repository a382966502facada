"""Laws fitted to life data."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from relgui.api.arguments import explained, list_in, misfit
from relgui.core.problems import InputError
from relgui.files.foreign.reading import ImportOptions

if TYPE_CHECKING:
    from relgui.api.fits import Fits


@explained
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
    """The fits of one law or of all, as `relgui fit` gives them. `best.law` is a life for a block.

    Args:
        failures: The times of the failures, or the path of a table of lives.
        law: "exponential", "weibull", "lognormal", "normal" or "gamma" (default: all, ranked by AIC).
        suspensions: The ages of the units that have not failed.
        intervals: Pairs of times between which a unit failed, with None for an open end.
        repairs: Repair times, for MTTR and availability.
        columns, sheet, decimal: For a table, as in `relgui fit`. `columns` is from heading to role.

    Raises:
        InputError: A time is not a number of 0 or more, or the table cannot be read.

    >>> relgui.fit([410, 690, 820, 1150, 1300], "weibull", suspensions=[900, 1500])
    <Fits of 5 failures and 2 suspensions: Weibull β = 2.57, η = 1205>
    """
    from relgui.api.fits import Fits
    from relgui.files.foreign.lives.fitting import fitted_lists, fitted_table

    suspensions, intervals, repairs = (list_in(each) for each in (suspensions, intervals, repairs))
    for pair in intervals:
        if len(list_in(pair)) != 2:
            raise misfit("An interval is a pair of times", pair)
    if hasattr(failures, "columns"):
        raise InputError("Give one column of a DataFrame as the failures, and another as the suspensions.")
    if not isinstance(failures, str | PathLike):
        return Fits(**vars(fitted_lists(law, list_in(failures), suspensions, intervals, repairs)))
    if [*suspensions, *intervals, *repairs]:
        raise InputError("Give a file or lists of times, not both.")
    options = ImportOptions(columns=columns or {}, sheet=sheet, decimal=decimal)
    return Fits(**vars(fitted_table(Path(failures), law, options)))
