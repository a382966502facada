import pytest

from tests.hand import Hand


@pytest.fixture
def hand(open_window, monkeypatch):
    """On a window that has only the canvas, and so solves nothing."""
    monkeypatch.setattr("relgui.gui.window.FEATURES", ("canvas",))
    return Hand(open_window().workbench)
