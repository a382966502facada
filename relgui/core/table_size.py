"""The limit on a table that is printed or exported."""

from relgui.core.problems import InputError

MOST_CELLS = 20_000_000


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        size = f"{rows * columns:,} cells, in {rows:,} rows of {columns:,}"
        raise InputError(f"The table would have {size}; the most is {MOST_CELLS:,}.")
