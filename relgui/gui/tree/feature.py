"""The Events panel."""

from relgui.core.deferred import Deferred
from relgui.gui.workbench import Workbench
from relgui.model.tree import FaultTree


def install(workbench: Workbench) -> None:
    panel = Deferred("gui.tree.table:EventsPanel")
    workbench.add_panel("events", "Events", panel, applies=lambda each: isinstance(each, FaultTree), group="Model")
