"""Comparing designs, adding redundancy, sweeping a parameter, and allocating copies by cost."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from relgui.gui.workbench import Workbench
from relgui.model.blocks import BlockDiagram


def install(workbench: Workbench) -> None:
    document = workbench.document

    def compare() -> QWidget:
        from relgui.gui.choose.compare import ComparePanel

        return ComparePanel(workbench)

    def sweep() -> QWidget:
        from relgui.gui.choose.sweep import SweepPanel

        return SweepPanel(workbench)

    def allocate() -> QWidget:
        from relgui.gui.choose.allocate import AllocatePanel

        return AllocatePanel(workbench)

    def add_command(title: str, text: str, icon: str, tip: str) -> None:
        workbench.commands.add(
            f"choose.{title.lower()}", text, lambda: workbench.show_panel(title),
            place="Analyse/choose", icon=icon, tip=tip, enabled=lambda: workbench.frame.offers(title),
        )  # fmt: skip

    def has_blocks() -> bool:
        diagram = document.diagram
        return isinstance(diagram, BlockDiagram) and any(node.type == "block" for node in diagram.nodes)

    def add_redundancy() -> None:
        from relgui.gui.choose.redundancy import RedundancyDialog

        assert isinstance(document.diagram, BlockDiagram)
        dialog = RedundancyDialog(workbench, document.diagram)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    workbench.add_panel("Compare", compare, "results")
    workbench.add_panel("Sweep", sweep, "results")
    workbench.add_panel("Allocate", allocate, "results", BlockDiagram)
    add_command("Compare", "&Compare diagrams", "scale-balance", "Hold diagrams against a baseline, on one plot.")
    add_command("Sweep", "Sweep a &parameter", "tune-variant", "Plot a measure against a parameter, or slide it.")
    add_command("Allocate", "&Allocate copies by cost", "cash-multiple", "Find how many of each block to buy.")
    workbench.commands.add(
        "choose.add_redundancy", "Add &redundancy…", add_redundancy,
        place="Insert/spares", icon="layers-plus", enabled=has_blocks,
        tip="Copy the selection or the whole diagram: as active copies, standby spares or a majority vote.",
    )  # fmt: skip
