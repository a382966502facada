"""Writing a report to a file."""

from collections.abc import Generator
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize, QPdfWriter

from relgui.core.problems import InputError
from relgui.files.saving import write_atomically
from relgui.report.parts import Report
from relgui.report.writers.html_report import html_pieces
from relgui.report.writers.pages import paint_report

MARGINS_MM = QMarginsF(18, 16, 18, 12)


def write_report(path: Path, report: Report) -> Generator[None, None, None]:
    """Pauses often. The file is touched only at the very end, so stopping early leaves it as it was."""
    if path.suffix.lower() not in (".pdf", ".html", ".htm"):
        raise InputError(f"The name of a report ends in .pdf or .html, but '{path.name}' does not.")
    if path.suffix.lower() != ".pdf":
        pieces = []
        for piece in html_pieces(report):
            pieces.append(piece)
            yield
        write_atomically(path, "".join(pieces).encode(errors="replace"))
        return
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator("relgui")
    letter = QLocale.system().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
    writer.setPageMargins(MARGINS_MM, QPageLayout.Unit.Millimeter)
    yield from paint_report(writer, report)
    write_atomically(path, bytes(buffer.data().data()))
