"""Starting the editor."""

import os
import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QSettings, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from relgui.files.resources import RESOURCES
from relgui.gui import dialogs
from relgui.gui.window import Window

MILLISECONDS_UNTIL_PRELOAD = 600
MILLISECONDS_UNTIL_OPENING = 100


class Application(QApplication):
    """macOS gives the files to open as events, and not as arguments. They wait while a dialog is open."""

    files_given = Signal(object)

    def __init__(self) -> None:
        super().__init__(["relgui"])
        self._waiting: list[Path] = []
        # At the start macOS also sends the arguments, with Python's script among them.
        self._arguments = {Path(os.path.realpath(each)) for each in sys.orig_argv}
        self._soon = QTimer(self, interval=MILLISECONDS_UNTIL_OPENING)
        self._soon.timeout.connect(self._give_files)
        self._soon.start()

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if event.file() and Path(os.path.realpath(event.file())) not in self._arguments:
            self._waiting.append(Path(event.file()))
            self._soon.start()
        return True

    def _give_files(self) -> None:
        if self.activeModalWidget() is None:
            self._soon.stop()
            paths, self._waiting, self._arguments = self._waiting, [], set()
            self.files_given.emit(paths)


def run_editor(paths: Sequence[Path]) -> int:
    # Python would hold Ctrl-C back until Qt's loop ends. Unsaved work is offered back as after a crash.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = Application()
    application.setDesktopFileName("relgui")
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "relgui.svg")))
    window = Window(QSettings("relgui", "relgui"))
    application.files_given.connect(window.workbench.open_paths)
    sys.excepthook = ErrorReporter(window)
    if not paths:
        window.workbench.commands["help.welcome"].trigger()
    window.show()
    QTimer.singleShot(0, window, lambda: _begin(window, paths))
    return application.exec()


def _begin(window: Window, paths: Sequence[Path]) -> None:
    workbench = window.workbench
    workbench.keeper.offer_recovery()
    if not workbench.document.modified:
        workbench.open_paths(paths)
    # Loading the plots takes a moment, which passes unnoticed while the welcome page is read.
    QTimer.singleShot(MILLISECONDS_UNTIL_PRELOAD, window, lambda: workbench.panel("plot"))


class ErrorReporter:
    """An unexpected error shows a message, once for each place it comes from, and the project stays open."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._seen: set[str] = set()

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        log, place = "".join(traceback.format_exception(kind, error, trace)), "".join(traceback.format_tb(trace)[-1:])
        print(log, file=sys.stderr)
        if place in self._seen:
            self._window.workbench.notify(f"Something went wrong again ({kind.__name__}). Your project is still open.")
            return
        self._seen.add(place)
        # Not shown from here: the error may have come out of a paint event.
        QTimer.singleShot(0, self._window, lambda: self._tell(f"{kind.__name__}: {error}", log))

    def _tell(self, cause: str, log: str) -> None:
        text = "Something went wrong in relgui. Your project is still open, and can be saved."
        dialogs.tell_error(self._window, text, cause[:300], log)
