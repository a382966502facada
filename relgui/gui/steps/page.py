"""One step: its words and its formula, and the diagram that it leaves."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter

from relgui.analysis.steps.step import Step
from relgui.gui.steps.drawing import StepDrawing
from relgui.gui.widgets.caption import paragraph, scaled_font
from relgui.gui.widgets.layouts import boxed, vbox
from relgui.gui.widgets.typeset import FormulaView

_TALL = 420
_SHARES = (480, 320)
"""Of the words and of the drawing."""


class StepPage(QSplitter):
    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False)
        self.title, self.text = paragraph(), paragraph()
        scaled_font(self.title, 1, QFont.Weight.Bold)
        self.formula = FormulaView()
        self.drawing = StepDrawing()
        words = boxed(vbox(self.title, self.text, self.formula, None, margins=(8, 2, 8, 2)))
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(words)
        self.addWidget(self._scroll)
        self.addWidget(self.drawing)
        self.setSizes(_SHARES)

    def show_step(self, step: Step) -> None:
        if step.title != self.title.text():
            self._scroll.verticalScrollBar().setValue(0)
        self.title.setText(step.title)
        self.text.setText(step.text)
        for label in (self.title, self.text):
            label.setVisible(bool(label.text()))
        if step.latex != self.formula.latex:
            self.formula.set_latex(step.latex)
        self.formula.setVisible(bool(step.latex))
        self.drawing.show_step(step)
        self.drawing.setVisible(step.diagram is not None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """With height to spare, the diagram goes below the words and gets the whole width."""
        wanted = Qt.Orientation.Vertical if self.height() > _TALL else Qt.Orientation.Horizontal
        if wanted != self.orientation():
            self.setOrientation(wanted)
            self.setSizes(_SHARES)
        super().resizeEvent(event)
