"""The What if panel, and the command that turns its mode on and off."""

from relgui.analysis.registry import analyses_of
from relgui.core.deferred import Deferred
from relgui.gui.workbench import Workbench


def install(workbench: Workbench) -> None:
    def toggle() -> None:
        starting = not workbench.overlay.marks.what_if
        if starting:
            workbench.show_panel("what_if")
        workbench.overlay.update(what_if=starting, failed=frozenset())

    panel = Deferred("gui.what_if.panel:WhatIfPanel")
    workbench.add_panel("what_if", "What if", panel, applies=lambda each: bool(analyses_of(each).what_if), group="Why")
    action = workbench.commands.add(
        "blocks.what_if",
        "&What-if mode",
        toggle,
        place="Analyse/structure",
        shortcut="F7",
        icon="flash-alert-outline",
        tip="Click blocks or events to fail them, and see what is left. The project does not change.",
        enabled=lambda: workbench.frame.offers("what_if"),
        checkable=True,
        toolbar=True,
    )
    workbench.overlay.changed.connect(lambda: action.setChecked(workbench.overlay.marks.what_if))
