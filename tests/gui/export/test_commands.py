import csv
import math

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.gui.theme import themes
from tests.drawings import drawn
from tests.hand import Hand
from tests.systems import pair, project_of, unit


@pytest.fixture
def export(workbench, settle, tmp_path, monkeypatch):
    """Runs a command, names the file for it, and types `keys` and Enter into the dialog that it opens."""

    def answer(keys):
        dialog = QApplication.activeModalWidget()
        QTest.keyClicks(getattr(dialog, "across", dialog), keys)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    def run(project, command, name, keys=None):
        workbench.document.reset(project)
        settle()
        monkeypatch.setattr(workbench, "ask_save_path", lambda *_: tmp_path / name)
        if keys is not None:
            QTimer.singleShot(0, lambda: answer(keys))
        workbench.commands[command].trigger()
        return tmp_path / name

    return run


@pytest.mark.parametrize("command", ["export.diagram", "export.plot"])
def test_a_png_has_the_chosen_size_and_is_opaque_white_in_the_dark_theme(workbench, export, command):
    themes().choose("dark")
    workbench.show_panel("plot")
    image = QImage(str(export(pair(), command, "out.png", "900")))
    assert (image.width(), image.hasAlphaChannel(), image.pixelColor(1, 1).name()) == (900, False, "#ffffff")
    assert min(image.pixelColor(450, y).lightness() for y in range(image.height())) < 160


def test_the_plot_is_exported_even_from_another_tab(workbench, export):
    workbench.show_panel("problems")
    assert "Reliability R(t)" in export(pair(), "export.plot", "out.svg").read_text()


def test_curves_and_summary_are_at_full_precision_in_either_form(workbench, export):
    rows = list(csv.reader(export(pair(), "export.curves", "a.csv").read_text().splitlines()))
    assert rows[0][:3] == ["time (h)", "reliability", "unreliability"]
    assert float(rows[2][2]) == pytest.approx(math.expm1(-float(rows[2][0]) / 1000) ** 2, rel=1e-14)
    workbench.commands["export.decimal_comma"].trigger()
    text = export(unit(), "export.summary", "b.csv").read_text("utf-8-sig")
    assert "Long-run availability;A∞;0,99009900990099" in text


def test_the_report_command_writes_a_pdf(export, dialogs):
    assert export(pair(), "export.report", "out.pdf", "").read_bytes().startswith(b"%PDF")
    assert not dialogs.shown


def test_refusals_are_messages_and_leave_no_file(export, dialogs):
    assert not export(pair(), "export.diagram", "missing/out.svg").exists()
    assert not export(project_of(drawn("in>A>out")), "export.plot", "out.svg").exists()
    assert not export(project_of(drawn("in>A>out", A={"life": None})), "export.report", "out.pdf", "").exists()
    assert [text[:12] for text in dialogs.shown] == ["Cannot write", "There is no ", "Block 'A' ha"]


def test_the_print_key_prints_the_diagram(workbench, tmp_path, monkeypatch):
    def to_file(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "page.pdf"))
        return True

    monkeypatch.setattr("relgui.gui.export.saving.QPrintDialog.exec", to_file)
    workbench.document.reset(pair())
    Hand(workbench).press("Ctrl+P")
    assert b"/Count 1" in (tmp_path / "page.pdf").read_bytes()
