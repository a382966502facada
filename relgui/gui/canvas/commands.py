"""The canvas's commands, with their places in the menus and their keys."""

from functools import partial

from PySide6.QtGui import QGuiApplication, QKeySequence

from relgui.edits.arranging import align, distribute
from relgui.edits.items import items_of
from relgui.gui.canvas.actions import Actions
from relgui.gui.canvas.clipboard import Clipboard
from relgui.gui.canvas.keyboard import Keyboard
from relgui.gui.canvas.overview import Overview
from relgui.gui.canvas.surface import ZOOM_STEP
from relgui.gui.canvas.tools import TOOLS
from relgui.gui.canvas.view import CanvasView
from relgui.model.blocks import TERMINALS, BlockDiagram, Link, Node
from relgui.model.diagram import Note
from relgui.model.markov import State, Transition

Keys = QKeySequence.StandardKey
_ALIGNMENTS = {
    "left": ("&Left sides", 0, -1, "align-horizontal-left"),
    "centres": ("In a &column", 0, 0, "align-horizontal-center"),
    "right": ("&Right sides", 0, 1, "align-horizontal-right"),
    "top": ("&Tops", 1, -1, "align-vertical-top"),
    "middles": ("In a ro&w", 1, 0, "align-vertical-center"),
    "bottom": ("&Bottoms", 1, 1, "align-vertical-bottom"),
}


def add_commands(view: CanvasView, keyboard: Keyboard, overview: Overview) -> None:
    actions = Actions(view)
    _clipboard(view)
    _changing(view, actions, keyboard)
    _inserting(view, actions)
    _arranging(view, actions)
    _viewing(view, overview)


def _clipboard(view: CanvasView) -> None:
    clipboard, commands = Clipboard(view), view.workbench.commands
    add = partial(commands.add, place="Edit/clipboard", scope=view)

    def can_change() -> bool:
        return view.editable and clipboard.can_copy()

    add("canvas.cut", "Cu&t", clipboard.cut, shortcut=Keys.Cut, icon="content-cut", enabled=can_change)
    add("canvas.copy", "&Copy", clipboard.copy, shortcut=Keys.Copy, icon="content-copy", enabled=clipboard.can_copy)
    # These work after a click on a tab too. A text field or table that has the focus keeps its own Paste.
    add = partial(add, scope=None)
    add(
        "canvas.copy_image",
        "Copy as &image",
        clipboard.copy_image,
        shortcut="Ctrl+Shift+C",
        enabled=lambda: view.drawable,
    )
    add(
        "canvas.paste",
        "&Paste",
        clipboard.paste,
        shortcut=Keys.Paste,
        icon="content-paste",
        enabled=clipboard.can_paste,
    )
    add(
        "canvas.paste_repeated",
        "Paste as repeated p&art",
        partial(clipboard.paste, repeated=True),
        shortcut="Ctrl+Shift+V",
        tip="Draw the copied blocks again as the very same parts: they fail together with their originals.",
        enabled=lambda: isinstance(view.diagram, BlockDiagram) and clipboard.can_paste(),
    )
    add("canvas.duplicate", "D&uplicate", clipboard.duplicate, shortcut="Ctrl+D", enabled=can_change)
    QGuiApplication.clipboard().dataChanged.connect(commands.refresh)


def _changing(view: CanvasView, actions: Actions, keyboard: Keyboard) -> None:
    add, chosen = (partial(view.workbench.commands.add, place="Edit/change", scope=view), actions.chosen)

    def anything() -> bool:
        return view.editable and bool(view.selection)

    def one(*kinds: type) -> bool:
        return len(view.selection) == 1 and bool(chosen(*kinds))

    add(
        "canvas.delete",
        "&Delete",
        actions.delete,
        shortcut=[Keys.Delete, "Backspace"],
        icon="delete-outline",
        enabled=anything,
    )
    add(
        "canvas.rename",
        "Re&name",
        partial(view.text_requested.emit, ""),
        shortcut="F2",
        enabled=partial(one, Node, State, Note),
    )
    add("canvas.edit", "Edit rate or te&xt", keyboard.edit_selected, shortcut=["Return", "Enter"], enabled=anything)
    add(
        "canvas.toggle_up",
        "Switch between up and do&wn",
        actions.toggle_up,
        shortcut="Ctrl+U",
        enabled=lambda: bool(chosen(State)),
    )
    add("canvas.make_initial", "Start in this &state", actions.make_initial, enabled=partial(one, State))
    add(
        "canvas.select_all",
        "Select a&ll",
        lambda: view.document.select(items_of(view.diagram)),
        place="Edit/select",
        shortcut=Keys.SelectAll,
        enabled=lambda: view.drawable,
    )
    add(
        "canvas.open_inner",
        "&Open sub-diagram",
        actions.open_inner,
        place="Diagram/hierarchy",
        shortcut="Ctrl+Return",
        enabled=lambda: actions.inner_diagram() is not None,
    )


