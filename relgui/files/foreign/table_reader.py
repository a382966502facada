"""Decides whether a table is a parts list or a matrix, and reads it as that."""

import re
from contextlib import nullcontext

from relgui.core.problems import InputError, located, shortened
from relgui.files.foreign.lives.layout import is_life_table
from relgui.files.foreign.matrices.printed import printed_sheet
from relgui.files.foreign.matrices.reader import read_matrix
from relgui.files.foreign.matrices.shapes import matrix_in
from relgui.files.foreign.parts.columns import header_place
from relgui.files.foreign.parts.diagram import parts_count_project, shares_of
from relgui.files.foreign.parts.reader import read_parts
from relgui.files.foreign.parts.update import with_updated_blocks
from relgui.files.foreign.reading import Reading
from relgui.files.foreign.sheets import Sheet, chosen_sheet, text_sheet
from relgui.model.project import Project


def read_table(sheets: list[Sheet], reading: Reading, text: str = "") -> Project:
    """`text` is that of a text file, which may hold a printed matrix."""
    sheet = chosen_sheet(sheets, reading, _lists_parts, matrix_in, lambda each: is_life_table(each.rows))
    if not sheet.rows:
        raise InputError("the table is empty.")
    with located(f"sheet '{shortened(sheet.name)}'") if len(sheets) > 1 else nullcontext():
        if not reading.options.columns:
            refuse_lives(sheet, reading, headed=True)
            reading.findings.kind = "matrix"
            for each in (printed_sheet(text), sheet):
                if each and not _has_parts_headings(each) and (matrix := matrix_in(each)):
                    return read_matrix(matrix, each, reading)
            refuse_lives(sheet, reading)
        reading.findings.kind = "parts list"
        parts = read_parts(sheet, reading)
        reading.findings.shares = shares_of(parts)
        if reading.options.update and reading.options.into:
            return with_updated_blocks(reading.options.into, parts, reading)
        return parts_count_project(parts, reading)


def refuse_lives(sheet: Sheet, reading: Reading, *, headed: bool = False) -> None:
    """A table of lives holds no model. The message and the findings lead to its fit."""
    top = sheet.rows[:200]
    if top and not reading.options.update and not _lists_parts(sheet) and is_life_table(top, headed=headed):
        reading.findings.kind = "table of lives"
        raise InputError(f'this is a table of lives. To fit a law to it, run: relgui fit "{reading.path}"')


def is_table(text: str) -> bool:
    """Spreadsheets save tab-separated text as .txt, and programs print their matrices into it."""
    if printed_sheet(text):
        return True
    start = text[:20_000]
    if not re.search(r"[\t;,][ \"]*-?[0-9.]", start):
        return False
    try:
        sheet = text_sheet(start)
        return header_place(sheet.rows) is not None or matrix_in(sheet) is not None or "\t0\t" in start
    except InputError:
        return False


def _has_parts_headings(sheet: Sheet) -> bool:
    """A parts list that lies on its side may be square. But a matrix's title or states may sound like headings."""
    side = [cells[0] for _, cells in sheet.rows]
    if any(cell.casefold().rstrip(".") in ("qty", "quantity") for cell in (*sheet.rows[0][1], *side)):
        return True
    rows = sheet.rows
    while len(rows) > 1 and len(rows[0][1]) > 1 and not any(rows[0][1][1:]) and len(sheet.rows) - len(rows) < 10:
        rows = rows[1:]
    place = header_place(rows)
    return place is not None and len({cell for cell in rows[place][1][1:] if cell}.intersection(side)) < 2


def _lists_parts(sheet: Sheet) -> bool:
    place = header_place(sheet.rows)
    return place is not None and place + 1 < len(sheet.rows) and sum(map(bool, sheet.rows[place][1])) > 1
