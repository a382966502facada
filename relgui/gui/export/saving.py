"""Saves, copies and prints pictures: asks where, writes, and says how it went."""

from PySide6.QtGui import QGuiApplication, QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from relgui.gui.export.size_dialog import SizeDialog
from relgui.gui.workbench import Workbench
from relgui.report.writers.pictures import Subject, drawing_of, image_of, paint_page, usual_pixels, write_picture


def export_picture(workbench: Workbench, subject: Subject, name: str) -> None:
    with workbench.reporting():
        drawing, pixels = drawing_of(subject, scope=workbench.document.project.scope()), None
        path = workbench.ask_save_path("Export picture", "PNG picture (*.png);;SVG drawing (*.svg)", name)
        if path is None:
            return
        if path.suffix.lower() == ".png":
            dialog = SizeDialog(workbench.window, usual_pixels(drawing))
            accepted, pixels = dialog.exec(), dialog.pixels()
            dialog.deleteLater()
            if not accepted:
                return
        with workbench.reporting(path):
            write_picture(
                path,
                drawing_of(subject, pixels, workbench.document.project.scope()) if pixels else drawing,
                pixels,
                name,
            )


def copy_picture(workbench: Workbench, subject: Subject) -> None:
    with workbench.reporting():
        QGuiApplication.clipboard().setImage(image_of(drawing_of(subject, scope=workbench.document.project.scope())))
        workbench.notify("The picture is on the clipboard.")


def print_picture(workbench: Workbench, subject: Subject, name: str) -> None:
    with workbench.reporting():
        drawing = drawing_of(subject, scope=workbench.document.project.scope())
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
