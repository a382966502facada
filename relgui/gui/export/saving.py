"""Saves, copies and prints pictures: asks where, writes, and says how it went."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from relgui.core.problems import shortened
from relgui.gui import dialogs
from relgui.gui.export.size_dialog import SizeDialog
from relgui.gui.workbench import Workbench
from relgui.model.diagram import Diagram
from relgui.report.writers.pictures import (
    Subject,
    drawing_of,
    image_of,
    paint_page,
    sheet_paths,
    sheets_of,
    usual_pixels,
    write_sheets,
)


def export_picture(workbench: Workbench, subject: Subject, name: str) -> None:
    with workbench.reporting():
        sheets = sheets_of(subject, workbench.document.project.scope())
        drawing, pixels = sheets[0](), None
        path = workbench.ask_save_path("Export picture", "PNG picture (*.png);;SVG drawing (*.svg)", name)
        if path is None or not _may_replace(workbench, sheet_paths(path, len(sheets))[1:]):
            return
        if path.suffix.lower() == ".png":
            dialog = SizeDialog(workbench.window, usual_pixels(drawing))
            accepted, pixels = dialog.exec(), dialog.pixels()
            dialog.deleteLater()
            if not accepted:
                return
        if pixels and not isinstance(subject, Diagram):
            sheets = [partial(drawing_of, subject, pixels)]
        workbench.notify(write_sheets(path, sheets, pixels, name) or f"Exported {path}")


def _may_replace(workbench: Workbench, paths: list[Path]) -> bool:
    """The file dialog has asked only about the first sheet's file."""
    names = [path.name for path in paths if path.exists()]
    question, detail = "The further sheets would replace files that exist.", shortened(", ".join(names), 300)
    return not names or dialogs.ask(workbench.window, question, ["Replace", dialogs.CANCEL], detail) != dialogs.CANCEL


def copy_picture(workbench: Workbench, subject: Subject) -> None:
    with workbench.reporting():
        QGuiApplication.clipboard().setImage(image_of(drawing_of(subject, scope=workbench.document.project.scope())))
        workbench.notify("The picture is on the clipboard.")


def print_picture(workbench: Workbench, subject: Subject, name: str) -> None:
    with workbench.reporting():
        first, *later = sheets_of(subject, workbench.document.project.scope())
        size = (drawing := first()).size()
        if printer := ask_printer(workbench, name, wide=size.width() > size.height() and not later):
            paint_page(printer, drawing, (make() for make in later))


def ask_printer(workbench: Workbench, name: str, *, wide: bool = False) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(name)
    printer.setPageOrientation(QPageLayout.Orientation.Landscape if wide else QPageLayout.Orientation.Portrait)
    dialog = QPrintDialog(printer, workbench.window)
    accepted = dialog.exec()
    dialog.deleteLater()
    return printer if accepted else None
