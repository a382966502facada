"""A Markov graph as tables, and the birth-death generator."""

from functools import cache
from typing import Any, cast

from PySide6.QtWidgets import QWidget

from relgui.core.deferred import Deferred
from relgui.gui.workbench import Workbench
from relgui.kinds.placing import is_drawable
from relgui.model.markov import MarkovGraph


def install(workbench: Workbench) -> None:
    canvas = cast(QWidget, workbench.frame.canvas)

    @cache
    def tables() -> QWidget:
        panel: QWidget = Deferred("gui.markov.matrix.panel:LargeGraphPanel")(workbench)
        cast(Any, canvas.parentWidget()).layout().addWidget(panel, 1)
        return panel

    def follow_size() -> None:
        """A graph that is too large to draw has tables in place of the canvas."""
        drawable = is_drawable(workbench.document.diagram)
        if canvas.isHidden() == drawable:
            canvas.setVisible(drawable)
            tables().setVisible(not drawable)

    matrix = Deferred("gui.markov.matrix.panel:MatrixPanel")
    workbench.add_panel(
        "matrix", "Matrix", matrix, applies=lambda diagram: isinstance(diagram, MarkovGraph), group="Model"
    )
    workbench.document.changed.connect(follow_size)
    workbench.commands.add(
        "markov.birth_death",
        "Birth-death &chain…",
        lambda: Deferred("gui.markov.matrix.birth_death:BirthDeathDialog")(workbench).open(),
        place="Diagram/generate",
        icon="dots-horizontal-circle-outline",
        tip="Build the Markov graph of redundant units with repair, or of a queue, from a few numbers.",
    )
