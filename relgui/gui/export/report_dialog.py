"""The Report command: what goes in, then a file or a printer. Also the export of the worked solution."""

import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPageLayout
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QFormLayout, QProgressDialog

from relgui.gui.export.saving import ask_printer
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import Choice, DialogButtons
from relgui.gui.workbench import Workbench
from relgui.report.contents import ReportOptions, make_report
from relgui.report.parts import Report
from relgui.report.writers.pages import paint_report
from relgui.report.writers.reports import MARGINS_MM, write_report

_FORMS = {"pdf": "PDF document", "html": "HTML page, in one file", "print": "Printed pages"}
_SOLUTION_FILTERS = {"tex": "LaTeX document (*.tex)", "md": "Markdown document (*.md)"}
_SECONDS_A_SLICE = 0.04


class ReportDialog(QDialog):
    """It remembers its choices."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench.window)
        self._settings = settings = workbench.settings
        self.setWindowTitle("Report")
        self.form = Choice("Form of the report", _FORMS)
        self.form.show_choice(next((form for form in _FORMS if form == settings.value("report/form")), "pdf"))
        self.formulas, self.steps = QCheckBox("The &formulas"), QCheckBox("The &steps of the solution")
        self.formulas.setChecked(bool(settings.value("report/formulas", False, type=bool)))
        self.steps.setChecked(bool(settings.value("report/steps", False, type=bool)))
        buttons = DialogButtons(self)
        contents = "the diagram, results, plots, inputs, assumptions and method, and any cut sets and importance"
        layout = QFormLayout(self)
        layout.addRow("F&orm", self.form)
        layout.addRow("Also include", self.formulas)
        layout.addRow("", self.steps)
        self.uncertainty = QCheckBox("The &uncertainty of the results")
        self.uncertainty.setChecked(workbench.commands["uncertainty.bands"].isEnabled())
        layout.addRow("", self.uncertainty)
        layout.setRowVisible(self.uncertainty, self.uncertainty.isChecked())
        layout.addRow(Caption(f"Every report has {contents}."))
        layout.addRow(buttons)
        self.setMinimumWidth(380)

    def accept(self) -> None:
        self._settings.setValue("report/form", self.form.value)
        self._settings.setValue("report/formulas", self.formulas.isChecked())
        self._settings.setValue("report/steps", self.steps.isChecked())
        super().accept()


def export_report(workbench: Workbench) -> None:
    dialog, project, name = ReportDialog(workbench), workbench.document.project, workbench.document.diagram.name
    accepted, form = dialog.exec(), dialog.form.value
    options = ReportOptions(
        dialog.steps.isChecked(),
        dialog.formulas.isChecked(),
        against=_baseline(workbench),
        uncertainty=dialog.uncertainty.isChecked(),
    )
    dialog.deleteLater()
    if not accepted:
        return
    report = workbench.wait_for("Working out the report", make_report, project, name, options)
    if report is None:
        return
    if form == "print":
        if printer := ask_printer(workbench, report.title):
            printer.setPageMargins(MARGINS_MM, QPageLayout.Unit.Millimeter)
            with closing(paint_report(printer, report)) as work:
                if not _run_in_slices(workbench, work):
                    printer.abort()
    elif path := workbench.ask_save_path("Save the report", f"{_FORMS[form]} (*.{form})", name):
        _write(workbench, path, report)


def export_solution(workbench: Workbench, suffix: str) -> None:
    """`suffix` is tex or md."""
    project, name = workbench.document.project, workbench.document.diagram.name
    options = ReportOptions(against=_baseline(workbench), working_only=True)
    with workbench.reporting():
        if path := workbench.ask_save_path("Save the worked solution", _SOLUTION_FILTERS[suffix], name):
            report = workbench.wait_for("Working out the solution", make_report, project, name, options)
            if report is not None:
                _write(workbench, path, report)


def _baseline(workbench: Workbench) -> str | None:
    """The one that is chosen in Steps, or else in Formulas."""
    return next(filter(None, (workbench.panel(id).against.baseline() for id in ("steps", "formulas"))), None)


def _write(workbench: Workbench, path: Path, report: Report) -> None:
    with closing(write_report(path, report)) as work:
        if _run_in_slices(workbench, work):
            workbench.notify(f"Exported {path}")


def _run_in_slices(workbench: Workbench, work: Iterator[None]) -> bool:
    """Setting the pages needs Qt, so it takes turns with the window. False if it was cancelled."""
    progress = QProgressDialog("Setting the report", "Cancel", 0, 0, workbench.window)
    progress.setWindowModality(Qt.WindowModality.WindowModal)
    progress.setWindowTitle("relgui")
    due = time.monotonic() + _SECONDS_A_SLICE
    try:
        for _ in work:
            if time.monotonic() > due:
                progress.show()
                QApplication.processEvents()
                due = time.monotonic() + _SECONDS_A_SLICE
            if progress.wasCanceled():
                return False
        return True
    finally:
        progress.reset()
        progress.hide()
        progress.deleteLater()
