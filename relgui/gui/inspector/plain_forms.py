"""The forms of notes and frames, and of vertices and edges that have no form of their own."""

from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from relgui.core.typed import typed_count
from relgui.edits.frames import SMALLEST_FRAME
from relgui.edits.items import with_colour
from relgui.gui.inspector.extras import Extras
from relgui.gui.inspector.form import Form
from relgui.gui.inspector.rows import TextField, shared
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import MIXED, Choice
from relgui.gui.widgets.entry import is_history_key
from relgui.gui.workbench import Workbench
from relgui.render.colours import HUES

NOTE_WIDTHS = (40, 5000)
_FRAME_SIDES = (round(SMALLEST_FRAME), 10**6)


def add_colour(form: Form, extras: Extras | None = None) -> None:
    """With `extras`, it is offered by its Add button. Each place of a repeated part has a colour of its own."""

    def colours() -> list[str]:
        return [form.everything[key].colour or "" for key in form.keys]

    def load() -> None:
        colour, mixed = shared(colours())
        choice.show_choice(colour, mixed=mixed)

    def store(colour: Any) -> None:
        form.change_diagram("Set colour", lambda diagram: with_colour(diagram, form.keys, colour or None))

    choice = Choice("Colour", {"": "None", **{name: name.capitalize() for name in HUES}})
    choice.chosen.connect(store)
    row = form.add_row("Colour", choice)
    form.on_load(load)
    if extras is not None:
        extras.offer("Colour", row, lambda: any(colours()), lambda: choice)


def _add_length(form: Form, field: str, limits: tuple[int, int]) -> None:
    title = field.capitalize()
    entry = TextField(
        form.workbench, title, lambda text: form.set_field(title, field, float(typed_count(text, *limits)))
    )
    form.add_row(title, entry)
    form.follow(field, lambda value, mixed: entry.show_value(value and round(value), mixed=mixed))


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
        _add_length(self, "width", NOTE_WIDTHS)
        add_colour(self)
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


class FrameForm(Form):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.main = title = TextField(workbench, "Title", lambda text: self.set_field("Title", "text", text.strip()))
        self.add_row("Title", title)
        self.follow("text", title.show_value)
        add_colour(self)
        for side in ("width", "height"):
            _add_length(self, side, _FRAME_SIDES)
