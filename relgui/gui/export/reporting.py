"""The Report command: what goes in, then a file or a printer. Also the export of the worked solution."""

import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog

from relgui.gui.export.report_dialog import FORMS, ReportDialog, model_file_of
from relgui.gui.export.saving import ask_printer
from relgui.gui.workbench import Workbench
from relgui.report.contents import ReportOptions, covered, make_report
from relgui.report.parts import Report
from relgui.report.writers.pages import paint_report
from relgui.report.writers.reports import write_report

_SOLUTION_FILTERS = {"tex": "LaTeX document (*.tex)", "md": "Markdown document (*.md)"}
_SECONDS_A_SLICE = 0.04


def export_report(workbench: Workbench) -> None:
    dialog, document = ReportDialog(workbench, _baseline(workbench)), workbench.document
    accepted = dialog.exec()
    form, saving, exporting = dialog.form.value, dialog.save_first.isChecked(), dialog.exporting
    project, request, report = dialog.project, dialog.request(), dialog.report()
    dialog.deleteLater()
    if not accepted:
        return
    document.apply("Change the report", project)
    if not exporting or (saving and (document.modified or document.path is None) and not workbench.keeper.save()):
        return
    if (report := report or workbench.wait_for("Working out the report", make_report, *request)) is None:
        return
    report = covered(report, project, model_file_of(workbench))
    if form == "print":
        if printer := ask_printer(workbench, report.title):
            with closing(paint_report(printer, report)) as work:
                if not _run_in_slices(workbench, work):
                    printer.abort()
    elif path := workbench.ask_save_path("Save the report", f"{FORMS[form]} (*.{form})", request[0].report.diagrams[0]):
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
