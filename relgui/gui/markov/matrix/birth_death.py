"""The form that builds a birth-death chain, with a preview."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from relgui.core.expressions import Quantity
from relgui.core.problems import InputError, located
from relgui.core.quantities import POSITIVE_RATE
from relgui.core.typed import sentence, typed_count
from relgui.edits.projects import with_diagram
from relgui.gui.importing.diagram_view import DiagramView
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import Choice, DialogButtons
from relgui.gui.widgets.entry import Entry
from relgui.gui.widgets.layouts import hbox, vbox
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.gui.workbench import Workbench
from relgui.kinds.markov.birth_death import MOST_COUNT, Queue, Redundancy, with_birth_death
from relgui.kinds.placing import with_positions

_MOST_PREVIEWED = 8
_SPARES = {"active": "Run too (active)", "cold": "Wait, and cannot fail (cold)", "warm": "Wait, and may fail (warm)"}
_EXPLANATIONS = {
    "redundancy": "Each crew repairs one unit at a time. Units go on failing while the system is down.",
    "queue": "Arrivals that find the queue full are lost. That state counts as down.",
}


class BirthDeathDialog(QDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench.window)
        self._workbench = workbench
        self.setWindowTitle("Birth-death chain")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.kind = Choice("Model", {"redundancy": "Redundancy with repair", "queue": "Queue"})
        self.spares = Choice("Spares", _SPARES)
        self.units, self.need = self._count("Units", 3), self._count("Needed", 2)
        self.crews = self._count("Repair crews", 1)
        self.servers, self.places = self._count("Servers", 2), self._count("Waiting places", 2)
        self.failure, self.repair = self._rate("Failure rate", "lam", 0.001), self._rate("Repair rate", "mu", 0.1)
        self.waiting = self._rate("Rate while waiting", "lam0", 0.0001)
        self.arrival, self.service = self._rate("Arrival rate", "", 3), self._rate("Service rate", "", 2)
        self._rows: dict[str, list[QWidget]] = {
            "redundancy": [self.units, self.need, self.crews, self.spares, self.failure, self.repair, self.waiting],
            "queue": [self.servers, self.places, self.arrival, self.service],
        }
        self.preview, self.message = DiagramView(), Caption()
        self.buttons = DialogButtons(self, "Create")
        self.create_button = self.buttons.ok
        self.kind.chosen.connect(self._follow)
        self.spares.chosen.connect(self._follow)
        self._lay_out()
        self.kind.setFocus()
        self._follow()

    def accept(self) -> None:
        document = self._workbench.document
        try:
            project, graph = with_birth_death(document.project, self._model())
        except InputError as error:
            self.message.say(sentence(error), "error")
            return
        document.apply("Add birth-death chain", with_diagram(project, with_positions(graph)), show=graph.name)
        super().accept()

    def _count(self, name: str, value: int) -> Entry:
        entry = Entry(self._workbench, name)
        entry.show_text(str(value))
        entry.textEdited.connect(self._follow)
        return entry

    def _rate(self, name: str, parameter: str, value: float) -> QuantityField:
        """The project's own parameter is offered if it has one of that name."""
        known = parameter in self._workbench.document.project.parameters
        field = QuantityField(self._workbench, name, POSITIVE_RATE, parameter if known else value)
        field.setAccessibleName(name)
        field.entry.textChanged.connect(self._follow)
        return field

    def _lay_out(self) -> None:
        self._form = QFormLayout()
        for field in (self.kind, *self._rows["redundancy"], *self._rows["queue"]):
            self._form.addRow(field.accessibleName(), field)
        self.kind.setMinimumWidth(self.fontMetrics().horizontalAdvance(_SPARES["cold"]) + 40)
        beside = hbox(vbox(self._form, None), (self.preview, 1), spacing=14)
        vbox((beside, 1), self.message, self.buttons, on=self, margins=None)
        self.resize(900, 360)

    def _follow(self) -> None:
        for kind, fields in self._rows.items():
            for field in fields:
                wanted = kind == self.kind.value and (field is not self.waiting or self.spares.value == "warm")
                self._form.setRowVisible(field, wanted)
        try:
            model = self._model()
            if model.size <= _MOST_PREVIEWED:
                self.preview.show_diagram(with_birth_death(self._workbench.document.project, model)[1])
            else:
                self.preview.show_text(f"{model.size:,} states in a row.")
        except InputError as error:
            self.preview.dim()
            self.message.say(sentence(error), "error")
        else:
            self.message.say(f"{_EXPLANATIONS[self.kind.value]} The rates become parameters of the project.")
        self.create_button.setEnabled(self.message.tone != "error")

    def _model(self) -> Redundancy | Queue:
        if self.kind.value == "queue":
            return Queue(_whole(self.servers), _whole(self.places, 0), _checked(self.arrival), _checked(self.service))
        counts = _whole(self.units), _whole(self.need), _whole(self.crews, 0)
        waiting = _checked(self.waiting) if self.spares.value == "warm" else 0 if self.spares.value == "cold" else None
        return Redundancy(*counts, _checked(self.failure), _checked(self.repair) if counts[2] else 0, waiting)


def _whole(entry: Entry, least: int = 1) -> int:
    with located(entry.accessibleName()):
        return typed_count(entry.text(), least, MOST_COUNT)


def _checked(field: QuantityField) -> Quantity:
    field.value()
    return field.quantity() or 0
