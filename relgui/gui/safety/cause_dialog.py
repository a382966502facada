"""The Share a cause dialog."""

from collections.abc import Collection

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout

from relgui.core.problems import InputError, shortened
from relgui.core.typed import sentence
from relgui.edits.cause_factors import factors_of
from relgui.edits.causes import cause_of, made_alike, proposed_cause, unlike_keys, with_cause
from relgui.edits.items import parts_among
from relgui.gui.inspector.cause_fields import CauseFields
from relgui.gui.inspector.rows import Rows, chain_tab_order
from relgui.gui.widgets.caption import Caption, paragraph
from relgui.gui.widgets.controls import Choice, DialogButtons
from relgui.gui.widgets.layouts import vbox
from relgui.gui.workbench import Workbench
from relgui.model.diagram import ItemKey
from relgui.model.part import CommonCause

_WIDTH = 380


class CauseDialog(QDialog):
    """Makes a group of these items; or edits the one that some of them are in, and adds the others to it."""

    def __init__(self, workbench: Workbench, keys: Collection[ItemKey]) -> None:
        diagram = workbench.document.diagram
        cause = proposed_cause(diagram, keys, workbench.document.project.scope())
        super().__init__(workbench.window)
        self._workbench = workbench
        self._old = next(filter(None, (cause_of(diagram, id) for id in cause.members)), None)
        self.setWindowTitle("Share a cause")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        parts, body = parts_among(diagram, cause.members), Rows()
        body.setFixedWidth(_WIDTH)
        body.add_row("Members", paragraph(shortened(", ".join(part.name for part in parts), 200)))
        self.like = Choice("Make all like", {part.id: part.name for part in parts})
        self._unlike = unlike_keys(diagram, cause.members)
        if self._unlike:
            given = (part.id for part in parts if part.life and (not self._old or part.id in self._old.members))
            self.like.show_choice(next(given, parts[0].id))
            body.add(Caption(f"Members must be alike, but these differ in {' and '.join(self._unlike)}.", "warning"))
            body.add_row("Make all like", self.like)
        self.fields, self.fault = CauseFields(workbench, self._show), Caption()
        body.add(self.fields)
        body.add(self.fault)
        self.buttons = DialogButtons(self, "Make alike and share" if self._unlike else "Share")
        layout = vbox(body, self.buttons, on=self, margins=None)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        self._show(cause)
        self.fields.factors[0].setFocus()

    def accept(self) -> None:
        self._workbench.flush_requested.emit()
        document, cause = self._workbench.document, self.fields.cause
        diagram = document.diagram
        try:
            for field in self.fields.factors:
                field.check_filled()
            if self._unlike:
                diagram = made_alike(diagram, cause.members, parts_among(diagram, [self.like.value])[0])
            diagram = with_cause(diagram, cause, self._old)
        except InputError as error:
            self.fault.say(sentence(error), "error")
            return
        with document.typing(*map(str, [*factors_of(cause), cause.beta_detected or ""])):
            document.apply("Share a cause", diagram)
        super().accept()

    def _show(self, cause: CommonCause) -> None:
        self.fields.show_cause(self._workbench.document.diagram, cause)
        self.fault.say("")
        chain_tab_order(self)
