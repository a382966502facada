"""Progress and Cancel for work that takes a while."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QToolButton, QWidget

from relgui.core.typed import sentence
from relgui.gui.jobs import Channel
from relgui.gui.widgets.elided import ElidedLabel
from relgui.gui.widgets.layouts import hbox

MILLISECONDS_UNSEEN = 400
_STEPS = 1000


class JobBar(QWidget):
    """It shows itself once a job of its channel has run for a moment, and takes no room otherwise."""

    cancelled = Signal()
    """The user has pressed Cancel. Sent before the channel's `ended`."""

    def __init__(self, channel: Channel, task: str = "Solving") -> None:
        super().__init__()
        self._channel, self.task = channel, task
        self.label = ElidedLabel(tone="muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedSize(90, 10)
        self.button = QToolButton()
        self.button.setText("Cancel")
        # No taller than a line of text, so that a status bar keeps its height.
        self.button.setFixedHeight(self.fontMetrics().height() + 2)
        self.button.clicked.connect(self._cancel)
        hbox(self.label, self.bar, self.button, on=self)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._delay = QTimer(self, singleShot=True, interval=MILLISECONDS_UNSEEN)
        self._delay.timeout.connect(self.show)
        channel.started.connect(self._begin)
        channel.progress.connect(self._advance)
        channel.ended.connect(self._end)
        self.hide()

    def _begin(self) -> None:
        self._advance(self.task, None)
        self._delay.start()

    def _advance(self, task: str, fraction: float | None) -> None:
        self.label.setText(f"{sentence(task)}…")
        self.bar.setRange(0, 0 if fraction is None else _STEPS)
        self.bar.setValue(round((fraction or 0.0) * _STEPS))

    def _end(self) -> None:
        self._delay.stop()
        self.hide()

    def _cancel(self) -> None:
        self.cancelled.emit()
        self._channel.cancel()
