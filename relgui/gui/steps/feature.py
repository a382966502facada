"""The Steps panel and its command."""

from PySide6.QtWidgets import QWidget

from relgui.gui.workbench import Workbench


def install(workbench: Workbench) -> None:
    def steps() -> QWidget:
        from relgui.gui.steps.panel import StepsPanel

        return StepsPanel(workbench)

    workbench.add_panel("Steps", steps, "results")
    workbench.commands.add(
        "steps.show", "&Steps", lambda: workbench.show_panel("Steps"),
        place="Analyse/working", icon="format-list-numbered", tip="The solution, line by line.",
    )  # fmt: skip
