"""A table of minimal sets."""

import math
from collections.abc import Callable
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from relgui.analysis.question import question_at, times_a_year, when_text
from relgui.analysis.sets import SetList
from relgui.core.display import count_text
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column, sort_key
from relgui.gui.workbench import Workbench
from relgui.kinds.registry import kind_of

_EMPTY_SET = "(empty set)"
_CHANCES = {
    ("cuts", "reliability"): ("Probability", "The chance that all its parts have failed, without repair."),
    ("paths", "reliability"): ("Probability", "The chance that all its parts work, without repair."),
    ("cuts", "availability"): ("Unavailability", "The long-run share of time in which all its parts are down."),
    ("paths", "availability"): ("Availability", "The long-run share of time in which all its parts work."),
    ("cuts", "safety"): ("PFDavg", "The share of the mission time in which all its parts are down."),
    ("paths", "safety"): ("Availability", "The share of the mission time in which all its parts work."),
}


class SetsTable(Table):
    def __init__(self, workbench: Workbench, name: str) -> None:
        super().__init__(workbench, name)
        self.listing: SetList | None = None
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)

    def show_sets(self, listing: SetList) -> None:
        document, cuts = self.workbench.document, listing.kind == "cuts"
        words = kind_of(document.diagram).words
        self.listing, self.empty_text = listing, words.no_sets[listing.kind]
        names, unit = {**document.diagram.names(), **listing.names}, document.project.time_unit
        # Large sets share most of their members.
        order = cache(sort_key)

        def parts(row: int) -> str:
            members = [names.get(id, id) for id in listing.sets[row].ids]
            return ", ".join(sorted(members, key=order) if cuts else members) or _EMPTY_SET

        def chance(row: int) -> Cell:
            each = listing.sets[row]
            return Cell(each.probability, listing.chance_text(each), tip=each.withheld)

        def frequency(row: int) -> Cell:
            each = listing.sets[row]
            return Cell(times_a_year(listing.frequencies.get(each.ids, math.nan), unit), tip=each.withheld, digits=4)

        cells: dict[Column, Callable[[int], object]] = {
            Column("No.", numeric=True): lambda row: row + 1,
            Column("Size", "How many parts it has.", numeric=True): lambda row: len(listing.sets[row].ids),
            Column(*_CHANCES[listing.kind, question_at(listing.time)], numeric=True): chance,
        }
        if cuts and listing.is_long_run:
            cells[Column("Times a year", "How often the last of its parts goes down.", numeric=True)] = frequency
        cells[Column(words.members[listing.kind], stretch=True)] = parts
        shown = len(cells)
        # The window gives the reason below the table, which an exported file lacks.
        if any(each.withheld for each in listing.sets):
            cells[Column("Note")] = lambda row: listing.sets[row].withheld
        makers = list(cells.values())
        self.clearSelection()
        self.set_cells(list(cells), len(listing.sets), lambda row, column: makers[column](row))
        for column in range(len(cells)):
            self.setColumnHidden(column, column >= shown)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clearSelection()
        else:
            super().keyPressEvent(event)

    def show_nothing(self, reason: str) -> None:
        self.listing = None
        super().show_nothing(reason)


def listing_text(listing: SetList, noun: str, time_unit: str) -> str:
    ranked = listing.time is not None and bool(listing.sets)
    order = "most probable" if ranked else "smallest"
    when = when_text(listing.time, time_unit) if ranked else ""
    if listing.count > len(listing.sets):
        rest = f"; the {len(listing.sets):,} {order}{when} are listed"
    else:
        rest = f", the {order}{when} first" if listing.count > 1 else when
    return f"{count_text(listing.count, noun)}{rest}."
