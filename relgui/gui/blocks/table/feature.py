"""The Blocks panel."""

from relgui.core.deferred import Deferred
from relgui.gui.blocks.editor import is_block_diagram
from relgui.gui.workbench import Workbench


def install(workbench: Workbench) -> None:
    workbench.add_panel(
        "blocks", "Blocks", Deferred("gui.blocks.table.panel:BlocksPanel"), applies=is_block_diagram, group="Model"
    )
