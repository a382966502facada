"""New diagram from formula."""

from itertools import pairwise

from PySide6.QtWidgets import QBoxLayout, QFormLayout, QLineEdit, QPlainTextEdit, QSizePolicy

from relgui.edits.projects import free_diagram_name
from relgui.files.importing import ImportOptions, Preview, previewed_formula
from relgui.gui.importing.law_field import LawField
from relgui.gui.importing.preview_dialog import PreviewDialog, Request
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.layouts import vbox
from relgui.gui.workbench import Workbench

EXAMPLE = "x1 x2 x4 + (x1 + x3)(x4 + x5)"
_SYNTAX = (
    "The formula says when the system works. A space or * is “and” (series), + is “or” (parallel), "
    "and 2 of (a, b, c) is a vote. A name that is used again is a repeated part."
)


class FormulaDialog(PreviewDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "New diagram from formula", "Create")
        self.formula = QPlainTextEdit(EXAMPLE, tabChangesFocus=True)
        self.formula.setAccessibleName("Formula")
        self.formula.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 14)
        self.formula.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.formula.selectAll()
        self.name = QLineEdit(free_diagram_name(workbench.document.project, "Formula"))
        self.name.setAccessibleName("Name")
        self.law = LawField(workbench, QBoxLayout.Direction.LeftToRight)
        form = QFormLayout()
        form.addRow("&Formula", self.formula)
        form.addRow("&Every part", self.law)
        form.addRow("&Name", self.name)
        vbox(Caption(_SYNTAX), form, (self.view, 1), self.messages, self.footer, on=self, margins=None)
        for signal in (self.formula.textChanged, self.name.textChanged, self.law.changed):
            signal.connect(self.read_soon)
        for pair in pairwise((self.formula, self.law.kind, self.law.value.entry, self.name, self.accept_button)):
            self.setTabOrder(*pair)
        self.formula.setFocus()
        self.resize(760, 600)
        self.read()

    def request(self) -> Request:
        options = ImportOptions(into=self.workbench.document.project, **self.law.options())
        return previewed_formula, (self.formula.toPlainText(), self.name.text().strip(), options)

    def take(self, preview: Preview) -> bool:
        assert preview.project is not None
        self.workbench.document.apply("New diagram from formula", preview.project, show=preview.findings.diagram)
        return True
