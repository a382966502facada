"""The commands that colour the selection."""

from functools import partial

from PySide6.QtGui import QColor, QIcon, QPixmap

from relgui.edits.items import with_colour
from relgui.gui.canvas.view import CanvasView
from relgui.model.diagram import Note, Vertex, can_have_colour
from relgui.render.colours import HUES


def add_colour_commands(view: CanvasView) -> None:
    def applies() -> bool:
        return any(map(can_have_colour, view.chosen(Vertex, Note)))

    for colour in (None, *HUES):
        action = view.workbench.commands.add(
            f"canvas.colour_{colour or 'none'}",
            (colour or "no colour").capitalize(),
            partial(view.change, "Set colour", partial(with_colour, colour=colour)),
            place="Edit/change/Colour",
            enabled=applies,
        )
        if colour:
            swatch = QPixmap(14, 14)
            swatch.fill(QColor(HUES[colour]))
            action.setIcon(QIcon(swatch))
