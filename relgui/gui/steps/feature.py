"""The Steps panel and its command."""

from relgui.core.deferred import Deferred
from relgui.gui.workbench import Workbench


def install(workbench: Workbench) -> None:
    workbench.add_panel("steps", "Steps", Deferred("gui.steps.panel:StepsPanel"))
    workbench.add_panel_command(
        "steps", "&Steps", "Analyse/working", "format-list-numbered", "The solution, line by line."
    )
