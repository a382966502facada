"""Saves tables as CSV, in the form that the user has chosen."""

from collections.abc import Callable

from PySide6.QtCore import QSettings

from relgui.files.saving import write_atomically
from relgui.files.tables import Rows, csv_bytes, csv_of_work
from relgui.gui.workbench import Workbench

DECIMAL_COMMA = "export/decimal_comma"


def uses_decimal_comma(settings: QSettings) -> bool:
    return bool(settings.value(DECIMAL_COMMA, False, type=bool))


def export_table(workbench: Workbench, rows: Rows, name: str) -> None:
    """The first row is the header."""
    _save_csv(workbench, csv_bytes(rows, decimal_comma=uses_decimal_comma(workbench.settings)), name)


def export_worked_table(workbench: Workbench, name: str, make_rows: Callable[..., Rows], *arguments: object) -> None:
    """The rows are worked out by a job, which the user waits for and may cancel."""
    comma, text = uses_decimal_comma(workbench.settings), "Working out the table"
    with workbench.reporting():
        if content := workbench.wait_for(text, csv_of_work, comma, make_rows, *arguments):
            _save_csv(workbench, content, name)


def _save_csv(workbench: Workbench, content: bytes, name: str) -> None:
    form = "semicolons and decimal commas" if uses_decimal_comma(workbench.settings) else "commas and decimal points"
    if path := workbench.ask_save_path("Export CSV", f"CSV with {form} (*.csv)", name):
        with workbench.reporting(path):
            write_atomically(path, content)
