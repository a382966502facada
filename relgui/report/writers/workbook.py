"""A report as a workbook: a sheet for each table and plot, after one that holds the text and leads to them."""

import math
import re
from collections.abc import Generator
from io import BytesIO
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname

from relgui.analysis.charts import BarChart, Chart
from relgui.core.problems import shortened
from relgui.render.colours import LIGHT
from relgui.report.numbers import Number
from relgui.report.parts import Cell, Drawn, Heading, KeyFigures, Listing, Paragraph, Report, table_of
from relgui.report.writers.illustrations import described, xml_text

_LONGEST_NAME, _LONGEST_TEXT = 31, 32_000
_WIDEST_COLUMN, _TEXT_WIDTH, _PORTRAIT_WIDTH = 70, 90, 90
"""In letters."""
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
"""In points."""


def workbook_bytes(report: Report) -> Generator[None, None, bytes]:
    """Pauses after each part and row."""
    book = _Book(stream := BytesIO(), report)
    heading, sheet, caption = "Summary", None, False
    for part in report.parts:
        if isinstance(part, Heading):
            heading = part.text
            book.say(part.text, bold=True, gap=part.level == 1)
            sheet = None
        elif isinstance(part, Paragraph) and not (caption and part.small):
            for line in part.text.splitlines():
                book.say(line)
            if sheet is not None:
                book.add_note(sheet, part.text)
        elif isinstance(part, Listing | KeyFigures | Chart):
            table = part if isinstance(part, Listing) else part.table if isinstance(part, KeyFigures) else _table(part)
            sheet = book.add_sheet(described(part) if isinstance(part, Chart) else heading)
            yield from book.fill(sheet, table)
            if isinstance(part, Chart) and part.note:
                book.add_note(sheet, part.note)
        caption = isinstance(part, Drawn)
        yield
    book.close()
    return stream.getvalue()


def _table(chart: Chart) -> Listing:
    def cell(value: Any) -> Cell:
        return (
            value
            if isinstance(value, str)
            else ""
            if math.isnan(value)
            else Number(value, 4 if isinstance(chart, BarChart) else 6)
        )

    header, *rows = chart.rows()
    return table_of(list(map(str, header)), [list(map(cell, row)) for row in rows])


class _Book:
    def __init__(self, stream: BytesIO, report: Report) -> None:
        self._book = Workbook(stream, {"in_memory": True})
        about = {"title": report.title, "author": report.details.get("Author", "")}
        self._book.set_properties({key: shortened(xml_text(text), 200) for key, text in about.items()})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        # Excel keeps the name History for itself.
        self._names = {"report", "history"}
        self._front = self._book.add_worksheet("Report")
        self._front.set_column(0, 0, _TEXT_WIDTH)
        self._front.hide_gridlines(2)
        self._front.set_row(0, 1.6 * _height(report.title, _TEXT_WIDTH * 0.6))
        self._front.set_landscape()
        self._front.fit_to_pages(1, 0)
        self._next_rows = {self._front: 1}
        self._write(self._front, 0, 0, report.title, bold=True, font_size=16, text_wrap=True)
        for line in filter(None, (report.subtitle, report.byline)):
            self.say(line)

    def close(self) -> None:
        self._book.close()

    def say(self, text: str, *, bold: bool = False, gap: bool = False) -> None:
        """A line of the first sheet."""
        row = self._take_row(self._front, gap)
        self._front.set_row(row, _height(text, _TEXT_WIDTH))
        self._write(self._front, row, 0, text, bold=bold, text_wrap=True)

    def add_note(self, sheet: Any, text: str) -> None:
        """Under the table, so that its limits are seen by whoever opens only that sheet."""
        for index, line in enumerate(_lines(text, _TEXT_WIDTH)):
            self._write(sheet, self._take_row(sheet, not index), 0, line, font_color=LIGHT.muted)

    def add_sheet(self, title: str) -> Any:
        stem = " ".join(re.sub(r"[\[\]:*?/\\']", " ", xml_text(title)).split()) or "Table"
        endings = (f" {number}" if number > 1 else "" for number in range(1, len(self._names) + 2))
        names = (_cut(stem, _LONGEST_NAME - len(ending)) + ending for ending in endings)
        name = next(each for each in names if each.casefold() not in self._names)
        self._names.add(name.casefold())
        self._front.write_url(
            self._take_row(self._front), 0, f"internal:{quote_sheetname(name)}!A1", string=f"Sheet “{name}”"
        )
        return self._book.add_worksheet(name)

    def fill(self, sheet: Any, table: Listing) -> Generator[None, None, None]:
        widths = []
        for index, title in enumerate(table.header):
            longest = max(len(text) for text in (title, *(row[index] for row in table.rows)))
            widths.append(min(max(longest, 9) + 3, _WIDEST_COLUMN))
            sheet.set_column(index, index, widths[-1])
            side = "right" if title in table.numeric else "left"
            self._write(sheet, 0, index, title, bold=True, bg_color=LIGHT.window, bottom=1, align=side, text_wrap=True)
        for row, texts in enumerate(table.rows):
            for index, text in enumerate(texts):
                side, column = "right" if table.header[index] in table.numeric else "left", table.numbers.get(index)
                if column and (value := column.values[row]) is not None:
                    sheet.write_number(row + 1, index, value, self._format(num_format=column.pattern, align=side))
                elif text:
                    self._write(sheet, row + 1, index, text, align=side, text_wrap=True)
            yield
        for row, texts in enumerate([table.header, *table.rows]):
            if any(len(text) > _WIDEST_COLUMN or "\n" in text for text in texts):
                sheet.set_row(row, max(map(_height, texts, widths)))
        if sum(widths) > _PORTRAIT_WIDTH:
            sheet.set_landscape()
        sheet.set_header("&L&A")
        sheet.repeat_rows(0)
        sheet.freeze_panes(1, 0)
        sheet.fit_to_pages(1, 0)
        self._next_rows[sheet] = len(table.rows) + 1

    def _take_row(self, sheet: Any, gap: bool = False) -> int:
        self._next_rows[sheet] += 2 if gap else 1
        return self._next_rows[sheet] - 1

    def _write(self, sheet: Any, row: int, column: int, text: str, **look: Any) -> None:
        """As text, which stays text even when its cell is edited."""
        text = _cut(xml_text(text), _LONGEST_TEXT)
        if text.startswith("<r>"):
            # XlsxWriter would take it for the markup of rich text.
            text = f" {text}"
        sheet.write_string(row, column, text, self._format(quote_prefix=text.startswith(("=", "+", "-", "@")), **look))

    def _format(self, **look: Any) -> Any:
        if (key := tuple(look.items())) not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **look})
        return self._formats[key]


def _lines(text: str, width: float) -> list[str]:
    return [line for each in text[:_LONGEST_TEXT].splitlines() for line in wrap(each, int(width))]


def _height(text: str, width: float) -> float:
    """That of a row for this text. LibreOffice does not fit rows by itself, and would let the lines overlap."""
    return min(_LINE_HEIGHT * max(len(_lines(text, width)), 1), _TALLEST_ROW)


def _cut(text: str, length: int) -> str:
    """Excel counts a letter such as an emoji as two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip(" ")
