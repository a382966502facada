"""The Compare panel: diagrams on one plot and in one table, against a baseline."""

from PySide6.QtWidgets import QMenu, QToolButton

from relgui.analysis.choose.comparison import Comparison, compare, compared_plots, usual_contenders
from relgui.core.quantities import TIME
from relgui.gui.choose.compare_table import columns_of, rows_of
from relgui.gui.choose.fields import show_default, small_field
from relgui.gui.plots.widget import PlotWidget
from relgui.gui.widgets.caption import Caption, literal
from relgui.gui.widgets.controls import Choice, csv_button
from relgui.gui.widgets.job_panel import JobPanel
from relgui.gui.widgets.layouts import boxed, split, vbox
from relgui.gui.widgets.table import Table
from relgui.gui.workbench import Workbench
from relgui.kinds.registry import kind_of

_ALONE = "Tick a second diagram, or make a variant with Add redundancy."
_REPAIR = {
    (True, False): "R and MTTF are without repair; A and A∞ include it.",
    (False, True): "R and MTTF include any repair between up states.",
    (True, True): "A Markov graph's R and MTTF include repair between its up states; a block diagram's include none.",
}
"""By whether some of the diagrams have logic, and whether some have none."""


class ComparePanel(JobPanel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Comparing")
        self._ticked: dict[str, bool] = {}
        """The user's own choices; any other diagram is in or out as usual."""
        self._baseline: str | None = None
        self._shown: list[str] = []
        """The diagram of each row."""
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.diagrams = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.diagrams.setMenu(self.menu)
        self.baseline = Choice("Baseline")
        self.baseline.setMinimumContentsLength(13)
        self.baseline.chosen.connect(self._choose_baseline)
        self.plotted = Choice("Plotted measure", {each.name: each.title for each in compared_plots()})
        self.plotted.setMinimumContentsLength(15)
        self.plotted.chosen.connect(self.invalidate)
        self.time = small_field(workbench, "Time of the comparison", self.invalidate, TIME)
        self.table, self.note = Table(workbench, "Comparison", sortable=False), Caption()
        self.table.row_activated.connect(lambda row: self.document.show_diagram(self._shown[row]))
        self.plot = PlotWidget(workbench, "Comparison plot")
        self.export = csv_button(self.table.export_csv)
        self.add_row(
            self.diagrams, ("Baseline", self.baseline), ("At time", self.time), ("Plot", self.plotted),
            None, self.job_bar, self.again, self.export,
        )  # fmt: skip
        halves = split(boxed(vbox((self.table, 1), self.note)), self.plot, 6100, 3900)
        halves.setChildrenCollapsible(True)
        self.column.addWidget(halves, 1)
        self.document.replaced.connect(self._forget)

    def include(self, name: str, baseline: str) -> None:
        self._ticked[name] = True
        self._choose_baseline(self._baseline or baseline)

    def refresh(self) -> None:
        project, names = self.document.bare_project, self._included()
        self.baseline.set_options({diagram.name: diagram.name for diagram in project.diagrams})
        self.baseline.show_choice(names[0])
        self.diagrams.setText(f"Diagrams: {len(names)} of {len(project.diagrams)} ")
        self.run(compare, project, names, names[0], self.plotted.value, self.time.quantity())

    def show_result(self, result: Comparison) -> None:
        rows = [(contender.name, row) for contender in result.contenders for row in rows_of(result, contender)]
        self._shown = [name for name, _ in rows]
        self.table.set_rows(columns_of(result), [row for _, row in rows])
        self.plot.show_chart(result.chart)
        self._set_current(True)
        show_default(self.time, result.time if self.time.quantity() is None else None)
        logic = [kind_of(self.document.project.diagram(name)).has_logic for name in self._shown]
        if faulty := next((contender for contender in result.contenders if contender.problem), None):
            self.note.say(f"{faulty.name}: {faulty.problem}", "error")
        else:
            repair = _REPAIR[any(logic), not all(logic)] if "availability" in result.measures else ""
            self.note.say(_ALONE if len(self._shown) < 2 else repair)

    def show_waiting(self) -> None:
        self.plot.set_stale(True)
        self._set_current(False)

    def show_nothing(self, reason: str) -> None:
        self.table.show_nothing(reason)
        self.plot.show_chart(None)
        self.note.say("")
        self.table.setEnabled(True)
        self.export.setEnabled(False)

    def _set_current(self, current: bool) -> None:
        self.table.setEnabled(current)
        self.export.setEnabled(current)

    def _included(self) -> list[str]:
        """The baseline first."""
        project = self.document.project
        names, usual = [diagram.name for diagram in project.diagrams], usual_contenders(project)
        included = [name for name in names if self._ticked.get(name, name in usual)]
        baseline = self._baseline if self._baseline in names else (included or names)[0]
        return [baseline, *(name for name in included if name != baseline)]

    def _fill_menu(self) -> None:
        self.menu.clear()
        included = self._included()
        for name in (diagram.name for diagram in self.document.project.diagrams):
            action = self.menu.addAction(literal(name))
            action.setCheckable(True)
            action.setChecked(name in included)
            action.setEnabled(name != included[0])
            action.toggled.connect(lambda ticked, name=name: self._tick(name, ticked))

    def _tick(self, name: str, ticked: bool) -> None:
        self._baseline = self._included()[0]
        self._ticked[name] = ticked
        self.invalidate()

    def _choose_baseline(self, name: str) -> None:
        self._baseline, self._ticked[name] = name, True
        self.invalidate()

    def _forget(self) -> None:
        self._ticked, self._baseline = {}, None
        self.time.show_quantity(None)
