"""File > Import: the options on the left, and what they give on the right."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea

from relgui.files.foreign.parts.columns import header_place
from relgui.files.importing import Preview, previewed, previewed_cells
from relgui.gui.importing.options_form import OptionsForm
from relgui.gui.importing.parts_table import PartsTable
from relgui.gui.importing.preview_dialog import PreviewDialog, Request
from relgui.gui.life_data.feature import life_data_dialog
from relgui.gui.widgets.layouts import vbox
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column
from relgui.gui.workbench import Workbench

_CHANGES = [Column("Name"), Column("Figure"), Column("Old"), Column("New", stretch=True)]


class _OptionsDialog(PreviewDialog):
    def __init__(self, workbench: Workbench, title: str, action: str, diagram: str | None = None) -> None:
        super().__init__(workbench, title, action)
        self.form = OptionsForm(workbench, diagram)
        self.changes = Table(workbench, "Changes", sortable=False)
        self.changes.hide()
        self.table = PartsTable(workbench)
        self.table.hide()
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setWidget(self.form)
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 38)
        shown = vbox((self.table, 3), (self.view, 2), (self.changes, 3), self.messages, spacing=8)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(12)
        grid.addWidget(side, 0, 0)
        grid.addLayout(shown, 0, 1)
        grid.addLayout(self.footer, 1, 0, 1, 2)
        self.form.choices["sheet"].chosen.connect(self._forget_roles)
        self.form.changed.connect(self.read)
        self.form.typed.connect(self.read_soon)
        self.table.roles_changed.connect(self.read)
        self.resize(1040, 620)
        self.view.show_text("Reading…")

    def show_preview(self, preview: Preview) -> None:
        findings = preview.findings
        self.form.show_findings(findings)
        self.table.setVisible(bool(findings.headings))
        self.table.show_findings(findings)
        changes = findings.changes if preview.project else []
        self.changes.set_cells(_CHANGES, len(changes), lambda row, column: Cell(changes[row][column]))
        self.changes.setVisible(bool(changes))
        self.view.setVisible(not changes and bool(preview.project or not findings.headings))
        if preview.project and findings.kind:
            self.summary.setText(f"{findings.kind.capitalize()}: {findings.summary}")
        # The form may have filled in a default, such as a network's terminals.
        if self.request() != self.asked:
            self.error.say("")
            self.read()

    def _forget_roles(self) -> None:
        self.table.assigned = {}
        self.form.forget_rows()
        self.read()


class ImportDialog(_OptionsDialog):
    def __init__(self, workbench: Workbench, paths: Sequence[Path], destination: str = "new") -> None:
        more = f" and {len(paths) - 1} more" if len(paths) > 1 else ""
        super().__init__(workbench, f"Import {paths[0].name}{more}", "Import")
        self._paths = tuple(paths)
        self.form.choices["destination"].show_choice(destination)
        self.read()

    def request(self) -> Request:
        return previewed, (self._paths, self.form.options(self.table.assigned))

    def show_preview(self, preview: Preview) -> None:
        if preview.findings.kind != "table of lives":
            super().show_preview(preview)
            return
        self.reject()
        (dialog := life_data_dialog(self.workbench)).open()
        sheet = self.form.options({}).sheet
        QTimer.singleShot(0, dialog, lambda: dialog.read_anew(self._paths[0], sheet))

    def take(self, preview: Preview) -> bool:
        assert preview.project is not None
        if self.form.choices["destination"].value != "new":
            self.workbench.document.apply(self.windowTitle(), preview.project, show=preview.findings.diagram)
        elif not self.workbench.open_project(preview.project, modified=True):
            return False
        if preview.findings.shares:
            self.workbench.show_panel("blocks")
        elif self.form.choices["destination"].value == "components":
            self.workbench.show_panel("components")
        self.workbench.notify(f"Imported {self._paths[0].name}: {preview.findings.summary}.")
        return True


class PasteDialog(_OptionsDialog):
    """For a parts list that is pasted into the table of blocks."""

    def __init__(self, workbench: Workbench, rows: list[list[str]]) -> None:
        super().__init__(workbench, "Paste parts", "Paste", workbench.document.diagram.name)
        self._rows = rows
        self.read()

    def request(self) -> Request:
        return previewed_cells, (self._rows, self.form.options(self.table.assigned))

    def take(self, preview: Preview) -> bool:
        assert preview.project is not None
        self.workbench.document.apply(self.windowTitle(), preview.project)
        self.workbench.notify(f"{preview.findings.summary}.")
        return True


def paste_parts_list(workbench: Workbench, rows: list[list[str]], block_names: Sequence[str]) -> bool:
    """Whether the rows were taken as a parts list: under a header, and read with its units as an imported one is."""
    place = header_place(list(enumerate(rows)))
    # A block's own row can read like a header: "Pump", "2*lambda".
    if place is None or rows[place][0].casefold() in map(str.casefold, block_names):
        return False
    PasteDialog(workbench, rows).open()
    return True
