"""Reads a table of lives, and asks what its columns hold where that is in doubt."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFormLayout, QLabel, QScrollArea, QWidget

from relgui.core.problems import shortened
from relgui.files.foreign.lives.layout import ROLES
from relgui.files.foreign.lives.reader import Outcome, read_lives
from relgui.files.foreign.reading import ImportOptions
from relgui.gui.importing.preview_dialog import for_the_window
from relgui.gui.waiting import wait_for
from relgui.gui.widgets.caption import Caption, paragraph
from relgui.gui.widgets.controls import Choice, DialogButtons
from relgui.gui.widgets.layouts import vbox
from relgui.gui.workbench import Workbench

_MARKS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}


def read_with_questions(workbench: Workbench, parent: QWidget, source: Path | str, sheet: str | None) -> Outcome | None:
    """None if the user has cancelled."""
    options = ImportOptions(sheet=sheet)
    while outcome := wait_for(workbench.jobs, parent, "Reading…", read_lives, source, options):
        if outcome.table or not (outcome.findings.roles or outcome.findings.choices):
            return outcome
        dialog = ColumnsDialog(parent, outcome, options)
        is_answered, options = dialog.exec(), dialog.options()
        dialog.deleteLater()
        if not is_answered:
            break
    return None


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, outcome: Outcome, options: ImportOptions) -> None:
        super().__init__(parent)
        self.setWindowTitle("How to read the table")
        findings, self._given = outcome.findings, options
        self._sheet = Choice("Sheet", {name: name for name in findings.choices.get("sheet", ())})
        self._decimal = Choice("Decimal mark", _MARKS)
        self._roles = [Choice(heading, ROLES, fitted=True) for heading in findings.headings[: len(findings.roles)]]
        form = QFormLayout(inside := QWidget())
        for name, choice in (("sheet", self._sheet), ("decimal", self._decimal)):
            choice.show_choice(getattr(options, name))
            if name in findings.choices:
                form.addRow(QLabel(choice.accessibleName()), choice)
        for place, choice in enumerate(self._roles):
            choice.show_choice(findings.roles[place])
            cells = ", ".join(shortened(cells[place], 12) for _, cells in findings.rows if cells[place])
            label = paragraph(shortened(findings.headings[place], 30))
            label.setWordWrap(False)
            label.setMinimumWidth(label.sizeHint().width())
            form.addRow(label, vbox(choice, Caption(cells), spacing=0))
        area = QScrollArea(widgetResizable=True)
        area.setWidget(inside)
        vbox(paragraph(for_the_window(outcome.error)), (area, 1), DialogButtons(self, "Read"), on=self, margins=None)
        self.resize(480, min(140 + inside.sizeHint().height(), 560))

    def options(self) -> ImportOptions:
        if self._sheet.value != self._given.sheet:
            return ImportOptions(sheet=self._sheet.value)
        roles = {str(place): choice.value for place, choice in enumerate(self._roles, 1) if choice.value}
        return replace(self._given, columns=roles, decimal=self._decimal.value)
