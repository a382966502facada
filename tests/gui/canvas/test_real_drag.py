"""The editor on an X server of its own, driven from outside as a mouse and a keyboard would."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from relgui.files.rel_reader import load_project
from relgui.files.rel_writer import save_project
from relgui.kinds.blocks.edits.adding import new_project
from relgui.model.law import Law
from tests.drawings import node, wiring

pytestmark = pytest.mark.skipif(not all(map(shutil.which, ("Xvfb", "xdotool"))), reason="needs Xvfb and xdotool")

PATIENCE = 60
# The editor, with a timer that tells where on the screen things are and what the canvas is doing.
EDITOR = """
import json, sys
from pathlib import Path
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication
from relgui.gui.window import Window
from relgui.drawing.boxes import centre_of

folder = Path(sys.argv[1])
application = QApplication([])
window = Window(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
window.workbench.open_paths([folder / "drawn.rel"])
window.show()
view, button = window.workbench.frame.canvas, window.workbench.panel("palette").buttons["block"]

def report():
    places = {key: view.screen_position(centre_of(view.scene.box(key))).toTuple() for key in view.scene.router.vertices}
    places["palette"] = button.mapToGlobal(button.rect().center()).toTuple()
    hint = view.gesture and view.gesture.hint
    state = {"window": int(window.winId()), "active": window.isActiveWindow(), "places": places, "hint": hint}
    (folder / "state.new").write_text(json.dumps(state))
    (folder / "state.new").replace(folder / "state.json")

timer = QTimer(interval=30, timeout=report)
timer.start()
sys.exit(application.exec())
"""


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def until(answer):
    deadline = time.monotonic() + PATIENCE
    while not (found := answer()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def display():
    command = ("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp")
    with running(*command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{int(server.stdout.readline())}"


def test_blocks_dragged_from_the_palette_end_up_in_the_saved_file(display, tmp_path):
    path, report = tmp_path / "drawn.rel", tmp_path / "state.json"
    save_project(new_project(), path)
    folders = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"), str(tmp_path))
    environment = os.environ | folders | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}

    def xdotool(*words):
        subprocess.run(["xdotool", *map(str, words)], env=environment, check=True, timeout=PATIENCE)

    def state():
        assert editor.poll() is None
        return json.loads(report.read_text()) if report.exists() else {}

    def drag_block(x, y, hint, name):
        def arrived():
            xdotool("mousemove", x + 1, y, "mousemove", x, y)
            return state()["hint"] == hint

        xdotool("mousemove", *state()["places"]["palette"], "mousedown", 1, "mousemove_relative", 14, 0)
        until(arrived)
        xdotool("mouseup", 1)
        return until(lambda: state()["places"].get(name))

    with running(sys.executable, "-c", EDITOR, tmp_path, env=environment, cwd=Path(__file__).parents[3]) as editor:
        xdotool("windowfocus", until(state)["window"])
        until(lambda: state()["active"])
        x, y = state()["places"]["in"]
        x, y = drag_block(x + 200, y, "In series, in this link", "B1")
        drag_block(x, y + 70, "In parallel with B1", "B2")
        xdotool("type", "0.002")
        xdotool("key", "Return", "ctrl+s")
        until(lambda: load_project(path) != new_project())
    diagram = load_project(path).diagram()
    assert wiring(diagram) == {"in>B1", "B1>out", "in>B2", "B2>out"}
    assert node(diagram, "B2").life == Law("exponential", rate=0.002)
