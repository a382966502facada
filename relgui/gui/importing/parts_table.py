"""The first rows of a parts list, with a choice of role above each column."""

from functools import partial

from PySide6.QtCore import Signal

from relgui.core.problems import shortened
from relgui.files.foreign.headings import FIGURE_ROLES, ROLES
from relgui.files.foreign.parts.diagram import percentage
from relgui.files.foreign.reading import Findings
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column
from relgui.gui.workbench import Workbench

MOST_COLUMNS_SHOWN = 60


class PartsTable(Table):
    roles_changed = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Parts", sortable=False)
        self.assigned: dict[str, str] = {}
        """The roles that the user has chosen, by the column's number."""
        self.choices: list[Choice] = []

    def show_findings(self, findings: Findings) -> None:
        headings, roles = findings.headings[:MOST_COLUMNS_SHOWN], findings.roles or ["ignore"] * MOST_COLUMNS_SHOWN
        # While a question is open, the shares are those of some rows only.
        shares = {} if findings.questions else {share.row: share.fraction for share in findings.shares}
        columns = [
            Column(shortened(heading, 36), heading, numeric=role in FIGURE_ROLES)
            for heading, role in zip(headings, roles, strict=False)
        ]
        if shares:
            columns.append(Column("Share", "The row's share of the failure rate of all parts.", numeric=True))

        def cell(row: int, column: int) -> object:
            if row == 0:
                return None
            number, cells = findings.rows[row - 1]
            if column == len(headings):
                return Cell(shares[number], percentage(shares[number])) if number in shares else None
            unused = roles[column] == "ignore" or (bool(shares) and number not in shares)
            return Cell(str(cells[column]), tone="muted" if unused else None)

        focused = next((index for index, choice in enumerate(self.choices) if choice.hasFocus()), None)
        titles = ["Use as", *(str(number) for number, _ in findings.rows)]
        self.set_cells(columns, len(titles), cell, row_titles=titles)
        self.choices = [self._choice(index, heading, roles[index]) for index, heading in enumerate(headings)]
        if focused is not None and focused < len(self.choices):
            self.choices[focused].setFocus()

    def _choice(self, index: int, heading: str, role: str) -> Choice:
        choice = Choice(f"Role of the column {heading}", ROLES)
        choice.setMinimumContentsLength(8)
        choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 20)
        choice.show_choice(role)
        choice.chosen.connect(partial(self._assign, str(index + 1)))
        self.setIndexWidget(self.contents.index(0, index), choice)
        self.setRowHeight(0, choice.sizeHint().height() + 2)
        self.setColumnWidth(index, max(self.columnWidth(index), choice.sizeHint().width()))
        return choice

    def _assign(self, column: str, role: str) -> None:
        others = {other: "ignore" if its == role else its for other, its in self.assigned.items()}
        self.assigned = others | {column: role}
        self.roles_changed.emit()
