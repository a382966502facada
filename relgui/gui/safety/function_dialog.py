"""The New safety function dialog."""

from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QVBoxLayout, QWidget

from relgui.core.problems import InputError
from relgui.core.quantities import POSITIVE_TIME, PROBABILITY, RATE
from relgui.core.typed import sentence
from relgui.edits.letters import with_letters
from relgui.gui.inspector.proof_test_rows import SHEET_RATES, TEST_KEYS
from relgui.gui.widgets.caption import Caption, heading, plain_tip
from relgui.gui.widgets.controls import Choice, DialogButtons
from relgui.gui.widgets.layouts import vbox
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.gui.workbench import Workbench
from relgui.kinds.blocks.edits.safety_function import STAGES, Subsystem, with_safety_function
from relgui.model.project import Project

_VOTES = ((1, 1), (1, 2), (2, 2), (2, 3), (1, 3), (3, 3), (1, 4), (2, 4), (3, 4))
_FIELDS = {
    "undetected": ("λDU", RATE, None, "such as 120 FIT", SHEET_RATES["undetected"][2]),
    "detected": ("λDD", RATE, None, "0", SHEET_RATES["detected"][2]),
    "beta": ("β", PROBABILITY, "10 %", "", "The share of undetected failures that take all channels down at once."),
    "beta_detected": ("βD", PROBABILITY, None, "as β", "The same share of detected failures."),
    "interval": ("Test interval", POSITIVE_TIME, "1 yr", "", TEST_KEYS["interval"][2]),
    "coverage": ("Test coverage", PROBABILITY, None, "100 %", TEST_KEYS["coverage"][2]),
    "overhaul": ("Overhaul", POSITIVE_TIME, None, "never", TEST_KEYS["overhaul"][2]),
    "repair": ("Repair time", POSITIVE_TIME, "8 h", "at once", "The mean time to repair a failure once it is found."),
}
"""For each key of a subsystem: its title, its domain, its first value, what an empty field means, and a tip."""
_NEEDED = ("undetected", "beta", "interval")
_HINT = (
    "Type the rates of one channel from its data sheet. Check the values that are filled in: they are only examples."
)
_COLUMN_WIDTH = 170


class FunctionDialog(QDialog):
    def __init__(self, workbench: Workbench, *, as_project: bool) -> None:
        super().__init__(workbench.window)
        self._workbench, self._as_project = workbench, as_project
        self.setWindowTitle("New safety function")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._grid = QGridLayout()
        self._votes: list[Choice] = []
        self._fields: list[dict[str, QuantityField]] = []
        tips = {"Voting": "2oo3: the function acts while 2 out of 3 channels work."}
        tips |= {title: tip for title, *_, tip in _FIELDS.values()}
        tips["Mission time"] = "The time in service that the PFD is averaged over."
        for row, (title, tip) in enumerate(tips.items(), 1):
            label = QLabel(title)
            label.setToolTip(plain_tip(tip))
            label.setMinimumHeight(self.fontMetrics().height() + 8)
            self._place(label, row, 0)
        order = [widget for column, stage in enumerate(STAGES, 1) for widget in self._add_column(column, stage.title)]
        self.mission = QuantityField(workbench, "Mission time", POSITIVE_TIME, "10 yr")
        self._place(self.mission, len(tips), 1)
        self.fault, self.buttons = Caption(), DialogButtons(self, "Draw")
        layout = vbox(Caption(_HINT), self._grid, self.fault, self.buttons, on=self, margins=None)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        for first, second in pairwise([*order, self.mission, self.buttons.ok]):
            QWidget.setTabOrder(first, second)
        self._follow_votes()
        self._votes[0].setFocus()

    def _place(self, widget: QWidget, row: int, column: int) -> None:
        self._grid.addWidget(widget, row, column, Qt.AlignmentFlag.AlignTop)
        if column:
            widget.setFixedWidth(_COLUMN_WIDTH)

    def _add_column(self, column: int, stage: str) -> list[QWidget]:
        vote = Choice(f"{stage}: voting", {each: "{}oo{}".format(*each) for each in _VOTES})
        vote.chosen.connect(self._follow_votes)
        fields = {
            key: QuantityField(self._workbench, f"{stage}: {title}", domain, first, blank)
            for key, (title, domain, first, blank, _) in _FIELDS.items()
        }
        self._votes.append(vote)
        self._fields.append(fields)
        for row, widget in enumerate([heading(stage), vote, *fields.values()]):
            self._place(widget, row, column)
        return [vote, *fields.values()]

    def _follow_votes(self) -> None:
        """Where every channel is needed, a common cause would only lower the PFD, so none is counted."""
        for vote, fields in zip(self._votes, self._fields, strict=True):
            for key in ("beta", "beta_detected"):
                fields[key].setVisible(vote.value[0] < vote.value[1])

    def accept(self) -> None:
        self._workbench.flush_requested.emit()
        try:
            subsystems = [self._subsystem(vote, fields) for vote, fields in zip(self._votes, self._fields, strict=True)]
            self.mission.check_filled()
        except InputError as error:
            self.fault.say(sentence(error), "error")
            return
        document = self._workbench.document
        typed = [field.entry.text() for fields in (*self._fields, {"": self.mission}) for field in fields.values()]
        project = document.project
        if self._as_project:
            # The fields were read with the open project's unit and parameters.
            parameters = {name: project.parameters[name] for name in project.scope().names_in(typed)}
            project = Project(time_unit=project.time_unit, parameters=parameters)
        edited, name = with_safety_function(project, subsystems, self.mission.quantity())
        edited = with_letters(project, edited, typed)
        if not self._as_project:
            document.apply("New safety function", edited, show=name)
        elif not self._workbench.open_project(edited, modified=True):
            return
        super().accept()

    def _subsystem(self, vote: Choice, fields: dict[str, QuantityField]) -> Subsystem:
        values: dict[str, Any] = {}
        for key, field in fields.items():
            if not field.isHidden() and (key in _NEEDED or field.quantity() is not None):
                field.check_filled()
                values[key] = field.quantity()
        return Subsystem(*vote.value, **values)
