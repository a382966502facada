"""The forms of junctions, terminals, links and notes."""

from msgspec.structs import replace
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QWidget

from relgui.core.typed import typed_count
from relgui.gui.inspector.form import Form
from relgui.gui.inspector.rows import TextField, shared
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import MIXED, IconButton
from relgui.gui.widgets.entry import is_history_key
from relgui.gui.workbench import Workbench

NOTE_WIDTHS = (40, 5000)
_EXPLANATIONS = {
    "source": "Every path starts here.",
    "sink": "The system works while a path of working blocks reaches it.",
    "junction": "A meeting point that never fails.",
}


class PointForm(Form):
    """For a source, sink or junction."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._name, caption = self.add_name(), Caption()
        self.add(caption)
        self.on_load(lambda: caption.say(_EXPLANATIONS[self.items[0].type]))

    def main_field(self) -> QWidget:
        return self._name


class EdgeForm(Form):
    """What links and transitions share: it names their ends."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._ends = Caption()
        self.add(self._ends)
        self.on_load(self._load_ends)

    def _load_ends(self) -> None:
        source, target = (self.everything[id].name for id in (self.items[0].source, self.items[0].target))
        self._ends.say(f"From {source} to {target}" if len(self.keys) == 1 else "")


class LinkForm(EdgeForm):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._two_way = self.add_check(self, "Two-way", "two_way", "It can be passed in either direction.")
        straighten = IconButton(
            "vector-polyline", "Route automatically", lambda: self.set_field("Route", "bends", ()), titled=True
        )
        self.add(straighten)
        self.on_load(lambda: straighten.setVisible(any(link.bends for link in self.items)))

    def main_field(self) -> QWidget:
        return self._two_way


class _NoteText(QPlainTextEdit):
    """It has no history of its own: Undo is the project's."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and is_history_key(event):
            event.ignore()
            return True
        return super().event(event)


class NoteForm(Form):
    """The note follows each key, and the keys of one sitting make one undo step."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._sitting = object()
        self._text = _NoteText(tabChangesFocus=True, undoRedoEnabled=False)
        self._text.setAccessibleName("Text of the note")
        self._text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._text.setFixedHeight(9 * self.fontMetrics().height())
        self._text.textChanged.connect(self._store_text)
        self.add(self._text)
        width = TextField(workbench, "Width", self._store_width)
        self.add_row("Width", width)
        self.follow("width", lambda value, mixed: width.show_value(value and round(value), mixed=mixed))
        self.on_load(self._load_text)

    def begin_afresh(self) -> None:
        self._sitting = object()

    def main_field(self) -> QWidget:
        return self._text

    def _load_text(self) -> None:
        text, mixed = shared(note.text for note in self.items)
        self._text.setPlaceholderText(MIXED if mixed else "")
        if (text or "") != self._text.toPlainText():
            self._text.blockSignals(True)
            self._text.setPlainText(text or "")
            self._text.blockSignals(False)

    def _store_text(self) -> None:
        self.change("Edit note", lambda note: replace(note, text=self._text.toPlainText()), self._sitting)

    def _store_width(self, text: str) -> None:
        self.set_field("Width", "width", float(typed_count(text, *NOTE_WIDTHS)))
