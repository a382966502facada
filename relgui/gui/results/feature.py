"""Puts the live results into the window."""

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from relgui.gui.results.headline import Headline
from relgui.gui.results.live import LiveResults
from relgui.gui.results.mission import CanvasValues
from relgui.gui.results.problems import TITLE, ProblemMarks, ProblemsPanel
from relgui.gui.workbench import Workbench
from relgui.model.blocks import BlockDiagram


def install(workbench: Workbench) -> None:
    document, live = workbench.document, LiveResults(workbench)
    CanvasValues(workbench, live)
    ProblemMarks(workbench, live)

    def plot_panel() -> QWidget:
        from relgui.gui.results.plot_panel import PlotPanel

        return PlotPanel(workbench, live)

    def summary_panel() -> QWidget:
        from relgui.gui.results.summary_panel import SummaryPanel

        return SummaryPanel(workbench, live)

    def toggle_simulation() -> None:
        if isinstance(diagram := document.diagram, BlockDiagram):
            text = "Stop simulating" if diagram.simulate else "Simulate"
            document.apply(text, replace(diagram, simulate=not diagram.simulate))

    def focus_mission_time() -> None:
        headline.mission.setFocus()
        headline.mission.selectAll()

    headline = Headline(workbench, live)
    workbench.frame.set_headline(headline)
    workbench.add_panel("Plot", plot_panel, "results")
    workbench.add_panel("Summary", summary_panel, "results")
    workbench.add_panel(TITLE, lambda: ProblemsPanel(workbench, live), "results")
    add = workbench.commands.add
    add("results.mission_time", "&Mission time", focus_mission_time, place="Analyse/results", shortcut="Ctrl+Shift+M")
    simulate = add(
        "results.simulate", "S&imulate this diagram", toggle_simulation, place="Analyse/run", checkable=True,
        tip="Estimate the figures by simulation, even where an exact method applies",
        enabled=lambda: isinstance(document.diagram, BlockDiagram),
    )  # fmt: skip
    add("results.cancel", "&Cancel solving", live.cancel, place="Analyse/run", shortcut="Ctrl+.")
    add("results.resume", "Solve a&gain", live.resume, place="Analyse/run", shortcut="F5")
    document.changed.connect(lambda: simulate.setChecked(getattr(document.diagram, "simulate", False)))
