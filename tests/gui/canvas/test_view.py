"""What is shown: the camera, the overview, marks, and still pictures."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.core.problems import InputError, Problem
from relgui.core.quantities import Scope
from relgui.drawing.boxes import grown
from relgui.gui.canvas.hints import advice, description
from relgui.gui.canvas.overview import Overview
from relgui.gui.theme import themes
from relgui.kinds.placing import with_positions
from relgui.model.markov import MarkovGraph, State
from relgui.model.project import Project
from relgui.render.artist import Detail, detail_for
from relgui.render.colours import DARK
from relgui.render.lettering import fitted
from relgui.render.picture import Picture
from relgui.render.registry import scene_of
from tests.drawings import BRIDGE, drawn
from tests.hand import CONTROL, LEFT, PLAIN
from tests.logic.generators import vote

CHAIN = "in>" + ">".join(f"B{number}" for number in range(60)) + ">out"


def turn_wheel(view, at, notches, held=PLAIN):
    turn, none = QPoint(0, 120 * notches), Qt.MouseButton.NoButton
    event = QWheelEvent(QPointF(at), QPointF(at), QPoint(), turn, none, held, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(view, event)


def test_zooming_keeps_the_point_under_the_pointer_and_fit_shows_everything(hand):
    hand.show(drawn(BRIDGE))
    at = hand.pixel("A")
    turn_wheel(hand.view, at, 4, CONTROL)
    assert hand.view.zoom == pytest.approx(1.25**4) and (hand.pixel("A") - at).manhattanLength() <= 2
    hand.press("Ctrl+0")
    assert hand.view.shows(hand.view.scene.bounds())


def test_a_long_diagram_opens_readable_at_its_source_with_a_map_that_moves_the_view(hand):
    hand.document.reset(Project(diagrams=(drawn(CHAIN),)))
    view, overview = hand.view, hand.view.findChild(Overview)
    assert view.zoom >= 0.5 and view.shows(view.scene.box("in")) and overview.isVisible()
    turn_wheel(view, QPoint(), -3)
    assert not view.shows(view.scene.box("in")) and view.shows(view.scene.box("B3"))
    QTest.mouseClick(overview, LEFT, PLAIN, QPoint(overview.width() - 7, overview.height() // 2))
    assert view.shows(view.scene.box("out"))
    view.fit()
    assert not overview.isVisible()


def test_each_diagram_keeps_its_view_and_a_selection_is_revealed(hand):
    hand.show(drawn(CHAIN), replace(drawn(BRIDGE), name="Other"))
    hand.document.select(["B40"], reveal=True)
    camera = hand.view.camera
    assert hand.view.shows(hand.view.scene.box("B40"))
    hand.document.show_diagram("Other")
    assert hand.view.shows(hand.view.scene.bounds())
    hand.document.show_diagram("System")
    assert hand.view.camera == camera


def test_a_growing_diagram_stays_in_view(hand):
    hand.press(*["Ctrl+Right"] * 6, "Ctrl+Down", "Ctrl+Down")
    assert hand.view.shows(hand.view.scene.bounds())


@pytest.mark.parametrize(
    "marks",
    [
        {"values": {"A": "0.95"}},
        {"heat": {"A": 1.0}},
        {"shades": {"A": 1.0}},
        {"lit": frozenset("A")},
        {"failed": frozenset("A")},
        {"problems": (Problem("error", "No law.", "System", "A"),)},
    ],
)
def test_a_mark_shows_on_its_item_alone(hand, marks):
    hand.show(drawn("in>A>B>out"))

    def looks():
        return [hand.view.grab(hand.view.widget_rect(hand.view.scene.box(key)).toRect()).toImage() for key in "AB"]

    before = looks()
    hand.workbench.overlay.update(**marks)
    assert [new == old for new, old in zip(looks(), before, strict=True)] == [False, True]


def test_problems_of_other_diagrams_are_not_shown(hand):
    hand.show(drawn("in>A>out"))
    before = hand.view.grab().toImage()
    problems = (Problem("error", "Elsewhere.", "Other", "A"), Problem("warning", "Here.", "System", "in"))
    hand.workbench.overlay.update(problems=problems[:1])
    assert hand.view.grab().toImage() == before
    hand.workbench.overlay.update(problems=problems)
    assert "Elsewhere." not in description(hand.view, "A") and "Here." in description(hand.view, "in")


def test_a_new_block_asks_for_its_rate(hand):
    hand.drop("block", ("in", "out", 0))
    assert "type the failure rate of B1" in advice(hand.view)


def test_the_canvas_follows_the_theme(hand):
    themes().choose("dark")
    try:
        assert hand.view.grab().toImage().pixelColor(hand.pixel((10, -50))).name() == DARK.canvas
    finally:
        themes().choose("light")


def test_painting_only_what_changed_gives_the_same_picture_as_painting_all(hand):
    hand.show(drawn(BRIDGE))
    hand.hold("A", hand.point("A", -40, -60))
    for step in ((17, 0), (-5, 23)):
        hand.view.pan(*step)
        hand.view.repaint()
    hand.move(hand.point("C", 0, -90), buttons=LEFT)
    patched = hand.view.grab().toImage()
    hand.workbench.overlay.update(stale=True)
    whole = hand.view.grab().toImage()
    QTest.mouseRelease(hand.view, LEFT)
    # Antialiasing differs a little where a line is clipped.
    assert max(abs(one - other) for one, other in zip(bytes(patched.bits()), bytes(whole.bits()), strict=True)) < 40


@pytest.mark.parametrize("text", ["Main circulation pump, north hall", "W" * 300, "冷却ポンプ" * 9, "a\nb", ""])
def test_text_always_fits_its_shape(qapp, text):
    lettering = fitted(text, 112, 13, 10, 2, True)
    assert lettering.width <= 112 and len(lettering.lines) <= 2


def test_a_picture_is_opaque_and_has_a_margin(qapp):
    image = Picture(drawn(BRIDGE)).image(800)
    border = {image.pixelColor(x, y).name() for x in range(800) for y in (0, image.height() - 1)}
    assert image.width() == 800 and not image.hasAlphaChannel() and border == {"#ffffff"}
    assert not image.allGray()


def test_links_that_pass_on_one_wire_cost_no_detail(qapp):
    scene = scene_of(with_positions(vote(300).diagram()), Scope())
    scene.work()
    middle = grown(scene.box("V1"), 400)
    assert len(scene.router.taken.near(middle)) > 600
    assert detail_for(scene, middle, 1.0, hurried=True) == Detail.FULL


def test_a_graph_too_large_to_draw_has_no_picture(qapp):
    with pytest.raises(InputError, match="2,001 states"):
        Picture(MarkovGraph("Large", states=tuple(State(f"S{number}") for number in range(2001))))
