"""The inspector, and the tables of blocks and parameters."""

from functools import cache
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from relgui.gui.workbench import Workbench
from relgui.model.blocks import BlockDiagram

if TYPE_CHECKING:
    from relgui.gui.inspector.find import FindBox


def install(workbench: Workbench) -> None:
    def inspector() -> QWidget:
        from relgui.gui.inspector.panel import Inspector

        return Inspector(workbench)

    def parameters() -> QWidget:
        from relgui.gui.inspector.parameters import ParametersPanel

        return ParametersPanel(workbench)

    def blocks() -> QWidget:
        from relgui.gui.inspector.blocks_table import BlocksPanel

        return BlocksPanel(workbench)

    @cache
    def find_box() -> "FindBox":
        from relgui.gui.inspector.find import FindBox

        return FindBox(workbench)

    def edit_selection() -> None:
        workbench.show_panel("Inspector")
        workbench.panel("Inspector").focus_main_field()

    def edit_settings() -> None:
        workbench.document.select(())
        edit_selection()

    def add_parameter() -> None:
        workbench.show_panel("Parameters")
        workbench.panel("Parameters").add()

    workbench.add_panel("Inspector", inspector, "right")
    workbench.add_panel("Parameters", parameters, "right")
    workbench.add_panel("Blocks", blocks, "results", BlockDiagram)
    add = workbench.commands.add
    add(
        "inspector.focus",
        "Proper&ties",
        edit_selection,
        place="Edit/change",
        shortcut=("Alt+Return", "Alt+Enter"),
        icon="tune-variant",
        tip="Put the cursor in the main field of the selection.",
    )
    add(
        "inspector.find",
        "&Find…",
        lambda: find_box().open(),
        place="Edit/find",
        shortcut=QKeySequence.StandardKey.Find,
        icon="magnify",
        tip="Find a block, state, note or use of a parameter in any diagram.",
    )
    add(
        "inspector.settings",
        "&Settings",
        edit_settings,
        place="Diagram/manage",
        tip="The mission time, repair crews, kind of time, title and unit of time.",
    )
    add(
        "inspector.add_parameter",
        "&Parameter",
        add_parameter,
        place="Insert/notes",
        icon="variable",
        tip="Add a named value that any field can use.",
    )
