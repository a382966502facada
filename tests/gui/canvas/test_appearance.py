"""Growing blocks, colours, frames, hops, and what blocks show."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.core.problems import InputError
from relgui.drawing.boxes import around, box_of, meet
from relgui.edits.frames import frame_box, members_of
from relgui.files.rel_reader import parse_project
from relgui.files.rel_writer import project_text, version_of
from relgui.model.components import ComponentType, following
from relgui.model.law import Law
from relgui.model.part import ProofTest
from relgui.render.colours import HUES
from relgui.render.lettering import Lettering
from relgui.render.picture import Picture
from relgui.render.strokes import hopping_paths
from tests.drawings import BRIDGE, drawn, node, wiring
from tests.hand import LEFT, PLAIN, SHIFT

LONG = "Emergency feedwater isolation valve of train 12"


def choose_in(hand, place, submenu, entry):
    hand.right_click(place)
    menu = QApplication.activePopupWidget()
    action = next(each for each in menu.actions() if each.text() == submenu)
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
    QTest.keyClick(menu, Qt.Key.Key_Right)
    hand.choose(entry)


def written(diagram, monkeypatch):
    """The text of its exported picture."""
    lines = []
    monkeypatch.setattr(Lettering, "draw", lambda text, *_: lines.extend(line for line, _ in text.lines))
    Picture(diagram).image(400)
    return " ".join(lines)


def reopened(hand):
    return parse_project(project_text(hand.document.project))


def held(hand, index=0):
    return {each.id for each in members_of(hand.diagram.notes[index], hand.diagram.nodes)}


@pytest.fixture
def framed(hand):
    hand.show(drawn("in>A>B>C>out"))
    hand.click("A")
    hand.click("B", SHIFT)
    hand.press("Ctrl+Shift+O")
    hand.write("Train 1")
    return hand


def title(hand):
    x, y = hand.diagram.notes[0].at
    return (x + 60, y + 14)


def test_a_rename_makes_room_in_one_undo_step(hand, monkeypatch):
    hand.show(before := drawn("in>A>B>C>out"))
    hand.click("B")
    hand.press("F2")
    hand.write(LONG)
    left, middle, right = (box_of(node(hand.diagram, id)) for id in ("A", LONG, "C"))
    assert middle[2] - middle[0] > 120
    assert min(middle[0] - left[2], right[0] - middle[2]) >= 40
    assert LONG in written(hand.diagram, monkeypatch)
    hand.press("Ctrl+Z")
    assert hand.diagram == before


def test_a_colour_is_saved_copied_and_exported_and_recomputes_nothing(hand):
    hand.show(drawn("in>A>out"))
    bare = hand.document.bare_project
    choose_in(hand, "A", "Colour", "Green")
    assert node(reopened(hand).diagram(), "A").colour == "green"
    assert hand.document.bare_project is bare
    assert version_of(hand.document.project) == 2
    image = Picture(hand.diagram).image(800)
    assert HUES["green"] in {image.pixelColor(400, y).name() for y in range(image.height())}
    hand.view.setFocus()
    hand.press("Ctrl+D")
    assert [each.colour for each in hand.diagram.nodes].count("green") == 2
    hand.press("Ctrl+Z", "Ctrl+Z")
    assert version_of(hand.document.project) == 1


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"type": "block"', '"type": "block", "colour": "gren"', "green"),
        ('"type": "sink"', '"type": "sink", "colour": "green"', "a sink has no key 'colour'"),
        ('"kind": "blocks"', '"kind": "blocks", "shows": ["rate"]', "any of law, value"),
        ('"type": "block"', '"type": "block", "shown": ["x"]', "no key 'shown'"),
    ],
)
def test_a_wrong_key_of_appearance_is_named(hand, old, new, said):
    hand.show(drawn("in>A>out"))
    with pytest.raises(InputError, match=said):
        parse_project(project_text(hand.document.project).replace(old, new))


def test_blocks_show_what_is_chosen(hand, monkeypatch):
    part = {"description": LONG, "repair": Law("exponential", mean=8), "copies": 3}
    hand.show(drawn("in>A>out in>B>out", A=part, B=part))
    bare, empty = hand.document.bare_project, hand.point("in", 0, 90)
    for entry in ("Description", "Law", "Tags: repair, test, spare, common cause"):
        choose_in(hand, empty, "Blocks show", entry)
    text = written(hand.diagram, monkeypatch)
    assert LONG in text
    assert "×3" in text
    assert "0.9" not in text
    assert "repair" not in text
    assert not meet(*(box_of(node(hand.diagram, id)) for id in "AB"))
    assert reopened(hand) == hand.document.project
    assert hand.document.bare_project is bare
    hand.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert not hand.workbench.commands["blocks.show_description"].isChecked()
    assert "shows" not in project_text(hand.document.project)


def test_a_frame_moves_with_its_contents(framed):
    hand, before, bare = framed, framed.diagram, framed.document.bare_project
    assert (hand.diagram.notes[0].text, held(hand)) == ("Train 1", {"A", "B"})
    x, y = title(hand)
    hand.drag((x, y), (x, y + 100))
    assert [node(hand.diagram, id).at[1] - node(before, id).at[1] for id in "ABC"] == [100, 100, 0]
    assert hand.document.bare_project is bare
    assert reopened(hand) == hand.document.project
    assert version_of(hand.document.project) == 2
    hand.press("Ctrl+Z")
    assert hand.diagram == before


def test_a_frame_is_resized_renamed_and_deleted_by_itself(framed, monkeypatch):
    hand, nodes = framed, framed.diagram.nodes
    _, _, right, bottom = frame_box(hand.diagram.notes[0])
    hand.drag((right, bottom), (right + 180, bottom + 20))
    assert held(hand) == {"A", "B", "C"}
    hand.double_click(title(hand))
    hand.write("Cooling")
    assert "Cooling" in written(hand.diagram, monkeypatch)
    hand.press("Del")
    assert (hand.diagram.notes, hand.diagram.nodes) == ((), nodes)


def test_a_drag_inside_a_frame_selects(framed):
    framed.drag(framed.point("A", 90, -30), framed.point("B", 0, 20))
    assert framed.document.selection == {"B"}


def test_a_frame_is_copied_with_its_contents(framed):
    framed.press("Ctrl+C", "Ctrl+V")
    assert held(framed, 1) == {"A 2", "B 2"}
    assert "A 2>B 2" in wiring(framed.diagram)


def test_a_frame_follows_insertions_renames_deletions_and_layout(framed):
    hand = framed

    def check(*ids):
        box = frame_box(hand.diagram.notes[0])
        assert held(hand) == set(ids)
        assert around([box, *(box_of(node(hand.diagram, id)) for id in ids)]) == box

    hand.click("A")
    hand.press("Ctrl+Right")
    check("A", "B1", "B")
    hand.click("B")
    hand.press("F2")
    hand.write(LONG)
    check("A", "B1", LONG)
    hand.press("Del")
    check("A", "B1")
    hand.drag(title(hand), (title(hand)[0], title(hand)[1] + 100))
    hand.press("Ctrl+Shift+L")
    check("A", "B1")


def test_links_hop_only_where_they_cross(hand):
    def hopping():
        return set(hopping_paths(hand.view.scene.strokes, hand.view.extent))

    for text in (BRIDGE, "in>A>out in>B>out in>C>out in>D>out in>E>out"):
        hand.show(drawn(text))
        assert not hopping()
    places = {"in": (0, 0), "out": (400, 0), "J1": (200, -100), "J2": (200, 100)}
    hand.show(drawn("in>out J1>J2", **{id: {"at": at} for id, at in places.items()}))
    assert hopping() == {("in", "out", 0)}
    image, (x, y) = hand.view.grab().toImage(), hand.pixel((200, 0)).toTuple()
    assert image.pixelColor(x - 3, y - 5).lightness() < 200 < image.pixelColor(x - 3, y).lightness()


def test_the_view_stays_after_a_drop(hand):
    hand.show(drawn("in>A>B>out"))
    hand.press("Ctrl+0")
    before = hand.view.transform()
    for last in ("A", "B1", "A", "A"):
        hand.drop("block", hand.point(last, 90, 0))
        assert hand.view.transform() == before
    assert len(hand.diagram.nodes) == 8
    assert not hand.view.shows(hand.view.extent)


@pytest.mark.parametrize("keys", ["Ctrl+Right", "Ctrl+Down", "Ctrl+1"])
def test_a_block_added_by_keyboard_takes_its_neighbours_laws(hand, keys):
    pump = ComponentType(Law("weibull", shape=2, scale=900), test=ProofTest("1 yr"), cost=5)
    diagram = drawn("in>A>B>out", A={"component": "Pump"})
    own = replace(following(node(diagram, "A"), pump), repair=Law("exponential", mean=8))
    hand.show(diagram.with_items(own if each.id == "A" else each for each in diagram.nodes), components={"Pump": pump})
    hand.click("A")
    hand.press(keys)
    assert replace(node(hand.diagram, "B1"), id="A", at=own.at) == own


NETWORK = "in=A=J1=C=out in=B=J2=D=out J1=E=J2 J1=F=J3=G=out"


@pytest.fixture
def network(hand):
    names = {"in": {"label": "Oslo"}, "out": {"label": "Rome"}}
    hand.show(drawn(NETWORK, **names))
    hand.press("Ctrl+0")
    return hand


def types(hand, *ids):
    return [node(hand.diagram, id).type for id in ids]


def test_a_site_becomes_a_terminal_and_every_route_stays(network):
    def corners():
        return {key: stroke.route.points[1:-1] for key, stroke in hand.view.scene.strokes.items()}

    hand, before = network, network.diagram
    routes = corners()
    choose_in(hand, "J3", "Turn into", "Source")
    assert types(hand, "in", "J3") == ["junction", "source"]
    assert corners() == routes
    choose_in(hand, "J3", "Turn into", "Sink")
    assert types(hand, "out", "J3") == ["source", "sink"]
    choose_in(hand, "out", "Turn into", "Sink")
    choose_in(hand, "in", "Turn into", "Source")
    assert (set(hand.diagram.nodes), hand.diagram.links) == (set(before.nodes), before.links)


def test_a_site_becomes_a_block_then_a_terminal_and_comes_back(network):
    hand, links = network, wiring(network.diagram)
    choose_in(hand, "J1", "Turn into", "Block that can fail")
    boxes = [box_of(each) for each in hand.diagram.nodes]
    assert sum(meet(box, other) for box in boxes for other in boxes) == len(boxes)
    assert wiring(hand.diagram) == links
    choose_in(hand, "J1", "Turn into", "Source")
    assert types(hand, "in", "in 2", "J1") == ["junction", "source", "block"]
    assert wiring(hand.diagram) == links | {"in 2>J1"}
    choose_in(hand, "J1", "Turn into", "Junction")
    assert (types(hand, "J1"), wiring(hand.diagram)) == (["source"], links)
    choose_in(hand, "J1", "Turn into", "Block that can fail")
    choose_in(hand, "J2", "Turn into", "Source")
    assert (types(hand, "J1", "J2"), wiring(hand.diagram)) == (["block", "source"], links)
