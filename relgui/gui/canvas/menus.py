"""The canvas's context menus."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from relgui.gui.canvas.icons import tool_icon
from relgui.gui.canvas.tools import tools_for, use_tool
from relgui.model.diagram import Point

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

_ARRANGING = ("left", "centres", "right", "top", "middles", "bottom", "across", "down")
# A command is left out where it does not exist or does not apply.
_FOR_SELECTION = (
    ("canvas.open_inner", "canvas.rename", "inspector.focus"),
    ("canvas.toggle_up", "canvas.make_initial", "canvas.two_way", "canvas.reverse", "canvas.straighten"),
    ("canvas.add_in_series", "canvas.add_in_parallel", "canvas.add_bridge", "canvas.link"),
    ("spares.add_standby", "choose.add_redundancy", "spares.group"),
    ("canvas.cut", "canvas.copy", "canvas.duplicate", "canvas.copy_image", "canvas.delete"),
)
_FOR_BACKGROUND = (
    ("canvas.paste", "canvas.paste_repeated"),
    ("canvas.select_all", "canvas.copy_image"),
    ("canvas.lay_out", "canvas.fit"),
)


def passing_menu(view: "CanvasView") -> QMenu:
    menu = QMenu(view)
    menu.aboutToHide.connect(menu.deleteLater)
    return menu


def show_context_menu(view: "CanvasView", at: Point) -> None:
    menu = passing_menu(view)
    if not view.selection and view.editable:
        _add_tools(view, menu, at)
    for section in _FOR_SELECTION if view.selection and view.editable else _FOR_BACKGROUND:
        menu.addSeparator()
        _add_commands(view, menu, section)
    if view.workbench.commands["canvas.arrange_left"].isEnabled():
        menu.addSeparator()
        _add_commands(view, menu.addMenu("Align and distribute"), [f"canvas.arrange_{way}" for way in _ARRANGING])
    menu.popup(view.screen_position(at))


def offer_tools(view: "CanvasView", at: Point) -> None:
    menu = passing_menu(view)
    _add_tools(view, menu, at)
    menu.setActiveAction(menu.actions()[0])
    menu.popup(view.screen_position(at))


def _add_tools(view: "CanvasView", menu: QMenu, at: Point) -> None:
    for tool in tools_for(view.diagram).values():
        menu.addAction(tool_icon(tool), f"New {tool.title.lower()}", partial(use_tool, view, tool, view.snap(at)))


def _add_commands(view: "CanvasView", menu: QMenu, ids: Sequence[str]) -> None:
    commands = view.workbench.commands
    menu.addActions([commands[each] for each in ids if each in commands and commands[each].isEnabled()])
