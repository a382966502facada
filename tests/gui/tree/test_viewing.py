"""Folding, transfers, marks on what is folded, and sheets."""

import math
import random

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from relgui.drawing.geometry import position
from relgui.kinds.tree.checks import gate_problems
from relgui.kinds.tree.folding import sheets_of
from relgui.model.diagram import Note
from relgui.model.project import Project
from relgui.render.lettering import wrapped_name
from relgui.render.marks import Marks
from relgui.render.picture import Picture
from relgui.report.contents import ReportOptions, make_report
from relgui.report.export import Export
from relgui.report.parts import Drawn
from relgui.report.writers.pictures import svg_bytes
from tests.hand import CONTROL, PLAIN, SHIFT, Hand
from tests.tree_sketches import grown, sketch
from tests.trees import written

SHARED = sketch("T=or(G,H) G=and(A,S) H=and(S,B) S=or(C,D)")


def symbol(hand, key, across=0, down=0):
    left, _, right, bottom = hand.view.scene.box(key)
    return ((left + right) / 2 + across, bottom - 15 + down)


def test_folding_by_mouse_changes_no_project_and_outlasts_a_rename_and_a_change_of_tab(hand):
    hand.show(SHARED, sketch("U=or(X)", name="Other"))
    project = hand.document.project
    hand.click(symbol(hand, "S", -27, 6))
    assert "C" not in hand.view.scene.places and hand.document.project is project
    hand.click("S")
    hand.write("Supply")
    hand.press("Ctrl+PgDown", "Ctrl+PgUp")
    assert hand.view.scene.outline.folded == {"Supply"}
    hand.click(symbol(hand, "Supply", 0, 22))
    assert "C" in hand.view.scene.places


def test_a_transfer_leads_to_its_gate_and_a_branch_opens_alone(hand):
    hand.show(SHARED)
    gate, transfer = hand.view.scene.places["S"]
    hand.click(symbol(hand, transfer.id))
    assert hand.view.scene.chosen_places("S") == [gate]
    hand.press("Ctrl+End")
    assert hand.view.scene.places.keys() == {"S", "C", "D"}
    hand.press("Up")
    assert hand.view.scene.places.keys() == {"G", "A", "S", "C", "D"} and hand.document.selection == {"G"}
    back = hand.view.findChild(QPushButton)
    assert back.isVisible()
    QTest.mouseClick(back, Qt.MouseButton.LeftButton)
    assert "T" in hand.view.scene.places and not back.isVisible()


def test_what_is_folded_is_marked_and_then_revealed(hand):
    hand.document.reset(Project(diagrams=(tree := grown(350),)))
    scene, last = hand.view.scene, tree.events[-1].id
    assert last not in scene.places and hand.view.zoom >= 0.45 and hand.view.shows(scene.box("G0"))
    hiding = scene.on_places(Marks(lit=frozenset([last])), ())[0].hiding
    assert hiding and all(last in scene.index.below([id]) for id in hiding)
    hand.document.select([last], reveal=True)
    assert last in scene.places and hand.view.shows(scene.box(last))


def test_what_if_by_clicking_any_place_of_an_event(workbench, settle):
    hand = Hand(workbench)
    hand.show(tree := sketch("T=and(G,H) G=or(A,P) H=or(B,P)", mission_time=100))
    settle()
    assert float(workbench.overlay.marks.values["G"]) == pytest.approx(-math.expm1(-0.2), rel=1e-3)
    hand.press("F7")
    hand.click(hand.view.scene.places["P"][1].id)
    settle()
    marks, _ = hand.view.scene.on_places(workbench.overlay.marks, ())
    assert len(marks.failed) == 2 and {"T", "G", "H", ("G", "T", 0)} <= marks.lit and "A" not in marks.lit
    assert hand.diagram == tree
    assert (marks.values["T"], marks.values["P"], marks.values["A"]) == ("1", "1", workbench.overlay.marks.values["A"])
    hand.click("P")
    settle()
    assert hand.view.scene.on_places(workbench.overlay.marks, ())[0].values["T"] == workbench.overlay.marks.values["T"]


