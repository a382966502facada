"""Standby spares, simulation, and turning a diagram into a Markov graph."""

from functools import cache
from typing import TYPE_CHECKING

from relgui.gui.workbench import Workbench
from relgui.model.blocks import FALLIBLE, BlockDiagram

if TYPE_CHECKING:
    from relgui.gui.spares.generating import GraphGenerator


def install(workbench: Workbench) -> None:
    document = workbench.document

    def has_blocks(*, selected: bool) -> bool:
        diagram = document.diagram
        if not isinstance(diagram, BlockDiagram) or (selected and not document.selection):
            return False
        selection = document.selection
        nodes = (node for node in diagram.nodes if not selected or node.id in selection)
        return any(node.type in FALLIBLE for node in nodes)

    def add_spare() -> None:
        from relgui.kinds.blocks.edits.spares import add_standby

        before = document.diagram
        assert isinstance(before, BlockDiagram)
        project = workbench.lay_out(len(document.selection), add_standby, document.project, before, document.selection)
        if project is None:
            return
        after, known = project.diagram(before.name), {node.id for node in before.nodes}
        assert isinstance(after, BlockDiagram)
        added = [node.id for node in after.nodes if node.id not in known and node.type == "block"]
        document.apply("Add standby spare", project, select=added or None)
        document.reveal_requested.emit()
        workbench.notify("Added a spare. It waits cold unless it has a dormant law.")

    def group() -> None:
        from relgui.kinds.blocks.edits.grouping import group_into_diagram

        assert isinstance(document.diagram, BlockDiagram)
        project, block = group_into_diagram(document.project, document.diagram, document.selection)
        document.apply("Group into sub-diagram", project, select=[block])
        workbench.notify(f"Double-click '{block}' to open it.")

    @cache
    def generator() -> "GraphGenerator":
        from relgui.gui.spares.generating import GraphGenerator

        return GraphGenerator(workbench)

    workbench.commands.add(
        "spares.add_standby",
        "Add s&tandby spare",
        add_spare,
        place="Insert/spares",
        shortcut="Ctrl+Shift+Down",
        icon="electric-switch",
        tip="Give the selection a spare like itself, which waits behind a switch.",
        enabled=lambda: has_blocks(selected=True),
    )
    workbench.commands.add(
        "spares.group",
        "&Group into sub-diagram",
        group,
        place="Diagram/hierarchy",
        shortcut="Ctrl+G",
        icon="group",
        tip="Move the selection into a diagram of its own, and leave one block that stands for it.",
        enabled=lambda: has_blocks(selected=True),
    )
    workbench.commands.add(
        "spares.open_as_markov",
        "&Open as Markov graph",
        lambda: generator().start(),
        place="Diagram/generate",
        icon="state-machine",
        tip="Add the Markov graph of this block diagram, with its spares, repairs and crews.",
        enabled=lambda: has_blocks(selected=False),
    )
