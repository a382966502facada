"""The rows that say where an item's values come from: its component, its description and its source."""

from functools import partial
from typing import Any

from relgui.edits.components import as_use_of, detached, overrides_text, with_overrides_shared
from relgui.gui.inspector.extras import Extras
from relgui.gui.inspector.form import Form
from relgui.gui.inspector.rows import Rows, TextField, shared
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import Choice, IconButton
from relgui.gui.widgets.layouts import boxed, hbox
from relgui.model.components import following

_NONE, _NEW = " none", " new"
"""No component's name begins with a space."""
_TEXTS = {"description": "What it is.", "source": "Where its figures come from, such as a data sheet or site records."}


def add_texts(form: Form, extras: Extras | None = None) -> None:
    """The description and the source. With `extras`, they are offered by its Add button."""
    form.add(rows := Rows())
    fields = [_add_text(form, rows, key, tip) for key, tip in _TEXTS.items()]
    if extras is not None:
        extras.offer("Description and source", rows, partial(form.uses, *_TEXTS), lambda: fields[0])


def _add_text(form: Form, rows: Rows, key: str, tip: str) -> TextField:
    field = TextField(form.workbench, key.capitalize(), lambda text: form.set_field(key, key, text.strip() or None))
    form.follow(key, field.show_value)
    rows.add_row(key.capitalize(), field, tip=tip)
    return field


class ComponentRows(Rows):
    """Which component the blocks or events of a form are uses of, and in what they differ from it."""

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        self.choice, self._own = Choice("Component"), Caption()
        self.choice.chosen.connect(self._choose)
        self._open = IconButton("open-in-app", "Edit the component", self._show_component)
        tip = "A type of part. Its uses take its values, and each is a part of its own."
        self.add_row("Component", self.choice, self._open, tip=tip)
        self._share = IconButton("arrow-up", "Set for all uses", self._share_overrides, titled=True)
        self._buttons = boxed(hbox(IconButton("restore", "Reset", self._reset, titled=True), self._share, None))
        self.add(self._own)
        self.add(self._buttons)
        form.add(self)
        form.on_load(self._load)

    def offer_in(self, extras: Extras) -> None:
        def at_hand() -> bool:
            return bool(self._form.document.project.components) or self._form.uses("component")

        extras.offer("Component", self, at_hand, lambda: self.choice)

    def _load(self) -> None:
        components, items = self._form.document.project.components, self._form.items
        name, mixed = shared(item.component for item in items)
        self.choice.set_options({_NONE: "None", **{each: each for each in components}, _NEW: "New, from this"})
        self.choice.show_choice(None if mixed else name or _NONE, mixed=mixed, otherwise=f"{name} (missing)")
        self._open.setEnabled(name in components)
        own = {overrides_text(item, components[item.component]) for item in items if item.component in components}
        text = "Some differ from their component." if len(own) > 1 else f"Overrides: {next(iter(own), '')}."
        # The rows stay while a component is used, so that typing an override moves no field.
        self._own.say(text if any(own) else "No overrides." if own else "", "warning" if any(own) else "muted")
        self._buttons.setVisible(bool(own))
        self._buttons.setEnabled(any(own))
        self._share.setEnabled(len(items) == 1)

    def _choose(self, name: str) -> None:
        if name == _NEW:
            self._form.workbench.commands["components.make"].trigger()
        elif name == _NONE:
            self._form.change("Detach from the component", detached)
        else:
            component = self._form.document.project.components[name]
            self._form.change("Set component", lambda item: as_use_of(item, name, component))

    def _reset(self) -> None:
        def reset(item: Any) -> Any:
            component = self._form.document.project.components.get(item.component)
            return item if component is None else following(item, component)

        self._form.change("Follow the component", reset)

    def _share_overrides(self) -> None:
        document = self._form.document
        document.apply("Change the component", with_overrides_shared(document.project, self._form.items[0]))

    def _show_component(self) -> None:
        name = self._form.items[0].component
        self._form.workbench.show_panel("components")
        self._form.workbench.panel("components").choose(name)
