"""The forms of notes, and of vertices and edges that have no form of their own."""

from msgspec.structs import replace
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from relgui.core.typed import typed_count
from relgui.gui.inspector.form import Form
from relgui.gui.inspector.rows import TextField, shared
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import MIXED
from relgui.gui.widgets.entry import is_history_key
from relgui.gui.workbench import Workbench

NOTE_WIDTHS = (40, 5000)


class VertexForm(Form):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.main = self.add_name()


class EdgeForm(Form):
    """It names the ends."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._ends = Caption()
        self.add(self._ends)
        self.on_load(self._load_ends)

    def _load_ends(self) -> None:
        source, target = (self.everything[id].name for id in (self.items[0].source, self.items[0].target))
        self._ends.say(f"From {source} to {target}" if len(self.keys) == 1 else "")


class _NoteText(QPlainTextEdit):
    """It has no history of its own: Undo is the project's."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and is_history_key(event):
            event.ignore()
            return True
        return super().event(event)


class NoteForm(Form):
    """The note follows each key, and all typing until the selection changes is one undo step."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._merge_key = object()
        self.main = self._text = _NoteText(tabChangesFocus=True, undoRedoEnabled=False)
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
        self._merge_key = object()

    def _load_text(self) -> None:
        text, mixed = shared(note.text for note in self.items)
        self._text.setPlaceholderText(MIXED if mixed else "")
        if (text or "") != self._text.toPlainText():
            self._text.blockSignals(True)
            self._text.setPlainText(text or "")
            self._text.blockSignals(False)

    def _store_text(self) -> None:
        self.change("Edit note", lambda note: replace(note, text=self._text.toPlainText()), self._merge_key)

    def _store_width(self, text: str) -> None:
        self.set_field("Width", "width", float(typed_count(text, *NOTE_WIDTHS)))