def _inserting(view: CanvasView, actions: Actions) -> None:
    add = view.workbench.commands.add

    def suits(name: str) -> bool:
        return view.editable and TOOLS[name].suits(view.diagram)

    def show_suitable() -> None:
        for name, tool in TOOLS.items():
            view.workbench.commands[f"canvas.insert_{name}"].setVisible(tool.suits(view.diagram))

    for name, tool in TOOLS.items():
        place = "Insert/notes" if name == "note" else "Insert/nodes"
        run, enabled = partial(actions.insert, tool), partial(suits, name)
        add(
            f"canvas.insert_{name}", tool.title, run, place=place, shortcut=tool.shortcut, tip=tool.tip, enabled=enabled
        )
    view.document.changed.connect(show_suitable)
    show_suitable()
    add = partial(add, place="Insert/compose", scope=view)
    add(
        "canvas.add_in_series",
        "Add in &series",
        actions.add_in_series,
        shortcut="Ctrl+Right",
        icon="table-column-plus-after",
        tip="A new block after the selection: both must work.",
        enabled=actions.can_compose,
        toolbar=True,
    )
    add(
        "canvas.add_in_parallel",
        "Add in &parallel",
        actions.add_in_parallel,
        shortcut="Ctrl+Down",
        icon="table-row-plus-after",
        tip="A new block beside the selection: either is enough.",
        toolbar=True,
        enabled=lambda: any(node.type not in TERMINALS for node in actions.chosen(Node)),
    )
    add(
        "canvas.add_bridge",
        "Add as &bridge",
        actions.add_bridge,
        shortcut="Ctrl+B",
        enabled=actions.can_bridge,
        tip="A two-way block between the two selected links or junctions, or after the two selected blocks.",
    )
    add(
        "canvas.link",
        "&Link or transition",
        actions.link,
        shortcut="Ctrl+L",
        icon="ray-start-arrow",
        tip="Join the two selected nodes or states. With one selected, choose the other from a list.",
        enabled=lambda: len(view.selection) <= 2 and bool(actions.chosen(Node, State)),
    )


def _arranging(view: CanvasView, actions: Actions) -> None:
    add, chosen = partial(view.workbench.commands.add, scope=view), actions.chosen

    def at_least(count: int) -> bool:
        return len(view.selection) >= count and len(chosen(Node, State)) >= count

    for name, (text, axis, side, icon) in _ALIGNMENTS.items():
        run = partial(actions.change, "Align", partial(align, axis=axis, side=side))
        add(f"canvas.arrange_{name}", text, run, place="Arrange/align/&Align", icon=icon, enabled=partial(at_least, 2))
    for axis, (name, way) in enumerate((("across", "horizontal"), ("down", "vertical"))):
        run = partial(actions.change, "Distribute", partial(distribute, axis=axis))
        icon, enabled = f"distribute-{way}-center", partial(at_least, 3)
        add(f"canvas.arrange_{name}", f"Distribute {name}", run, place="Arrange/align", icon=icon, enabled=enabled)
    add = partial(add, place="Arrange/links")
    add(
        "canvas.two_way",
        "Switch between one-way and &two-way",
        actions.toggle_two_way,
        shortcut="Ctrl+Shift+B",
        icon="arrow-left-right",
        enabled=lambda: bool(chosen(Link)),
    )
    add(
        "canvas.reverse", "&Reverse", actions.reverse, shortcut="Ctrl+R", enabled=lambda: bool(chosen(Link, Transition))
    )
    add("canvas.straighten", "Route a&utomatically", actions.straighten, enabled=actions.can_straighten)
    add(
        "canvas.lay_out",
        "&Lay out",
        actions.lay_out,
        place="Arrange/layout",
        shortcut="Ctrl+Shift+L",
        icon="auto-fix",
        scope=None,
        tip="Place everything afresh, from left to right.",
        enabled=lambda: view.editable,
        toolbar=True,
    )


def _viewing(view: CanvasView, overview: Overview) -> None:
    commands, settings = view.workbench.commands, view.workbench.settings
    add = partial(commands.add, place="View/zoom")
    zoom_in, zoom_out = (partial(view.zoom_by, ZOOM_STEP), partial(view.zoom_by, 1 / ZOOM_STEP))
    add(
        "canvas.zoom_in",
        "Zoom &in",
        zoom_in,
        shortcut=[Keys.ZoomIn, "Ctrl+="],
        icon="magnify-plus-outline",
        toolbar=True,
    )
    add("canvas.zoom_out", "Zoom &out", zoom_out, shortcut=Keys.ZoomOut, icon="magnify-minus-outline", toolbar=True)
    add("canvas.fit", "&Fit to window", view.fit, shortcut="Ctrl+0", icon="fit-to-screen-outline", toolbar=True)
    add("canvas.actual_size", "&Actual size", lambda: view.zoom_by(1 / view.zoom), shortcut="Ctrl+9")
    switches = {"snap": ("Snap to &grid", view.set_snapping), "overview": ("Overview &map", overview.set_wanted)}
    for name, (text, follow) in switches.items():
        key = f"canvas/{name}"
        remember = partial(lambda key, name: settings.setValue(key, commands[f"canvas.{name}"].isChecked()), key, name)
        action = add(f"canvas.{name}", text, remember, place="View/canvas", checkable=True)
        action.setChecked(True)
        action.toggled.connect(follow)
        action.setChecked(bool(settings.value(key, True, bool)))
