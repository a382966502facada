"""A safety function's PFDavg by subsystem and by cause."""

from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np

from relgui.analysis.choose.target import Target
from relgui.analysis.measures.safety import BAND_ALONE, SIL_LIMITS, sil_of
from relgui.analysis.safety.breakdown import CAUSE_COLUMNS, SUBSYSTEM_COLUMNS, Breakdown, Row, breakdown
from relgui.analysis.safety.split import BY_CAUSE_RULE
from relgui.edits.proof_tests import with_interval_parameter
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import IconButton
from relgui.gui.widgets.job_panel import JobPanel
from relgui.gui.widgets.layouts import split
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column
from relgui.gui.workbench import Workbench


class BreakdownPanel(JobPanel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Splitting the PFD")
        self._result: Breakdown | None = None
        self.subsystems = Table(workbench, "PFD by subsystem", sortable=False)
        self.causes = Table(workbench, "PFD by cause", sortable=False)
        self.subsystems.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.subsystems.rows_chosen.connect(self._select)
        self.note = Caption(BAND_ALONE)
        self.longest = IconButton("target", "Longest test interval…", self._solve_for_interval, titled=True)
        self.longest.setToolTip(
            "Find it in Sweep, for the interval of the selected parts, or else of the subsystem with the largest share."
        )
        self.column.addWidget(split(self.subsystems, self.causes, 680, 330), 1)
        self.add_row((self.note, 1), self.job_bar, self.again, self.longest)
        self.views = (self.subsystems, self.causes)
        self.setFocusProxy(self.subsystems)

    def refresh(self) -> None:
        self.run(breakdown, self.document.bare_project, self.document.diagram.name)

    def show_nothing(self, reason: str) -> None:
        self._result = None
        self.set_stale(False)
        self.subsystems.show_nothing(reason)
        self.causes.show_nothing("")

    def show_result(self, result: Breakdown) -> None:
        self._result = result
        self.set_stale(False)
        _fill(self.subsystems, SUBSYSTEM_COLUMNS.items(), result.subsystems)
        _fill(self.causes, [(title, BY_CAUSE_RULE) for title in CAUSE_COLUMNS], result.causes)
        self._explain(self.subsystems.chosen_rows())

    def _explain(self, rows: Sequence[int]) -> None:
        remark = self._result.subsystems[rows[0]].remark if self._result and len(rows) == 1 else ""
        self.note.say(remark or BAND_ALONE)

    def _select(self, rows: list[int]) -> None:
        self._explain(rows)
        if rows and self._result is not None and not self.subsystems.stale:
            self.document.select((id for row in rows for id in self._result.subsystems[row].ids), reveal=True)

    def _solve_for_interval(self) -> None:
        """The target is at first the upper end of the present band."""
        rows, mission = (self._result.subsystems, self._result.time) if self._result else ([], 0.0)
        level = int(sil_of(np.array(rows[-1].values[2]))) if rows else 0
        limit = SIL_LIMITS[max(level - 1, 0)]
        largest = max(rows[:-1], key=lambda row: cast(float, row.values[3] or 0.0), default=None)
        keys = self.document.selection or (largest.ids if largest else ())
        with self.workbench.reporting():
            project, name = with_interval_parameter(self.document.project, self.document.diagram, keys)
            self.document.apply("Make the test interval a parameter", project)
            self.workbench.show_panel("sweep")
            self.workbench.panel("sweep").solve_for(name, "pfd_avg", Target(limit, at_most=True), mission)


def _fill(table: Table, titles: Iterable[tuple[str, str]], rows: Sequence[Row]) -> None:
    columns = [Column(title, tip, numeric=place > 0, stretch=place == 0) for place, (title, tip) in enumerate(titles)]
    table.set_rows(columns, [[Cell(*pair, tip=row.remark) for pair in zip(*row[:2], strict=True)] for row in rows])
