"""The parts that a report is made of. All text is plain text."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, TypeAlias

from relgui.analysis.charts import Chart
from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.model.diagram import Diagram, ItemKey
from relgui.report.numbers import Number, NumberColumn, column_of

Cell: TypeAlias = str | Number
MOST_ROWS = 2000
MOST_ROWS_IN_A_WORKBOOK = 100_000
_ROWS_OF_A_SAMPLE = 100
"""A table that is too long to give whole is not worth many pages."""
_COLUMNS_A_TABLE = 5
_for_workbook = ContextVar("for_workbook", default=False)


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False
    bullet: bool = False


@dataclass(frozen=True)
class Listing:
    """A table. `numeric` holds the titles of the columns that are set flush right.

    `numbers` holds, by the index of a column, the values behind its texts.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[str] = ()
    numbers: Mapping[int, NumberColumn] = field(default_factory=dict)


class KeyFigure(NamedTuple):
    """`text` is the value with its unit, and `bands` are lines of small print under it."""

    title: str
    text: str
    bands: Sequence[str] = ()


@dataclass(frozen=True)
class KeyFigures:
    """The few figures that answer the question, set large. `table` holds the same as numbers."""

    figures: Sequence[KeyFigure]
    table: Listing

    @property
    def rows(self) -> list[Sequence[KeyFigure]]:
        across = len(self.figures) if len(self.figures) <= 4 else 3
        return [self.figures[start : start + across] for start in range(0, len(self.figures), across)]


@dataclass(frozen=True)
class PageBreak:
    pass


@dataclass(frozen=True)
class Drawn:
    """A diagram, with a value under each name. `zoom` is its size where there is room."""

    diagram: Diagram
    values: Mapping[str, str] = field(default_factory=dict)
    lit: frozenset[ItemKey] = frozenset()
    zoom: float = 1.0
    scope: Scope | None = None
    outline: object = None
    """One of the kind's `sheets`."""
    in_front: bool = False
    """Whether it has to make do with the room that is left on its page."""


@dataclass(frozen=True)
class Formula:
    latex: str


Part: TypeAlias = Heading | Paragraph | Listing | KeyFigures | PageBreak | Drawn | Formula | Chart


@dataclass(frozen=True)
class Report:
    """`details` are the author, the revision and the date. `offered` names the sections that apply, chosen or not."""

    title: str
    subtitle: str
    parts: Sequence[Part]
    details: Mapping[str, str] = field(default_factory=dict)
    logo: bytes | None = None
    offered: frozenset[str] = frozenset()
    subject: tuple[str, str] = ("", "")
    """The kind and the name of its first diagram. A report on several has no one kind."""

    @property
    def byline(self) -> str:
        return " · ".join(f"{name}: {text}" for name, text in self.details.items())

    @property
    def footer(self) -> str:
        revision = self.details.get("Revision")
        return f"{self.title} · Revision {revision}" if revision else self.title


@contextmanager
def whole_tables(wanted: bool) -> Iterator[None]:
    """Tables that are made meanwhile are not cut to suit a page."""
    token = _for_workbook.set(wanted)
    try:
        yield
    finally:
        _for_workbook.reset(token)


def listing(
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    count: int | None = None,
    numeric: Collection[str] = (),
    most: int = MOST_ROWS,
) -> list[Part]:
    """A table without its empty columns. Of `count` rows only so many are listed, and then it says so.

    A column of `Number`s is set flush right, as are those of ready texts that `numeric` names.
    """
    if count is None:
        count = len(rows := list(rows))
    most = MOST_ROWS_IN_A_WORKBOOK if _for_workbook.get() else most if count <= most else min(most, _ROWS_OF_A_SAMPLE)
    if not (kept := list(islice(rows, most))):
        return []
    if count <= len(kept):
        return [table_of(header, kept, numeric)]
    total = f"{count:,}" if count < 10**18 else f"about 10^{count.bit_length() * 0.30103:.0f}"
    return [table_of(header, kept, numeric), Paragraph(f"These are the first {len(kept):,} of {total}.", small=True)]


def wide_listing(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Iterator[Part]:
    """A table of many columns, cut into several that each repeat the first."""
    across = len(header) if _for_workbook.get() else _COLUMNS_A_TABLE
    for start in range(1, len(header), across):
        titles, *cells = ([row[0], *row[start : start + across]] for row in (header, *rows))
        yield from listing(list(map(str, titles)), cells)


def table_of(header: Sequence[str], rows: Sequence[Sequence[Cell]], numeric: Collection[str] = ()) -> Listing:
    columns = [(title, cells) for title, cells in zip(header, zip(*rows, strict=True), strict=True) if any(cells)]
    numbers = {
        index: column_of(cells)
        for index, (_, cells) in enumerate(columns)
        if any(isinstance(cell, Number) for cell in cells)
    }
    texts = [numbers[index].texts if index in numbers else cells for index, (_, cells) in enumerate(columns)]
    titles = [title for title, _ in columns]
    numeric = [*numeric, *(titles[index] for index in numbers)]
    return Listing(titles, list(map(list, zip(*texts, strict=True))), numeric, numbers)


def as_far_as_it_goes(section: Iterable[Part]) -> list[Part]:
    """The parts up to a refusal, and then its reason."""
    parts: list[Part] = []
    try:
        parts.extend(section)
    except InputError as error:
        parts.append(Paragraph(f"Not available. {error}"))
    return parts
