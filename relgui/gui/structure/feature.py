"""Cut sets, importance and what-if."""

from functools import partial

from PySide6.QtWidgets import QWidget

from relgui.gui.workbench import Workbench
from relgui.model.blocks import BlockDiagram


def install(workbench: Workbench) -> None:
    def sets() -> QWidget:
        from relgui.gui.structure.sets_panel import SetsPanel

        return SetsPanel(workbench)

    def importance() -> QWidget:
        from relgui.gui.structure.importance_panel import ImportancePanel

        return ImportancePanel(workbench)

    def what_if() -> QWidget:
        from relgui.gui.structure.what_if_panel import WhatIfPanel

        return WhatIfPanel(workbench)

    def toggle_what_if() -> None:
        starting = not workbench.overlay.marks.what_if
        if starting:
            workbench.show_panel("What if")
        workbench.overlay.update(what_if=starting, failed=frozenset())

    workbench.add_panel("Cut sets", sets, "results", BlockDiagram)
    workbench.add_panel("Importance", importance, "results", BlockDiagram)
    workbench.add_panel("What if", what_if, "results", BlockDiagram)
    for title, id, text, icon, tip in (
        ("Cut sets", "sets", "C&ut sets and path sets", "content-cut", "The smallest groups that fail or carry it."),
        ("Importance", "importance", "Impor&tance", "chart-bar", "Which block is most worth improving."),
    ):
        workbench.commands.add(
            f"structure.{id}", text, partial(workbench.show_panel, title),
            place="Analyse/structure", icon=icon, tip=tip, enabled=partial(workbench.frame.offers, title),
        )  # fmt: skip
    action = workbench.commands.add(
        "structure.what_if",
        "&What-if mode",
        toggle_what_if,
        place="Analyse/structure",
        shortcut="F7",
        icon="flash-alert-outline",
        tip="Click blocks to fail them, and see what survives. The project does not change.",
        enabled=lambda: isinstance(workbench.document.diagram, BlockDiagram),
        checkable=True,
        toolbar=True,
    )
    workbench.overlay.changed.connect(lambda: action.setChecked(workbench.overlay.marks.what_if))
