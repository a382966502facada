"""Work done off the interface thread, in warm processes that can be killed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import shiboken6
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from relgui.analysis.worker import JobError, TimeLimitError
from relgui.gui.workers import Answer, Call, Worker

MOST_WORKERS = 4
SECONDS_OF_GRACE = 0.25
"""A superseded job may finish within this time: that keeps its process, and all it has compiled."""


class Channel(QObject):
    """Runs one job at a time. A newer job supersedes an older one, whose outcome is never delivered."""

    started = Signal()
    progress = Signal(str, object)
    partial = Signal(object)
    """A value that a generator has yielded. The last comes again by `finished`."""
    finished = Signal(object)
    failed = Signal(object)
    """Carries an InputError."""
    ended = Signal()
    """No longer busy: sent after `finished`, `failed` or a cancellation."""

    def __init__(self, jobs: "Jobs", parent: QObject, time_limit: float | None) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self.time_limit = time_limit

    @property
    def busy(self) -> bool:
        return self._jobs.is_working_for(self)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> None:
        """`function` is at the top level of a module that needs no Qt."""
        self._jobs.submit(self, (function, arguments))
        self.started.emit()

    def cancel(self) -> None:
        if self.busy:
            self._jobs.withdraw(self)
            self.ended.emit()


@dataclass
class _Run:
    channel: Channel
    began: float
    wanted: bool = True


class Jobs(QObject):
    _answered = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[Channel, Call] = {}
        self._running: dict[Worker, _Run] = {}
        self._idle: dict[Worker, Channel | None] = {}
        """With the channel that each served last, and whose compiled models it still holds."""
        self._closed = False
        self._watch = QTimer(self, interval=50)
        self._watch.timeout.connect(self._end_overdue)
        self._answered.connect(self._hear, Qt.ConnectionType.QueuedConnection)

    def channel(self, parent: QObject, time_limit: float | None = None) -> Channel:
        """It ends with `parent`. The limit is in seconds."""
        return Channel(self, parent, time_limit)

    @property
    def busy(self) -> bool:
        return bool(self._waiting) or any(run.wanted for run in self._running.values())

    def is_working_for(self, channel: Channel) -> bool:
        return channel in self._waiting or any(run.wanted and run.channel is channel for run in self._running.values())

    def submit(self, channel: Channel, call: Call) -> None:
        if not self._closed:
            self.withdraw(channel)
            self._waiting[channel] = call
            self._dispatch()

    def withdraw(self, channel: Channel) -> None:
        self._waiting.pop(channel, None)
        for run in self._running.values():
            if run.channel is channel:
                run.wanted = False

    def close(self) -> None:
        self._closed = True
        for worker in (*self._running, *self._idle):
            worker.kill()
        self._waiting, self._running, self._idle = {}, {}, {}
        self._watch.stop()

    def _dispatch(self) -> None:
        for channel in list(self._waiting):
            if any(run.channel is channel for run in self._running.values()):
                continue
            if (worker := self._free_worker(channel)) is None:
                break
            self._running[worker] = _Run(channel, time.monotonic())
            worker.run(self._waiting.pop(channel))
        if not self._running:
            self._watch.stop()
        elif not self._watch.isActive():
            self._watch.start()

    def _free_worker(self, channel: Channel) -> Worker | None:
        if self._idle:
            worker = next((each for each, last in self._idle.items() if last is channel), next(iter(self._idle)))
            del self._idle[worker]
            return worker
        return Worker(self._answered.emit) if len(self._running) < MOST_WORKERS else None

    def _hear(self, answer: Answer) -> None:
        worker, kind, value = answer.worker, answer.kind, answer.value
        if kind == "died":
            worker.kill()
        if (run := self._running.get(worker)) is None:
            self._idle.pop(worker, None)
            return
        wanted = run.wanted and shiboken6.isValid(run.channel)
        if kind in ("progress", "partial"):
            if wanted and kind == "progress":
                run.channel.progress.emit(*value)
            elif wanted:
                run.channel.partial.emit(value)
            return
        del self._running[worker]
        if kind == "died":
            value = JobError("The solver stopped unexpectedly; it may have run out of memory. The project is unharmed.")
        else:
            self._idle[worker] = run.channel
        self._dispatch()
        if wanted:
            _conclude(run.channel, kind == "finished", value)

    def _end_overdue(self) -> None:
        for worker, run in list(self._running.items()):
            if worker not in self._running:
                continue
            age, wanted = time.monotonic() - run.began, run.wanted and shiboken6.isValid(run.channel)
            limit = run.channel.time_limit if wanted else SECONDS_OF_GRACE
            if limit is not None and age > limit:
                del self._running[worker]
                worker.kill()
                if wanted:
                    _conclude(run.channel, False, TimeLimitError(f"No result within the limit of {limit:g} s."))
        self._dispatch()


def _conclude(channel: Channel, succeeded: bool, value: object) -> None:
    (channel.finished if succeeded else channel.failed).emit(value)
    if shiboken6.isValid(channel) and not channel.busy:
        channel.ended.emit()
