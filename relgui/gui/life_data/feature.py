"""The command that opens the project's life data."""

from relgui.core.deferred import Deferred
from relgui.gui.workbench import Workbench

life_data_dialog = Deferred("gui.life_data.dialog:LifeDataDialog")


def install(workbench: Workbench) -> None:
    workbench.commands.add(
        "diagram.life_data",
        "Life dat&a…",
        lambda: life_data_dialog(workbench).open(),
        place="Diagram/manage",
        icon="chart-scatter-plot",
        tip="Times to failure and repair times, and the laws that are fitted to them.",
    )
