"""A still picture of any chart, for the screen, exports and reports."""

from PySide6.QtCore import QSizeF

from relgui.analysis.charts import Chart, LineChart
from relgui.render.colours import LIGHT, Colours
from relgui.render.plots.bars import BarFigure
from relgui.render.plots.lines import LineFigure

USUAL_SIZE = QSizeF(720, 440)


def figure_of(chart: Chart, size: QSizeF = USUAL_SIZE, colours: Colours = LIGHT) -> LineFigure | BarFigure:
    return LineFigure(chart, size, colours) if isinstance(chart, LineChart) else BarFigure(chart, size, colours)
