"""A table of minimal sets."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from relgui.analysis.sets import SetList
from relgui.core.display import count_text, number_text
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column, sort_key
from relgui.gui.workbench import Workbench

_EMPTY_SET = "(no block)"


class SetsTable(Table):
    def __init__(self, workbench: Workbench, name: str) -> None:
        super().__init__(workbench, name)
        self.listing: SetList | None = None
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)

    def show_sets(self, listing: SetList) -> None:
        self.listing, self.empty_text = listing, "There are none."
        names, cuts = self.workbench.document.diagram.names(), listing.kind == "cuts"
        # Large sets share most of their members.
        order = cache(sort_key)
        columns = [
            Column("No.", numeric=True),
            Column("Size", "How many parts it has.", numeric=True),
            Column(
                "Probability",
                f"The chance that all its parts {'have failed' if cuts else 'work'}, without repair.",
                numeric=True,
            ),
            Column("Parts whose failure fails the system" if cuts else "Parts that are enough", stretch=True),
        ]
        # The window gives the reason below the table, which an exported file lacks.
        if any(each.withheld for each in listing.sets):
            columns.append(Column("Note"))

        def cell(row: int, column: int) -> object:
            ids, chance, withheld = each = listing.sets[row]
            if column == 4:
                return withheld
            if column == 2:
                return Cell(chance, listing.chance_text(each), tip=withheld)
            if column == 3:
                members = [names.get(id, id) for id in ids]
                return ", ".join(sorted(members, key=order) if cuts else members) or _EMPTY_SET
            return len(ids) if column else row + 1

        self.clearSelection()
        self.set_cells(columns, len(listing.sets), cell)
        self.setColumnHidden(4, True)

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
    when = f" at {number_text(listing.time)} {time_unit}" if ranked and listing.time else ""
    if listing.count > len(listing.sets):
        rest = f"; the {len(listing.sets):,} {order}{when} are listed"
    else:
        rest = f", the {order}{when} first" if listing.count > 1 else when
    return f"{count_text(listing.count, noun)}{rest}."
