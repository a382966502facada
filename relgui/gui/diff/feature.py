"""The commands that compare the open project with a file."""

from pathlib import Path

from relgui.core.deferred import Deferred
from relgui.files.opening import open_for_editing
from relgui.gui.shell.keeping import PROJECT_FILES
from relgui.gui.workbench import Workbench


def install(workbench: Workbench) -> None:
    document = workbench.document

    def compare(path: Path | None) -> None:
        with workbench.reporting():
            if path and (opened := workbench.wait_for(f"Reading '{path.name}'", open_for_editing, path)):
                Deferred("gui.diff.dialog:ChangesDialog")(workbench, opened[0], path.name).open()

    def compare_chosen() -> None:
        compare(next(iter(workbench.ask_open_paths("Choose the older version", PROJECT_FILES)), None))

    tip = "List what has changed in the model, and what that did to the figures."
    workbench.commands.add(
        "diff.saved", "Changes since the last sa&ve…", lambda: compare(document.path), place="File/changes", tip=tip,
        enabled=lambda: document.path is not None,
    )  # fmt: skip
    workbench.commands.add("diff.file", "&Changes since another file…", compare_chosen, place="File/changes", tip=tip)
