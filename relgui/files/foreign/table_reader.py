"""Decides whether a table is a parts list or a matrix, and reads it as that."""

import re
from contextlib import nullcontext

from relgui.files.foreign.columns import header_place
from relgui.files.foreign.matrix_reader import matrix_in, read_matrix
from relgui.files.foreign.parts_diagram import parts_count_project, shares_of, with_updated_blocks
from relgui.files.foreign.parts_reader import read_parts
from relgui.files.foreign.reading import Reading, chosen, listed
from relgui.files.foreign.sheets import Sheet, text_sheet
from relgui.model.problems import InputError, located, shortened
from relgui.model.project import Project


def read_table(sheets: list[Sheet], reading: Reading) -> Project:
    sheet = _chosen_sheet(sheets, reading)
    if not sheet.rows:
        raise InputError("the table is empty.")
    with located(f"sheet '{shortened(sheet.name)}'") if len(sheets) > 1 else nullcontext():
        if not reading.options.columns and header_place(sheet.rows) is None and not _names_quantities(sheet):
            reading.findings.kind = "matrix"
            if matrix := matrix_in(sheet):
                return read_matrix(matrix, sheet, reading)
        reading.findings.kind = "parts list"
        parts = read_parts(sheet, reading)
        reading.findings.shares = shares_of(parts)
        if reading.options.update and reading.options.into:
            return with_updated_blocks(reading.options.into, parts, reading)
        return parts_count_project(parts, reading)


def is_table(text: str) -> bool:
    """Spreadsheets save tab-separated text as .txt."""
    start = text[:20_000]
    if not re.search(r"[\t;,][ \"]*-?[0-9.]", start):
        return False
    try:
        sheet = text_sheet(start)
        return header_place(sheet.rows) is not None or matrix_in(sheet) is not None or "\t0\t" in start
    except InputError:
        return False


def _chosen_sheet(sheets: list[Sheet], reading: Reading) -> Sheet:
    if len(sheets) == 1 and not (reading.options.sheet and sheets[0].name):
        return sheets[0]
    names = reading.findings.choices["sheet"] = [sheet.name for sheet in sheets]
    if reading.options.sheet:
        return sheets[chosen(reading.options.sheet, names, "sheet")]
    likely = [sheet for sheet in sheets if _lists_parts(sheet)] or [sheet for sheet in sheets if matrix_in(sheet)]
    if len(likely) > 1:
        raise InputError(
            f"the sheets {listed(sheet.name for sheet in likely)} each hold a table. Choose one (--sheet)."
        )
    sheet = (likely or sheets)[0]
    others = listed(name for name in names if name != sheet.name)
    reading.note(f"The sheet '{shortened(sheet.name)}' is read, and not {others}.")
    return sheet


def _names_quantities(sheet: Sheet) -> bool:
    """A parts list that lies on its side may be square, but is no matrix."""
    edge = [*sheet.rows[0][1], *(cells[0] for _, cells in sheet.rows)]
    return any(cell.casefold().rstrip(".") in ("qty", "quantity") for cell in edge)


def _lists_parts(sheet: Sheet) -> bool:
    place = header_place(sheet.rows)
    return place is not None and place + 1 < len(sheet.rows) and sum(map(bool, sheet.rows[place][1])) > 1
