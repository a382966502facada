"""The rows of a CSV file or of a workbook's sheets, as text."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from datetime import time, timedelta
from itertools import islice
from typing import TypeAlias

from relgui.core.problems import InputError, listed, shortened
from relgui.files.cells import Stored, indents_in, indents_of, separator_of, split_rows, trimmed
from relgui.files.foreign.reading import Reading, chosen
from relgui.files.sizes import MOST_NODES, check_count
from relgui.files.text import MOST_BYTES, read_bytes

MOST_ROWS = 1_048_576
MOST_CELLS = 5_000_000
Row: TypeAlias = tuple[int, list[str]]
"""A row's number in the file, and its cells."""
_CELL_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["']""")
_ROW_PLACE = re.compile(rb"""\sr\s*=\s*["']([0-9]+)["']""")
_HIDDEN_ROW = re.compile(rb"""<row [^<>]*hidden=["'](1|true)["'][^<>/]*>""")
_PERCENT_FORMAT = re.compile(rb"""<xf [^<>]*numFmtId=["'](9|10)["']|formatCode="[^"]*[0#] ?%""")
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])""")
_FORMULA_ALONE = re.compile(
    rb"""<c (r="\w+")(?![^<>]*t="str)[^<>]*><f\b[^<>]*>(?:[^<>]*</f>)?(?:<v ?/>|<v></v>)?</c>"""
)
_TOO_MANY_CELLS = f"the table spans more than the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells."


@dataclass
class Sheet:
    """`rows` holds those that are not empty, all equally long.

    `shows_percent`: a number that is stored as 0.02 might be shown as 2 %.
    `indents`: the spaces before a cell, by its row's number and its text.
    `overlong`: the numbers of the rows that had more cells than most, if only empty ones.
    """

    name: str
    rows: list[Row]
    shows_percent: bool = False
    separator: str = ""
    indents: dict[tuple[int, str], int] = field(default_factory=dict)
    overlong: Container[int] = ()


def text_sheet(text: str, separator: str = "", most_rows: int | None = None) -> Sheet:
    """Without `most_rows`, the limit is that of a diagram's nodes."""
    separator = separator or separator_of(text)
    if text.count("\n") > MOST_ROWS or text.count(separator) > MOST_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    split = _numbered(split_rows(text, separator), most_rows)
    usual = Counter(len(cells) for _, cells in split).most_common(1)
    rows, overlong = _squared(split), {number for number, cells in split if len(cells) > usual[0][0]}
    return Sheet("", rows, separator=separator, indents=indents_in(text, separator), overlong=overlong)


def workbook_sheets(reading: Reading, most_rows: int | None = None) -> list[Sheet]:
    """The sheets that hold anything."""
    import python_calamine

    content = read_bytes(reading.path)
    try:
        _check_size(archive := zipfile.ZipFile(io.BytesIO(content)), most_rows)
        shows_percent = _holds(archive, "xl/styles", _PERCENT_FORMAT)
        if _holds(archive, "xl/worksheets/", _HIDDEN_ROW):
            reading.note("The workbook has hidden rows. They are read like the others.")
        content = _with_errors_as_text(archive) or content
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # The library's panics are not Exceptions.
        raise InputError(f"the workbook is damaged, or locked by a password ({shortened(str(error))}).") from None
    sheets = [
        Sheet(name, _squared(rows), shows_percent, indents=indents_of(grid))
        for name, grid in grids.items()
        if (rows := _numbered((list(map(_text, row)) for row in grid), most_rows))
    ]
    if not sheets:
        raise InputError("the workbook is empty.")
    return sheets


