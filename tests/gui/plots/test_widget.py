import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor

from relgui.analysis.charts import BarChart, LineChart, Series
from relgui.gui.plots.widget import PlotWidget
from relgui.gui.theme import colours
from tests.gui.plots.pointing import LEFT, hold_line, hover, let_go

TIMES = np.linspace(0, 100, 101)
NEARLY_SURE = LineChart(
    [Series("<b>R", TIMES, 1 - 3e-9 * TIMES, complement=3e-9 * TIMES)], x_unit="h", probability=True
)


@pytest.fixture
def plot(qtbot):
    widget = PlotWidget(None, "Plot")
    qtbot.addWidget(widget)
    widget.resize(800, 300)
    with qtbot.waitExposed(widget):
        widget.show()
    widget.show_chart(NEARLY_SURE)
    return widget


def test_the_curve_is_drawn_where_the_axes_say(plot):
    figure = plot.view.figure
    at = figure.point(0.33, figure.y_scale.share(1 - 99e-9)).toPoint()
    image = plot.view.viewport().grab().toImage()
    assert QColor(colours().series[0]) in [image.pixelColor(at + QPoint(0, down)) for down in (-1, 0, 1)]


def test_the_read_out_gives_the_value_under_the_pointer_unless_it_is_stale(plot):
    hover(plot, 100)
    readout = plot.view.readout
    assert readout.heading == "Time 100 h"
    assert [(each.name, each.text) for each in readout.readings] == [("<b>R", "0.999\u202f999\u202f7")]
    plot.set_stale(True)
    assert not any(action.isEnabled() for action in plot.menu.actions())


def test_the_log_option_outlasts_a_new_chart(plot, qtbot):
    qtbot.mouseClick(plot.log_y, LEFT, pos=QPoint(6, plot.log_y.height() // 2))
    plot.show_chart(LineChart([Series("Q", TIMES, 1e-27 * TIMES**3)]))
    assert (plot.view.figure.y_scale.log, plot.view.figure.y_scale.low) == (True, -27)


def test_the_line_is_dragged_to_round_values_and_moved_by_keys(plot, qtbot):
    moved, dropped = [], []
    plot.view.line_moved.connect(moved.append)
    plot.view.line_dropped.connect(dropped.append)
    plot.set_line(20, "Here")
    hold_line(plot, 60)
    assert (moved, dropped) == ([pytest.approx(60, abs=0.11)], [])
    let_go(plot)
    qtbot.keyClick(plot.view, Qt.Key.Key_Right)
    assert dropped == [round(moved[0], 1), pytest.approx(moved[0] + 1)]


def test_a_click_names_its_bar(plot, qtbot):
    plot.show_chart(BarChart(["a", "b", "c"], [3.0, np.inf, np.nan]))
    with qtbot.waitSignal(plot.view.bar_clicked) as clicked:
        qtbot.mouseClick(plot.view.viewport(), LEFT, pos=QPoint(200, int(plot.view.figure.area.top()) + 45))
    assert clicked.args == [1]


@pytest.mark.parametrize("values", [np.nan, 0.0, 1.0, np.inf, 1e-320, -1e308])
@pytest.mark.parametrize("form", [{}, {"log_x": True, "log_y": True}, {"stacked": True, "steps": True}])
def test_degenerate_curves_are_drawn_without_a_fault(plot, values, form):
    curve = np.full(3, values)
    plot.show_chart(LineChart([Series("a", TIMES[:3], curve, (curve, curve))], **form))
    hover(plot, 1)
    assert plot.view.readout.heading == "Time 1"
