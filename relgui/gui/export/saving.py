"""Exports as the user meets them: asking where, writing, and saying how it went."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from relgui.core.problems import InputError
from relgui.files.saving import write_atomically
from relgui.files.tables import Rows, csv_bytes, csv_of_work
from relgui.gui.export.preferences import uses_decimal_comma
from relgui.gui.export.size_dialog import SizeDialog
from relgui.gui.workbench import Workbench
from relgui.report.writers.pictures import Subject, drawing_of, image_of, paint_page, usual_pixels, write_picture


def export_table(workbench: Workbench, rows: Rows, name: str) -> None:
    """The first row is the header."""
    _save_csv(workbench, csv_bytes(rows, decimal_comma=uses_decimal_comma(workbench.settings)), name)


def export_worked_table(workbench: Workbench, name: str, make_rows: Callable[..., Rows], *arguments: object) -> None:
    """The rows are worked out by a job, which the user waits for and may cancel."""
    comma, text = uses_decimal_comma(workbench.settings), "Working out the table"
    with reporting(workbench):
        if content := workbench.wait_for(text, csv_of_work, comma, make_rows, *arguments):
            _save_csv(workbench, content, name)


def _save_csv(workbench: Workbench, content: bytes, name: str) -> None:
    form = "semicolons and decimal commas" if uses_decimal_comma(workbench.settings) else "commas and decimal points"
    if path := workbench.ask_save_path("Export CSV", f"CSV with {form} (*.csv)", name):
        with reporting(workbench, path):
            write_atomically(path, content)


def export_picture(workbench: Workbench, subject: Subject, name: str) -> None:
    with reporting(workbench):
        drawing, pixels = drawing_of(subject), None
        path = workbench.ask_save_path("Export picture", "PNG picture (*.png);;SVG drawing (*.svg)", name)
        if path is None:
            return
        if path.suffix.lower() == ".png":
            dialog = SizeDialog(workbench.window, usual_pixels(drawing))
            accepted, pixels = dialog.exec(), dialog.pixels()
            dialog.deleteLater()
            if not accepted:
                return
        with reporting(workbench, path):
            write_picture(path, drawing_of(subject, pixels) if pixels else drawing, pixels, name)


def copy_picture(workbench: Workbench, subject: Subject) -> None:
    with reporting(workbench):
        QGuiApplication.clipboard().setImage(image_of(drawing_of(subject)))
        workbench.notify("The picture is on the clipboard.")


def print_picture(workbench: Workbench, subject: Subject, name: str) -> None:
    with reporting(workbench):
        drawing = drawing_of(subject)
        if printer := ask_printer(workbench, name, wide=drawing.size().width() > drawing.size().height()):
            paint_page(printer, drawing)


def ask_printer(workbench: Workbench, name: str, *, wide: bool = False) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(name)
    printer.setPageOrientation(QPageLayout.Orientation.Landscape if wide else QPageLayout.Orientation.Portrait)
    dialog = QPrintDialog(printer, workbench.window)
    accepted = dialog.exec()
    dialog.deleteLater()
    return printer if accepted else None


@contextmanager
def reporting(workbench: Workbench, written: Path | None = None) -> Iterator[None]:
    """Show a refusal raised inside; or else say that the file was written."""
    try:
        yield
    except InputError as error:
        workbench.show_error(str(error))
    else:
        if written is not None:
            workbench.notify(f"Exported {written}")