def chosen_sheet(sheets: list[Sheet], reading: Reading, *tests: Callable[[Sheet], object]) -> Sheet:
    """The one that the options name, or else the one that passes the first test that any passes."""
    if len(sheets) == 1 and not (reading.options.sheet and sheets[0].name):
        return sheets[0]
    names = reading.findings.choices["sheet"] = [sheet.name for sheet in sheets]
    if reading.options.sheet:
        return sheets[chosen(reading.options.sheet, names, "sheet")]
    likely = next(filter(None, (list(filter(test, sheets)) for test in tests)), [])
    if len(likely) > 1:
        reading.ask(f"the sheets {listed(sheet.name for sheet in likely)} each hold a table. Choose one (--sheet).")
        reading.settle()
    sheet = (likely or sheets)[0]
    others = listed(name for name in names if name != sheet.name)
    reading.note(f"The sheet '{shortened(sheet.name)}' is read, and not {others}.")
    return sheet


def _with_errors_as_text(archive: zipfile.ZipFile) -> bytes | None:
    """None if it has none. The library reads #N/A, and a formula that was never worked out, as an empty cell."""
    if not any(_holds(archive, "xl/worksheets/", pattern) for pattern in (_ERROR_CELL, _FORMULA_ALONE)):
        return None
    with zipfile.ZipFile(content := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            member = _FORMULA_ALONE.sub(rb'<c \1 t="str"><v>#NOT CALCULATED!</v></c>', archive.read(name))
            copy.writestr(name, _ERROR_CELL.sub(rb"\1str", member))
    return content.getvalue()


def _holds(archive: zipfile.ZipFile, prefix: str, pattern: re.Pattern[bytes]) -> bool:
    return any(pattern.search(archive.read(name)) for name in archive.namelist() if name.lower().startswith(prefix))


def _check_size(archive: zipfile.ZipFile, most_rows: int | None) -> None:
    """A sheet is unpacked as a full rectangle, so one cell in a far corner would take all the memory."""
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise InputError(f"unpacked, the workbook is larger than the limit of {MOST_BYTES // 10**6} MB.")
    if not any(name.lower() == "xl/workbook.xml" for name in archive.namelist()):
        raise InputError("this is not an xlsx workbook. Save it as xlsx or CSV.")
    cells = 0
    for member in archive.infolist():
        with archive.open(member) as stream:
            content = stream.read(member.file_size)
        if b"sheetData" in content:
            _check_rows(content.count(b"</c></row>"), most_rows)
            cells += _cells_spanned(content)
    if cells > MOST_CELLS:
        raise InputError(_TOO_MANY_CELLS)


def _cells_spanned(sheet: bytes) -> int:
    if sheet.count(b"</c>") > MOST_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    # Cells that only have a format, as in a coloured column, are not unpacked.
    sheet = re.sub(rb"<(?:c|row) [^<>]*/>", b"", sheet)
    letters, height = b"", max((int(found[1][:9]) for found in _ROW_PLACE.finditer(sheet)), default=0)
    for found in _CELL_PLACE.finditer(sheet):
        letters = max(letters, found[1].upper()[:9].rjust(9))
        height = max(height, int(found[2][:9]))
    return height * sum((letter - 64) * 26**place for place, letter in enumerate(letters.strip()[::-1]))


def _text(value: object) -> str:
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} s"
    if type(value) in (int, float) and (digits := repr(value).removesuffix(".0"))[-1].isdigit():
        return Stored(digits)
    return trimmed(str(value))


def _numbered(rows: Iterable[list[str]], most_rows: int | None) -> list[Row]:
    """The rows that hold anything. A row of dashes is a ruled line, and one of backticks ends a block of Markdown."""
    numbered = ((number, row) for number, row in enumerate(rows, 1) if "".join(row).strip("-–—=`"))
    filled = list(islice(numbered, (most_rows or MOST_NODES) + 1))
    _check_rows(len(filled), most_rows)
    return filled


def _check_rows(count: int, most_rows: int | None) -> None:
    if most_rows is None:
        check_count(count, "nodes")
    elif count > most_rows:
        raise InputError(f"the table has more than the limit of {most_rows:,} rows. Give equal rows a count.")


def _squared(filled: list[Row]) -> list[Row]:
    width = max((len(row) for _, row in filled), default=0)
    if width * len(filled) > MOST_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    used = [column for column in range(width) if any(column < len(row) and row[column] for _, row in filled)]
    return [(number, [row[column] if column < len(row) else "" for column in used]) for number, row in filled]
