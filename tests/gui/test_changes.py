from PySide6.QtWidgets import QApplication

import relgui
from relgui.edits.items import update_items
from tests.gui.forms import User, column_of
from tests.spared import exponential, project_of, unit


def test_the_changes_since_the_save_lead_to_their_items(workbench, settle, tmp_path):
    user, document = User(workbench), workbench.document
    assert not workbench.commands["diff.saved"].isEnabled()
    relgui.save(project_of("in>A>out", A=unit(0.002)), tmp_path / "model.rel")
    workbench.open_paths([tmp_path / "model.rel"])
    document.apply("Edit", update_items(document.diagram, ["A"], life=exponential(0.001), at=(300, 300)))
    user.run("File", "Changes since the last save…")
    dialog = user.enter_dialog()
    settle()
    assert column_of(dialog.changes, "What") == ["life, rate"]
    assert [column_of(dialog.figures, title)[1] for title in ("Before", "After")] == ["500 h", "1000 h"]
    user.click("Drawing and report (1)")
    assert column_of(dialog.changes, "What") == ["life, rate", "position"]
    user.click_cell(dialog.changes, 0, 1)
    user.press("Return")
    assert (document.selection, QApplication.activeModalWidget()) == ({"A"}, None)


def test_a_file_that_is_no_project_is_explained(workbench, dialogs, tmp_path, monkeypatch):
    (tmp_path / "other.rel").write_text("{")
    monkeypatch.setattr("relgui.gui.workbench.Workbench.ask_open_paths", lambda *_: [tmp_path / "other.rel"])
    User(workbench).run("File", "Changes since another file…")
    assert "other.rel" in dialogs.shown[-1]
