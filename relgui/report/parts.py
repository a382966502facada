"""The parts that a report is made of. All text is plain text."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeAlias

from relgui.analysis.charts import Chart
from relgui.core.quantities import Scope
from relgui.model.diagram import Diagram, ItemKey

MOST_ROWS = 2000
_ROWS_OF_A_SAMPLE = 100
"""A table that is too long to give whole is not worth many pages."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Listing:
    """A table. `numeric` holds the titles of the columns that are set flush right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[str] = ()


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


@dataclass(frozen=True)
class Formula:
    latex: str


Part: TypeAlias = Heading | Paragraph | Listing | Drawn | Formula | Chart


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    parts: Sequence[Part]


def listing(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    count: int,
    numeric: Collection[str] = (),
    most: int = MOST_ROWS,
) -> list[Part]:
    """A table without its empty columns. Of `count` rows only so many are listed, and then it says so."""
    kept = list(islice(rows, most if count <= most else min(most, _ROWS_OF_A_SAMPLE)))
    if not kept:
        return []
    used = [index for index in range(len(header)) if any(row[index] for row in kept)]
    table = Listing([header[index] for index in used], [[row[index] for index in used] for row in kept], numeric)
    if count <= len(kept):
        return [table]
    total = f"{count:,}" if count < 10**18 else f"about 10^{count.bit_length() * 0.30103:.0f}"
    return [table, Paragraph(f"These are the first {len(kept):,} of {total}.", small=True)]
