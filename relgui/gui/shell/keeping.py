"""Opening, saving and recovering the project, so that no work is lost on the way."""

from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from relgui.core.problems import InputError, shortened
from relgui.files.opening import fingerprint_of, open_for_editing, with_all_positions
from relgui.files.rel_writer import save_project
from relgui.gui import dialogs
from relgui.gui.dialogs import CANCEL
from relgui.gui.shell.recovery import Copy, Origin, Recovery, recovery_folder
from relgui.model.project import Project

if TYPE_CHECKING:
    from relgui.gui.workbench import Workbench

PROJECT_FILES = "relgui projects (*.rel)"
SAVE, DISCARD, OVERWRITE, RESTORE, AGAIN = "Save", "Discard", "Overwrite", "Restore", "Try again"
MOST_RECENT_FILES = 10
MILLISECONDS_UNTIL_COPY = 1500
LARGEST_FILE_READ_IN_PLACE = 30_000


class Keeper(QObject):
    _copy_ended = Signal(str)
    """With what went wrong, if anything did."""

    def __init__(self, workbench: "Workbench") -> None:
        super().__init__(workbench)
        self._workbench, self._document = workbench, workbench.document
        self._fingerprint: str | None = None
        self._recovery = Recovery(recovery_folder())
        self._writing: Future[None] | None = None
        self._copy_due = QTimer(self, singleShot=True, interval=MILLISECONDS_UNTIL_COPY)
        self._copy_due.timeout.connect(self._update_copy)
        self._copy_ended.connect(self._follow_copy)
        self._copy_failing = self._closed = False
        self._document.changed.connect(self._plan_copy)
        self._document.file_state_changed.connect(self._plan_copy)

    @property
    def name(self) -> str:
        path = self._document.path
        return path.name if path else shortened(self._document.project.title) or "Untitled"

    @property
    def fingerprint(self) -> str | None:
        """The SHA-256 of the file as it was opened, or last saved."""
        return self._fingerprint

    def recent_files(self) -> list[Path]:
        names = self._workbench.settings.value("recent") or []
        return [Path(name) for name in (names if isinstance(names, list) else [str(names)])]

    def open_project(self, project: Project, *, modified: bool = False) -> bool:
        if not self.may_leave():
            return False
        self._become(with_all_positions(project), None, modified, None)
        return True

    def open_file(self, path: Path, *, as_untitled: bool = False) -> bool:
        """An example opens `as_untitled`, so that saving never overwrites it."""
        # Asked first, because the answer may save the very file that is about to be read.
        if not self.may_leave() or not (opened := self._read(path)):
            return False
        self._become(opened[0], None if as_untitled else path.absolute(), False, opened[1])
        return True

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if fingerprint_of(path) not in (None, self._fingerprint):
            question = f"'{path.name}' has been changed on disk since it was opened here."
            detail = "Overwriting it would lose those changes."
            answer = dialogs.ask(self._workbench.window, question, ["Save as…", OVERWRITE, CANCEL], detail)
            if answer != OVERWRITE:
                return answer != CANCEL and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        suggested = self.name if self._document.path else f"{self.name}.rel"
        path = self._workbench.ask_save_path("Save the project", PROJECT_FILES, suggested)
        return path is not None and self._write(path)

    def may_leave(self) -> bool:
        """Whether the open project is saved, or the user lets it go."""
        self._workbench.flush_requested.emit()
        if not self._document.modified:
            return True
        answer = dialogs.ask(self._workbench.window, f"Save the changes to '{self.name}'?", [SAVE, DISCARD, CANCEL])
        return self.save() if answer == SAVE else answer == DISCARD

    def close(self) -> None:
        self._closed = True
        self._copy_due.stop()
        self._document.blockSignals(True)
        self._recovery.forget()
        self._recovery.close()

    def offer_recovery(self) -> bool:
        """Offer each copy that an ended window left, until one is restored. False if there was none."""
        copies = self._recovery.claim_abandoned()
        for copy in copies:
            question = f"relgui ended with unsaved work in '{copy.origin().name}'."
            detail = f"A copy was kept on {copy.written_at():%Y-%m-%d at %H:%M}. Restoring it changes no file."
            answer = dialogs.ask(self._workbench.window, question, [RESTORE, DISCARD, "Later"], detail)
            if answer == DISCARD:
                copy.erase()
            elif answer == RESTORE and self._restore(copy):
                break
        for copy in copies:
            copy.release()
        return bool(copies)

    def keep_copy(self) -> Future[None]:
        path = self._document.path
        origin = Origin(self.name, str(path) if path else None, self._fingerprint)
        self._writing = self._recovery.keep(self._document.project, origin)
        self._writing.add_done_callback(self._announce_copy)
        return self._writing

    def _restore(self, copy: Copy) -> bool:
        if not self.may_leave() or not (opened := self._read(copy.path)):
            return False
        origin = copy.origin()
        self._become(opened[0], Path(origin.path) if origin.path else None, True, origin.fingerprint)
        if self.keep_copy().exception() is None:
            copy.erase()
        return True

    def _read(self, path: Path) -> tuple[Project, str | None] | None:
        workbench = self._workbench
        try:
            if _is_small(path):
                return open_for_editing(path)
            return workbench.wait_for(f"Opening '{path.name}'", open_for_editing, path)
        except InputError as error:
            workbench.show_error(str(error))
            return None

    def _become(self, project: Project, path: Path | None, modified: bool, fingerprint: str | None) -> None:
        self._fingerprint = fingerprint
        self._document.reset(project, path, modified=modified)
        if path is not None:
            self._remember(path)

    def _write(self, path: Path) -> bool:
        self._workbench.flush_requested.emit()
        try:
            save_project(self._document.project, path)
        except InputError as error:
            detail = "Your work is still open, and the file on disk is as it was."
            answer = dialogs.ask(self._workbench.window, str(error), ["Save elsewhere…", AGAIN, CANCEL], detail)
            if answer == AGAIN:
                # The other program may have changed the file meanwhile, which `save` notices.
                return self.save() if path == self._document.path else self._write(path)
            return answer != CANCEL and self.save_as()
        self._fingerprint = fingerprint_of(path)
        self._document.mark_saved(path)
        self._recovery.forget()
        self._remember(path)
        self._workbench.notify(f"Saved {path}")
        return True

    def _remember(self, path: Path) -> None:
        paths = [path, *(other for other in self.recent_files() if other != path)]
        self._workbench.settings.setValue("recent", [str(each) for each in paths[:MOST_RECENT_FILES]])

    def _plan_copy(self) -> None:
        # Not restarted by later edits, or steady work would never be copied.
        if not self._copy_due.isActive():
            self._copy_due.start()

    def _update_copy(self) -> None:
        if self._writing is not None and not self._writing.done():
            self._copy_due.start()
        elif self._document.modified:
            self.keep_copy()
        else:
            self._copy_failing = False
            self._recovery.forget()

    def _announce_copy(self, writing: Future[None]) -> None:
        error = writing.exception()
        self._copy_ended.emit(f"No recovery copy could be kept, so save often. {error}" if error else "")

    def _follow_copy(self, fault: str) -> None:
        """A failed copy is tried until it is kept or the work is saved. The user is told once."""
        if self._closed:
            return
        if bool(fault) != self._copy_failing:
            self._workbench.notify(fault or "A recovery copy is kept again.")
        self._copy_failing = bool(fault)
        if fault:
            self._plan_copy()


def _is_small(path: Path) -> bool:
    try:
        return (
            path.is_dir() or (path.is_file() and path.stat().st_size <= LARGEST_FILE_READ_IN_PLACE) or not path.exists()
        )
    except OSError:
        return True