def test_a_small_tree_that_is_too_wide_to_read_opens_folded(hand):
    gates = " ".join(f"G{n}=and(A{n},B{n},C{n},D{n})" for n in range(5))
    hand.document.reset(Project(diagrams=(sketch(f"T=or(G0,G1,G2,G3,G4) {gates}"),)))
    assert hand.view.scene.outline.folded and hand.view.shows(hand.view.scene.bounds())


def test_a_note_steps_aside_for_a_growing_tree_and_is_dragged_from_there(hand):
    note, frame = Note("N", "Checked", (80.0, 110.0), 100.0), Note("F", "Top", (-70.0, -40.0), 140.0, 120.0)
    hand.show(sketch("T=or(A)", notes=(note, frame)))
    scene = hand.view.scene
    assert scene.notes["N"] == note
    hand.click("T")
    hand.press("Ctrl+1", "Ctrl+1")
    assert not any(scene.router.obstacles.meeting(scene.box("N"))) and hand.diagram.notes == (note, frame)
    assert scene.notes["F"] == frame
    x, y = scene.notes["N"].at
    hand.drag((x + 20, y + 10), (x + 60, y + 10))
    assert hand.diagram.notes[0].at[0] == pytest.approx(x + 40, abs=12)


def test_a_drawing_says_what_has_happened_and_which_house_event_is_switched(qapp):
    picture = Picture(written("T=and(A H)", H=False), marks=Marks(failed=frozenset("AH")))
    text = svg_bytes(picture).decode()
    assert "has happened" in text and "switched to true" in text and "always false" not in text


def test_names_break_between_words_and_stay_apart(qapp):
    def lines(name, id="X"):
        return [line for line, _ in wrapped_name(name, id, 110).lines]

    name = "SwitchFailsInPosition1AndSystem1Fails"
    assert "".join(lines(name)) == name and all(line[0].isupper() for line in lines(name))
    assert lines("a " * 200 + "one" + " b" * 200, "E1") != lines("a " * 200 + "two" + " b" * 200, "E2")


def test_a_large_tree_is_exported_and_reported_as_sheets(qapp, tmp_path):
    project = Project(diagrams=(tree := replace(grown(24), mission_time=10),))
    count, export = len(sheets_of(tree)), Export(project, tmp_path / "tree.svg")
    export.run()
    texts = [path.read_text() for path in tmp_path.iterdir()]
    assert len(texts) == count > 1 and f"tree-sheet-{count}.svg" in export.notes[0]
    assert all(any(f">{item.id}<" in text for text in texts) for item in tree.vertices)
    drawn = [part for part in make_report(project, None, ReportOptions()).parts if isinstance(part, Drawn)]
    assert [part.outline.sheet for part in drawn] == list(range(1, count + 1))


@pytest.mark.parametrize("seed", range(4))
def test_random_gestures_make_no_cycle_and_can_be_undone(hand, seed):
    chance, broken = random.Random(seed), seed % 2
    hand.show(before := grown(7, seed, broken=broken, widest=2))
    keys = "Up Down Left Right Shift+Right Tab Home Ctrl+Up Ctrl+Down Ctrl+Left Ctrl+Right Ctrl+End Ctrl+Home Ctrl+1"
    keys += " Ctrl+3 Ctrl+6 Ctrl+C Ctrl+X Ctrl+V Ctrl+Shift+V Ctrl+D Delete Ctrl+Delete Ctrl+Z Ctrl+A Escape"

    def somewhere():
        x, y = chance.choice([*map(position, hand.view.scene.router.vertices.values()), (0, 0)])
        return (x + chance.uniform(-70, 70), y + chance.uniform(-55, 55))

    for _ in range(120):
        match chance.randrange(6):
            case 0:
                hand.click(somewhere(), chance.choice([PLAIN, SHIFT]))
            case 1:
                hand.drag(somewhere(), somewhere(), chance.choice([PLAIN, CONTROL]))
            case 2:
                hand.drop(chance.choice(["event", "and", "xor"]), somewhere())
            case _:
                hand.press(chance.choice(keys.split()))
        QApplication.processEvents()
        if not broken:
            assert not [
                each for each in gate_problems(hand.diagram) if "cycle" in each.message or "exist" in each.message
            ]
    hand.document.history.setIndex(0)
    assert hand.diagram == before
