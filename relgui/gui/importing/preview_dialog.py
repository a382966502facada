"""A dialog that reads in the background, shows what it has read, and can be accepted only while that is current."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDialog, QFormLayout, QFrame, QLabel, QScrollArea, QWidget

from relgui.core.problems import MOST_NAMES_LISTED, InputError
from relgui.core.typed import sentence
from relgui.files.foreign.reading import Findings
from relgui.files.importing import Preview
from relgui.gui.importing.diagram_view import DiagramView
from relgui.gui.widgets.caption import Caption, paragraph
from relgui.gui.widgets.controls import DialogButtons
from relgui.gui.widgets.elided import ElidedLabel
from relgui.gui.widgets.job_bar import JobBar
from relgui.gui.widgets.layouts import boxed, hbox, vbox
from relgui.gui.workbench import Workbench

Request = tuple[Callable[..., Preview], tuple[Any, ...]]
MILLISECONDS_OF_TYPING = 250
_MOST_NOTES = 30
_TALLEST_NOTES = 130


def for_the_window(message: str) -> str:
    """A reader's message without the names of command-line options."""
    return sentence(re.sub(r" \(--[^)]*\)", "", message))


class QuestionList(QWidget):
    """Numbered paragraphs, with the numbers hanging in a margin."""

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[QLabel] = []
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.setLabelAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_questions(self, questions: list[str]) -> None:
        while self.labels:
            self._form.removeRow(self.labels.pop())
        for number, question in enumerate(questions, 1):
            label = paragraph(for_the_window(question))
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            self.labels.append(label)
            self._form.addRow(QLabel(f"{number}.", alignment=Qt.AlignmentFlag.AlignTop), label)
        self.setVisible(bool(questions))


class PreviewDialog(QDialog):
    """A subclass arranges `view`, `messages` and `footer`, and says what to read and what accepting does."""

    def __init__(self, workbench: Workbench, title: str, action: str) -> None:
        super().__init__(workbench.window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.workbench = workbench
        self.preview: Preview | None = None
        self.view = DiagramView()
        self.error, self.notes, self.summary = Caption(), Caption(), ElidedLabel()
        self.error.setFont(self.font())
        self.questions = QuestionList()
        self.messages = self._messages()
        self.channel = workbench.jobs.channel(self)
        self.job_bar = JobBar(self.channel, "Reading")
        self.job_bar.button.hide()  # The dialog's own Cancel ends the job.
        buttons = DialogButtons(self, action)
        self.accept_button = buttons.ok
        self.accept_button.setEnabled(False)
        self.footer = hbox(self.job_bar, (self.summary, 1), buttons)
        self.asked: Request | None = None
        self._pause = QTimer(self, singleShot=True, interval=MILLISECONDS_OF_TYPING)
        self._pause.timeout.connect(self.read)
        self.channel.finished.connect(self._arrive)
        self.channel.failed.connect(self._fail)

    def request(self) -> Request:
        """The job that reads with the options as they are now, and its arguments."""
        raise NotImplementedError

    def show_preview(self, preview: Preview) -> None:
        """Bring whatever the subclass shows up to date."""

    def take(self, preview: Preview) -> bool:
        """Put the result into the window. False if the user has thought better of it."""
        raise NotImplementedError

    def read(self) -> None:
        self._pause.stop()
        if (request := self.request()) != self.asked:
            self.asked, self.preview = request, None
            self.view.dim()
            self.summary.setText("")
            self.channel.submit(request[0], *request[1])
        self.accept_button.setEnabled(bool(self.preview and self.preview.project))

    def read_soon(self) -> None:
        """After a pause in typing."""
        self.accept_button.setEnabled(False)
        self._pause.start()

    def accept(self) -> None:
        self.read()
        if self.preview and self.preview.project and self.take(self.preview):
            super().accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        self.channel.cancel()
        super().done(result)

    def _messages(self) -> QScrollArea:
        for caption in (self.error, self.notes):
            caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setAccessibleName("Notes")
        area.setWidget(boxed(vbox(self.error, self.questions, self.notes, None)))
        area.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        return area

    def _fail(self, error: InputError) -> None:
        self._arrive(Preview(None, str(error), Findings()))

    def _arrive(self, preview: Preview) -> None:
        self.preview, findings = preview, preview.findings
        if preview.project:
            self.view.show_diagram(preview.project.diagram(findings.diagram))
        else:
            self.view.show_text("Nothing to show yet.")
        notes = [f"•  {for_the_window(note)}" for note in findings.notes[:_MOST_NOTES]]
        if more := len(findings.notes) - len(notes):
            notes.append(f"… and {more:,} more notes.")
        several = findings.questions if preview.error and len(findings.questions) > 1 else []
        self.questions.show_questions(several[:MOST_NAMES_LISTED])
        self.error.say(
            f"{len(several):,} things must be settled first." if several else for_the_window(preview.error or ""),
            "error",
        )
        self.notes.say("\n".join(notes))
        self.summary.setText(findings.summary if preview.project else "")
        self.accept_button.setEnabled(preview.project is not None and not self._pause.isActive())
        self.show_preview(preview)
        # New labels have no size until the event loop has shown them.
        QTimer.singleShot(0, self, self._fit_messages)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_messages()

    def _fit_messages(self) -> None:
        if (inside := self.messages.widget()) is not None:
            needed = inside.heightForWidth(self.messages.viewport().width())
            tallest = max(self.height() * 3 // 5, _TALLEST_NOTES) if self.questions.labels else _TALLEST_NOTES
            self.messages.setFixedHeight(min(max(needed, 2 * self.fontMetrics().lineSpacing()), tallest))
