"""A job that the user waits for."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from relgui.core.problems import InputError
from relgui.gui.jobs import Jobs

Value = TypeVar("Value")
MILLISECONDS_UNSEEN = 300


def wait_for(jobs: Jobs, parent: QWidget, text: str, function: Callable[..., Value], *arguments: Any) -> Value | None:
    """The job's value, or None if the user cancelled it. The window is painted meanwhile, but takes no input."""
    dialog = QProgressDialog("", "Cancel", 0, 0, parent)
    dialog.setWindowTitle("relgui")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setLabel(label := QLabel(f"{text}\n"))
    label.setTextFormat(Qt.TextFormat.PlainText)
    dialog.setMinimumWidth(340)
    dialog.setAutoReset(False)
    channel, loop = jobs.channel(dialog), QEventLoop(dialog)
    outcome: list[Any] = []

    def show_progress(task: str, fraction: float | None) -> None:
        label.setText(f"{text}\n{task}" + ("" if fraction is None else f": {fraction:.0%}"))

    channel.progress.connect(show_progress)
    channel.finished.connect(outcome.append)
    channel.failed.connect(outcome.append)
    channel.ended.connect(loop.quit)
    dialog.canceled.connect(channel.cancel)
    dialog.canceled.connect(loop.quit)
    channel.submit(function, *arguments)
    QTimer.singleShot(MILLISECONDS_UNSEEN, loop, lambda: None if dialog.isVisible() else loop.quit())
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if channel.busy:
        dialog.show()
        loop.exec()
    dialog.reset()
    dialog.hide()
    dialog.deleteLater()
    if outcome and isinstance(outcome[0], InputError):
        raise outcome[0]
    return outcome[0] if outcome else None
