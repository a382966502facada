"""The Compare and Sweep panels, and their commands."""

from relgui.core.deferred import Deferred
from relgui.gui.workbench import Workbench


def install(workbench: Workbench) -> None:
    workbench.add_panel("compare", "Compare", Deferred("gui.choose.compare:ComparePanel"), group="Improve")
    workbench.add_panel("sweep", "Sweep", Deferred("gui.choose.sweep:SweepPanel"), group="Improve")
    add, place = workbench.add_panel_command, "Analyse/choose"
    add("compare", "&Compare diagrams", place, "scale-balance", "Hold diagrams against a baseline, on one plot.")
    add("sweep", "Sweep a &parameter", place, "tune-variant", "Plot a measure against a parameter, or slide it.")
