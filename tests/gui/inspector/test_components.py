"""Components in the window."""

import pytest
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from relgui.model.law import Law
from tests.files.test_components import pumps, total_rate
from tests.gui.forms import User, column_of
from tests.hand import Hand


@pytest.fixture
def user(open_window, monkeypatch):
    monkeypatch.setattr("relgui.gui.window.FEATURES", ("canvas", "inspector", "components"))
    user = User(open_window().workbench)
    user.document.reset(pumps())
    user.pause()
    return user


def test_one_change_reaches_all_uses_and_is_one_undo_step(user):
    panel = user.panel("components")
    assert column_of(panel.table, "Uses") == ["3"]
    user.fill("Life: Rate", "0.002")
    assert total_rate(user.document.project) == pytest.approx(0.006)
    user.document.history.undo()
    assert user.document.project == pumps()


def test_an_override_is_marked_and_can_be_reset_or_shared(user):
    user.select("B")
    user.fill("Life: Rate", "0.005")
    assert "Overrides: life." in user.captions()
    user.click("Reset")
    assert total_rate(user.document.project) == pytest.approx(0.003)
    user.fill("Life: Rate", "0.005")
    user.click("Set for all uses")
    assert total_rate(user.document.project) == pytest.approx(0.015)
    assert "Overrides: life." not in user.captions()


def test_a_component_is_made_from_a_block_and_named(user):
    user.select("B")
    user.fill("Life: Rate", "0.005")
    user.choose("Component", "New, from this")
    user.type("Big pump")
    user.press("Return")
    assert user.node("B").component == "Big pump"
    assert user.document.project.components["Big pump"].life == Law("exponential", rate=0.005)


def test_a_row_dropped_on_a_link_is_a_new_use(user):
    data = user.panel("components").table.mime_data()
    Hand(user.workbench).carry(data, (300, 0), kinds=(QDragEnterEvent, QDropEvent))
    assert user.node("Pump 1").component == "Pump"
    assert total_rate(user.document.project) == pytest.approx(0.004)


def test_a_source_is_typed_for_a_block_and_for_a_parameter(user):
    user.select("A")
    user.fill("Source", "Test rig")
    table = user.panel("parameters").table
    user.click_cell(table, 0, 0)
    user.press("End")
    user.type("Handbook")
    user.press("Return")
    assert (user.node("A").source, user.document.project.parameter_notes["lam"].source) == ("Test rig", "Handbook")


def test_a_component_has_a_proof_test_and_data_sheet_rates(user):
    user.panel("components")
    user.add("Proof test")
    for field, text in (("Test interval", "1 yr"), ("Rate λDU", "100 FIT"), ("Rate λDD", "900 FIT")):
        user.fill(field, text)
    assert total_rate(user.document.project) == pytest.approx(3e-6)
    assert user.document.project.scope().value(user.node("C").test.detected) == pytest.approx(0.9)
