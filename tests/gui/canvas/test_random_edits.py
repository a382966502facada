"""Random gestures, commands, undos and redos. After each, the scene is the model, and the project survives a file."""

import random

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QInputDialog

from relgui.drawing.boxes import box_of, grown, meet
from relgui.edits.items import items_of
from relgui.files.rel_reader import load_project
from relgui.files.rel_writer import project_bytes
from relgui.model.blocks import Node
from relgui.model.diagram import keyed
from relgui.model.markov import MarkovGraph
from relgui.render.lettering import rect_of
from tests.drawings import BRIDGE, drawn
from tests.hand import PLAIN, SHIFT

STEPS = 150
TEXTS = ["Pump", "in", "B1", "0.5", "2*lam", "<b>x", "=1+1", " "]


class RandomUser:
    def __init__(self, hand, seed):
        self.hand, self.random = hand, random.Random(seed)
        names = (each.action.objectName() for each in hand.workbench.commands)
        self.commands = [name for name in names if name.startswith("canvas.")]

    def step(self):
        acts = [self.drop, self.drag, self.drag, self.command, self.command, self.command, self.history, self.switch]
        self.random.choice(acts)()
        if menu := QApplication.activePopupWidget():
            self.hand.choose(self.random.choice(menu.actions()).text())
        if not self.hand.view.hasFocus():
            self.hand.write(self.random.choice(TEXTS), then=self.random.choice(["Tab", "Escape"]))
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def place(self):
        keys = list(items_of(self.hand.diagram)) or [(0, 0)]
        across, down = self.random.choice([(0, 0), (0, 0), (0, 0), (60, 0), (-60, 0), (38, 0), (0, 70), (130, -150)])
        return self.hand.point(self.random.choice(keys), across, down)

    def drop(self):
        self.hand.drop(self.random.choice(list(self.hand.view.tools)), self.place())

    def drag(self):
        self.hand.drag(self.place(), self.place(), self.random.choice([PLAIN, PLAIN, SHIFT]))

    def command(self):
        keys = list(items_of(self.hand.diagram))
        self.hand.document.select(self.random.sample(keys, min(len(keys), self.random.choice([1, 1, 2, 2, 5]))))
        actions = (self.hand.workbench.commands[name] for name in self.commands)
        self.random.choice([action for action in actions if action.isEnabled()]).trigger()
        self.hand.view.zoom_by(1 / self.hand.view.zoom)

    def history(self):
        self.hand.press(*self.random.choices(["Ctrl+Z", "Ctrl+Shift+Z"], k=self.random.randint(1, 3)))

    def switch(self):
        self.hand.document.show_diagram(self.random.choice(self.hand.document.project.diagrams).name)


def check_scene(view, diagram):
    scene = view.scene
    scene.work()
    assert scene.router.vertices == {vertex.id: vertex for vertex in diagram.vertices}
    assert scene.router.obstacles.boxes == {vertex.id: [box_of(vertex)] for vertex in diagram.vertices}
    assert all(scene.rect(key) == rect_of(box_of(vertex)) for key, vertex in scene.router.vertices.items())
    assert tuple(scene.notes.values()) == diagram.notes
    assert scene.strokes.keys() == scene.router.taken.boxes.keys() == keyed(diagram.edges).keys()
    for (source, target, _), stroke in scene.strokes.items():
        for end, point in ((source, stroke.route.points[0]), (target, stroke.route.points[-1])):
            assert meet(grown(scene.box(end), 4), (*point, *point))
    for switch in (each for each in diagram.vertices if isinstance(each, Node) and each.type == "switch"):
        assert set(switch.order) == {link.source for link in diagram.links if link.target == switch.id}


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_keep_scene_file_and_history_true(hand, tmp_path, monkeypatch, seed):
    monkeypatch.setattr(QInputDialog, "getItem", lambda *given, **_: (next(iter(given[3]), ""), True))
    hand.show(drawn(BRIDGE), MarkovGraph("Graph", ("continuous", "discrete")[seed % 2]), parameters={"lam": 0.1})
    user, history, path = (RandomUser(hand, seed), hand.document.history, tmp_path / "random.rel")
    first = hand.document.project
    for _ in range(STEPS):
        user.step()
        check_scene(hand.view, hand.diagram)
        assert hand.document.selection <= items_of(hand.diagram).keys()
        path.write_bytes(project_bytes(hand.document.project))
        assert load_project(path) == hand.document.project
    last, steps = hand.document.project, history.index()
    assert steps > 20
    history.setIndex(0)
    assert hand.document.project == first
    history.setIndex(steps)
    assert hand.document.project == last
    check_scene(hand.view, hand.diagram)
