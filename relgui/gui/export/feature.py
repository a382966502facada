"""Puts the export and print commands into the File menu. What they need is loaded when they are used."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QKeySequence

from relgui.core.problems import InputError
from relgui.gui.export.preferences import DECIMAL_COMMA, uses_decimal_comma
from relgui.gui.workbench import Workbench

if TYPE_CHECKING:
    from relgui.gui.plots.widget import PlotWidget

_EXPORT = "File/export/Export"


def install(workbench: Workbench) -> None:
    add, run = workbench.commands.add, _Exports(workbench)
    add("export.diagram", "&Diagram as PNG or SVG…", run.diagram, place=_EXPORT, shortcut="Ctrl+E")
    add(
        "export.plot",
        "&Plot as PNG or SVG…",
        lambda: run.plot().export_picture(),
        place=_EXPORT,
        shortcut="Ctrl+Shift+E",
    )
    add("export.curves", "&Curves as CSV…", run.curves, place=_EXPORT, tip="Every curve, at full precision")
    add("export.summary", "&Summary as CSV…", run.summary, place=_EXPORT, tip="Every figure, at full precision")
    comma = add(
        "export.decimal_comma", "Write CSV with semic&olons and decimal commas",
        lambda: workbench.settings.setValue(DECIMAL_COMMA, comma.isChecked()), place=_EXPORT, checkable=True,
    )  # fmt: skip
    comma.setChecked(uses_decimal_comma(workbench.settings))
    add(
        "export.report", "Re&port…", run.report, place="File/export", shortcut="Ctrl+Shift+R", toolbar=True,
        icon="file-document-outline", tip="A PDF or HTML report on this diagram",
    )  # fmt: skip
    add(
        "export.print",
        "Print &diagram…",
        run.print_diagram,
        place="File/print",
        shortcut=QKeySequence.StandardKey.Print,
    )
    add("export.print_plot", "Print p&lot…", lambda: run.plot().print_chart(), place="File/print")


class _Exports:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._document = workbench, workbench.document

    def diagram(self) -> None:
        from relgui.gui.export.saving import export_picture

        export_picture(self._workbench, self._document.diagram, self._document.diagram.name)

    def print_diagram(self) -> None:
        from relgui.gui.export.saving import print_picture

        print_picture(self._workbench, self._document.diagram, self._document.diagram.name)

    def plot(self) -> "PlotWidget":
        """The plot in view, or else that of the Plot panel once it is up to date."""
        from relgui.gui.plots.widget import PlotWidget

        tabs = self._workbench.frame.tabs["results"]
        plot: PlotWidget | None = next((each for each in tabs.findChildren(PlotWidget) if each.isVisible()), None)
        if plot is None:
            self._workbench.show_panel("Plot")
            plot = self._workbench.panel("Plot").awaited_plot()
        if plot is None or not plot.exportable:
            reason = plot.view.empty_text if plot and plot.chart is None else ""
            raise InputError(f"There is no plot to export.\n\n{reason or 'It is still being worked out.'}")
        return plot

    def curves(self) -> None:
        from relgui.analysis.overview.tables import curve_rows

        plotted = self._workbench.panel("Plot").shown_times()
        self._table("Curves", curve_rows, None, plotted)

    def summary(self) -> None:
        from relgui.analysis.overview.tables import summary_rows

        self._table("Summary", summary_rows, None, self._workbench.panel("Summary").chosen_level)

    def report(self) -> None:
        from relgui.gui.export.report_dialog import export_report

        export_report(self._workbench)

    def _table(self, title: str, make_rows: Callable[..., Any], *arguments: object) -> None:
        from relgui.gui.export.saving import export_worked_table

        project, name = self._document.bare_project, self._document.diagram.name
        export_worked_table(self._workbench, f"{name} - {title}", make_rows, project, name, *arguments)
