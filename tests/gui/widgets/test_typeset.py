from relgui.gui.widgets.typeset import FormulaView


def test_the_view_grows_as_it_is_narrowed(qtbot):
    long_sum = " + ".join(rf"{count} e^{{-{count} \lambda t}}" for count in range(20))
    view = FormulaView(long_sum)
    qtbot.addWidget(view)
    heights = []
    for width in (2000, 300):
        with qtbot.waitSignal(view.ready, timeout=60_000):
            view.resize(width, 40)
            view.show()
        heights.append(view.sizeHint().height())
    assert heights[1] > 3 * heights[0]
