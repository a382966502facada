"""Puts the canvas and the palette into the window."""

from relgui.gui.canvas.commands import add_commands
from relgui.gui.canvas.in_place import InPlaceEditor
from relgui.gui.canvas.keyboard import Keyboard
from relgui.gui.canvas.overview import Overview
from relgui.gui.canvas.palette import Palette
from relgui.gui.canvas.pointer import Pointer
from relgui.gui.canvas.view import CanvasView
from relgui.gui.workbench import Workbench

GESTURES = [
    ("Move the selection by a grid step, or by one unit", "Arrow keys, Shift+Arrow keys"),
    ("Select the nearest item in a direction, or add it", "Alt+Arrow keys, Shift+Alt+Arrow keys"),
    ("Select the first, last, next or previous item", "Home, End, Tab, Shift+Tab"),
    ("Set the selected block's or transition's rate", "Just type"),
    ("Cancel a drag, or select nothing", "Escape"),
    ("Add to the selection", "Shift+Click, Shift+Drag"),
    ("Draw a two-way link", "Shift+Drag from a port"),
    ("Move off the grid, or drop without linking", "Alt+Drag"),
    ("Pan", "Wheel, Middle button, Space+Drag"),
    ("Zoom", "Ctrl+Wheel, Pinch"),
]


def install(workbench: Workbench) -> None:
    view = CanvasView(workbench)
    Pointer(view)
    InPlaceEditor(view)
    add_commands(view, Keyboard(view), Overview(view))
    workbench.commands.gestures += GESTURES
    workbench.frame.set_canvas(view)
    workbench.add_panel("palette", "Palette", Palette, "left")
