"""A Markov graph as tables, and the birth-death generator."""

from functools import cache
from typing import Any, cast

from PySide6.QtWidgets import QWidget

from relgui.gui.workbench import Workbench
from relgui.kinds.placing import is_drawable
from relgui.model.markov import MarkovGraph


def install(workbench: Workbench) -> None:
    canvas = cast(QWidget, workbench.frame.canvas)

    def matrix() -> QWidget:
        from relgui.gui.matrix.panel import MatrixPanel

        return MatrixPanel(workbench)

    @cache
    def tables() -> QWidget:
        from relgui.gui.matrix.panel import LargeGraphPanel

        panel = LargeGraphPanel(workbench)
        cast(Any, canvas.parentWidget()).layout().addWidget(panel, 1)
        return panel

    def follow_size() -> None:
        """A graph that is too large to draw has tables in place of the canvas."""
        drawable = is_drawable(workbench.document.diagram)
        if canvas.isHidden() == drawable:
            canvas.setVisible(drawable)
            tables().setVisible(not drawable)

    def birth_death() -> None:
        from relgui.gui.matrix.birth_death import BirthDeathDialog

        BirthDeathDialog(workbench).open()

    workbench.add_panel("Matrix", matrix, "results", MarkovGraph)
    workbench.document.changed.connect(follow_size)
    workbench.commands.add(
        "matrix.birth_death",
        "Birth-death &chain…",
        birth_death,
        place="Diagram/generate",
        icon="dots-horizontal-circle-outline",
        tip="Build the Markov graph of redundant units with repair, or of a queue, from a few numbers.",
    )
