import pytest

from tests.gui.forms import User


@pytest.fixture
def user(open_window, monkeypatch):
    """At a window that solves nothing."""
    monkeypatch.setattr(
        "relgui.gui.window.FEATURES", ("canvas", "inspector", "components", "blocks.table", "blocks.design", "safety")
    )
    return User(open_window().workbench)
