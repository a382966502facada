import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from relgui.core.quantities import RATE
from relgui.drawing.geometry import overlap
from relgui.gui.canvas.clipboard import CLIP_MIME
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph
from tests.drawings import drawn, node, wiring

PUMPS = drawn("in>A>B>out", A={"life": Law("exponential", rate="lam")})


def test_a_paste_lands_under_the_pointer_with_its_inner_links(hand):
    hand.show(PUMPS)
    hand.document.select("AB")
    hand.press("Ctrl+C")
    hand.move(hand.point("A", 90, 120))
    hand.press("Ctrl+V")
    assert hand.document.selection == {"A 2", "B 2"}
    assert wiring(hand.diagram) - wiring(PUMPS) == {"A 2>B 2"}
    assert hand.point("A 2") == hand.point("A", 0, 120)


def test_duplicates_never_cover_anything(hand):
    hand.show(PUMPS)
    hand.click("A")
    hand.press("Ctrl+D", "Ctrl+D")
    nodes = hand.diagram.nodes
    assert len(nodes) == 6 and not any(overlap(one, other) for one in nodes for other in nodes if one is not other)


def test_cut_and_paste_keep_the_block(hand):
    hand.show(PUMPS)
    hand.click("A")
    hand.press("Ctrl+X")
    assert wiring(hand.diagram) == {"in>B", "B>out"}
    hand.press("Ctrl+V")
    assert node(hand.diagram, "A").life == Law("exponential", rate="lam")


def test_paste_as_repeated_part(hand):
    hand.show(PUMPS)
    hand.click("A")
    hand.press("Ctrl+C", "Ctrl+Shift+V")
    assert node(hand.diagram, hand.view.only_selected).same_as == "A"
    assert hand.view.scene.repeated == {"A", hand.view.only_selected}


def test_a_paste_into_another_project_brings_its_parameters_and_keeps_their_values(hand):
    hand.show(PUMPS, parameters={"lam": 0.001, "unused": 1})
    hand.click("A")
    hand.press("Ctrl+C")
    hand.show(drawn("in>X>out"), parameters={"lam": 5})
    hand.press("Ctrl+V")
    assert hand.document.project.parameters == {"lam": 5, "lam_2": 0.001}
    assert node(hand.diagram, "A").life == Law("exponential", rate="lam_2")


def test_a_rate_keeps_its_meaning_in_a_project_with_another_unit_of_time(hand):
    hand.show(drawn("in>A>out", A={"life": Law("exponential", rate="2*lam")}), parameters={"lam": 0.001})
    hand.click("A")
    hand.press("Ctrl+C")
    hand.show(drawn("in>X>out"), time_unit="yr", parameters={"lam": 0.001})
    hand.press("Ctrl+V")
    rate = dict(node(hand.diagram, "A").life.items)["rate"]
    assert float(hand.document.project.scope().decimal(rate, RATE)) == pytest.approx(17.52)
    assert hand.document.project.parameters["lam"] == 0.001


def test_blocks_are_not_pasted_into_a_graph(hand):
    hand.show(PUMPS, MarkovGraph("Graph"))
    hand.click("A")
    hand.press("Ctrl+C")
    hand.document.show_diagram("Graph")
    hand.press("Ctrl+V")
    assert not hand.document.modified and "only into a block" in hand.workbench.window.statusBar().currentMessage()


@pytest.mark.parametrize("content", [b"", b"[1]", b'{"home": "", "ids": ["A"], "project": "e30="}'])
def test_a_damaged_clip_gets_a_message(hand, dialogs, content):
    data = QMimeData()
    data.setData(CLIP_MIME, content)
    QGuiApplication.clipboard().setMimeData(data)
    hand.press("Ctrl+V")
    assert dialogs.shown[0].startswith("The clipboard cannot be pasted") and not hand.document.modified


def test_copy_as_image_takes_the_selection_or_else_everything(hand):
    hand.show(PUMPS)
    hand.press("Ctrl+Shift+C")
    whole = QGuiApplication.clipboard().image()
    hand.document.select("AB")
    hand.press("Ctrl+Shift+C")
    assert 600 < QGuiApplication.clipboard().image().width() < whole.width()
    assert whole.pixelColor(0, 0).name() == "#ffffff"
