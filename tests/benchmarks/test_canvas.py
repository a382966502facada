"""The whole window on large diagrams: opening, and one frame of each gesture."""

from itertools import cycle

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.files.rel_writer import save_project
from relgui.gui.canvas.surface import Camera
from tests.hand import LEFT, Hand
from tests.logic.generators import grid, groups, vote

MODELS = pytest.mark.parametrize(("make", "size"), [(groups, 200), (grid, 32), (vote, 1000), (groups, 1000)])
ZOOMS = pytest.mark.parametrize("zoom", ["1", "0.5", "0.25", "whole"])
FRAMES = 40


def drawn_in_full(view):
    while view.scene.unrouted:
        QApplication.processEvents()
    view.repaint()


@pytest.fixture
def hand(window, settle, make, size):
    window.resize(1920, 1080)
    window.workbench.open_project(make(size))
    drawn_in_full(window.workbench.frame.canvas)
    settle()
    return Hand(window.workbench)


@pytest.fixture
def middle(hand, zoom):
    """The block in the middle, with the view on it."""
    key, view = f"B{sum(node.type == 'block' for node in hand.diagram.nodes) // 2}", hand.view
    view.look(Camera(hand.point(key), view.fitting_zoom(view.extent) if zoom == "whole" else float(zoom)))
    QTest.qWait(200)
    return key


def time_frames(benchmark, view, change, steps):
    steps = cycle(steps)

    def frame():
        change(next(steps))
        view.repaint()

    benchmark.pedantic(frame, rounds=FRAMES, warmup_rounds=2)


@MODELS
def test_open_until_everything_is_drawn(benchmark, workbench, tmp_path, make, size):
    path, view = tmp_path / "large.rel", workbench.frame.canvas
    save_project(make(size), path)

    def open_file():
        workbench.open_paths([path])
        drawn_in_full(view)

    benchmark.pedantic(open_file, rounds=3)
    assert len(view.scene.strokes) == len(view.diagram.links)


@MODELS
@ZOOMS
def test_pan_frame(benchmark, hand, middle):
    time_frames(benchmark, hand.view, lambda step: hand.view.pan(*step), [(25, 8)] * 10 + [(-25, -8)] * 10)


@MODELS
@ZOOMS
def test_zoom_frame(benchmark, hand, middle):
    time_frames(benchmark, hand.view, hand.view.zoom_by, [1.03] * 5 + [1 / 1.03] * 5)


@MODELS
@pytest.mark.parametrize("zoom", ["1", "0.5", "0.25"])
def test_drag_frame(benchmark, hand, middle):
    x, y = hand.point(middle)
    hand.hold(middle, (x, y - 40))
    # Over neighbours, and across the wire that a fan shares.
    places = [(x + 20 * step, y - 60 - 20 * (step % 5)) for step in range(14)]
    time_frames(benchmark, hand.view, lambda place: hand.move(place, buttons=LEFT), places)
    assert hand.point(middle) in places
    QTest.mouseRelease(hand.view, LEFT, pos=hand.pixel(places[-1]))
