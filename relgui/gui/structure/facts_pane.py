"""Single points of failure, irrelevant blocks, and the structure function."""

from PySide6.QtWidgets import QPlainTextEdit

from relgui.analysis.sets import StructureFacts, structure_facts
from relgui.core.display import count_text
from relgui.gui.widgets.job_panel import JobPanel
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column
from relgui.gui.workbench import Workbench
from relgui.kinds.registry import kind_of

_COLUMNS = (Column("Flagged part", stretch=True), Column("Why"))
_SINGLE_POINT = Cell("Single point of failure", tip="One failure in it fails the system.", tone="warning")
_IRRELEVANT = Cell("Irrelevant", tip="Whether it works never changes whether the system does.", tone="muted")
_TOO_LONG = "It is too long to read."


class FactsPane(JobPanel):
    """It has a job of its own, since one kind of set may be far harder to count than the other."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Checking")
        self.flagged: list[str] = []
        self.table = Table(workbench, "Flagged parts")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.function = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        """For the owner to place."""
        self.function.setAccessibleName("Structure function")
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.table, 1)
        self.add_row(self.job_bar, self.again)

    def refresh(self) -> None:
        if kind_of(diagram := self.document.diagram).has_logic:
            self.run(structure_facts, self.document.bare_project, diagram.name)

    def show_waiting(self) -> None:
        self.table.clearSelection()
        self.set_stale(True)

    def show_nothing(self, reason: str) -> None:
        self.set_stale(False)
        self.table.show_nothing(reason)
        self.function.setPlainText(reason)

    def show_result(self, facts: StructureFacts) -> None:
        self.set_stale(False)
        names = {**self.document.diagram.names(), **facts.names}
        flags = dict.fromkeys(facts.single_points, _SINGLE_POINT) | dict.fromkeys(facts.irrelevant, _IRRELEVANT)
        self.flagged = list(flags)
        self.table.empty_text = "No single point of failure, and no irrelevant part."
        self.table.set_rows(_COLUMNS, [(names.get(id, id), why) for id, why in flags.items()])
        if facts.path_count is None:
            self.function.setPlainText(
                "The tree is not coherent, so its cuts alone do not tell its structure function."
            )
            return
        self.function.setPlainText(
            f"By {count_text(facts.path_count, 'minimal path')}: the system works if all parts of one path work.\n"
            f"{facts.by_paths or _TOO_LONG}\n\n"
            f"By {count_text(facts.cut_count, 'minimal cut')}: the system works if a part of every cut works.\n"
            f"{facts.by_cuts or _TOO_LONG}\n\n"
            'The dual: "and" and "or" are exchanged, so its paths are the cuts above.\n'
            f"{facts.dual or _TOO_LONG}"
        )

    def set_stale(self, stale: bool) -> None:
        self.table.set_stale(stale)
        self.function.setEnabled(not stale)
