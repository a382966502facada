"""Each panel under the question of safety."""

import pytest

from tests.analysis.test_safety_views import BEST, BOTH, WHOLE, WORST, shaped
from tests.gui.forms import User, column_of


@pytest.fixture
def user(workbench):
    return User(workbench)


def numbers(table, title):
    return [float(text.replace("\u202f", "")) for text in column_of(table, title)]


def test_every_panel_agrees_with_the_headline(user, settle):
    def shown(id):
        panel = user.panel(id)
        settle()
        return panel

    user.open(*shaped("blocks").diagrams)
    settle()
    assert shown("causes").summary.text().startswith("PFDavg up to 3.3 h: ")
    assert numbers(shown("causes").table, "PFDavg saved") == pytest.approx(sorted(WHOLE - BEST)[::-1], rel=1e-2)
    assert numbers(shown("cut_sets").table, "PFDavg")[0] == pytest.approx(BOTH, rel=1e-4)
    assert max(numbers(shown("importance").table, "RAW")) == pytest.approx(1 / WHOLE, rel=1e-3)
    assert numbers(shown("compare").table, "PFDavg") == pytest.approx([WHOLE], rel=1e-3)
    assert "PFDavg" in shown("allocate").figures.text()
    panel = shown("what_if")
    user.workbench.overlay.update(what_if=True, failed=frozenset("A"))
    settle()
    assert f"PFDavg = {WORST[0]:.4g} (no SIL), against" in panel.verdict.text()
