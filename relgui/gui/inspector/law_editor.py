"""The form of a law, made from the table of laws. It shows the laws of several items at once."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from relgui.core.display import number_text
from relgui.core.expressions import Quantity
from relgui.core.problems import shortened
from relgui.core.quantities import Scope
from relgui.edits.laws import BLANK, given_by, means_differ, of_kind, with_value
from relgui.edits.life_data import with_fitted_values
from relgui.gui.inspector.rows import Rows, shared
from relgui.gui.life_data.feature import life_data_dialog
from relgui.gui.uncertainty.button import UncertaintyButton
from relgui.gui.widgets.caption import Caption, paragraph, plain_tip
from relgui.gui.widgets.controls import Choice, IconButton
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.gui.workbench import Workbench
from relgui.laws.table import LAWS, LawField, LawKey, check_unit
from relgui.model.law import Law

LawChange: TypeAlias = Callable[[Law], Law]
"""It is given each item's own law, so that only the edited field changes. BLANK stands for no law."""
_NONE, _FROM_DATA = "none", "data"


class LawEditor(Rows):
    changed = Signal(object)
    """A LawChange."""
    typed = Signal()
    """A value is being typed, and is not stored yet."""

    def __init__(
        self, workbench: Workbench, name: str, *, blank: str = "", repair: bool = False, remove: QWidget | None = None
    ) -> None:
        """`blank` says what having no law means. With a `remove` button it is one cause among several."""
        super().__init__()
        self.workbench, self.name, self.blank, self.repair = workbench, name, blank, repair
        self.by_failure = False
        """Whether a fixed probability starts out as that of failing, as an event's is."""
        self.part: Callable[[], str] = str
        """Gives the name of what has the law."""
        self._laws: Sequence[Law] = ()
        self._earlier: dict[str, Law] = {}
        self._kind: str | None = None
        self._lines: list[_Line] = []
        options = {kind: law.title for kind, law in LAWS.items()}
        self.kind = Choice(f"{name}: law", options if remove else {**options, _NONE: "None", _FROM_DATA: "From data…"})
        self.kind.chosen.connect(self._change_kind)
        self.from_data = IconButton("chart-scatter-plot", "From data…", self._open_data)
        self.from_data.setAccessibleName(f"{name}: from data")
        self.from_data.setToolTip(plain_tip("From data: fit a law to your own records, such as times to failure."))
        self.from_data.setAutoRaise(False)
        self.add_row(name if remove else "Law", self.kind, self.from_data, *filter(None, [remove]))
        self._fitted = paragraph()
        detach = IconButton("link-variant-off", "Stop following the data, and keep the values", self._detach)
        self._fitted_row = self.add_row("Fitted to", self._fitted, detach)
        self._fitted_row.hide()

    def show_laws(self, laws: Sequence[Law | None]) -> None:
        self._laws = [law or BLANK for law in dict.fromkeys(laws)]
        kind, mixed = shared(law.kind for law in self._laws)
        self.kind.show_choice(kind, mixed=mixed)
        if kind != self._kind:
            self._build(kind)
        project = self.workbench.document.project
        data = project.data_followed_by(shared(self._laws)[0])
        for line in self._lines:
            line.show_laws(self._laws)
            line.setVisible(data is None)
        self._fitted_row.setVisible(data is not None)
        self.from_data.setText("From data…" if data is None else "Data…")
        if data is not None:
            law, unit = with_fitted_values(self._laws[0], project), project.time_unit
            keys = ((LAWS[law.kind].keys[name], value) for name, value in law.items if isinstance(value, float))
            values = (f"{key.symbol} = {number_text(value, 5)} {key.domain.unit(unit)}" for key, value in keys)
            self._fitted.setText("\n".join([shortened(data, 40), *values]))

    def begin_afresh(self) -> None:
        self._earlier.clear()
        for line in self._lines:
            line.begin_afresh()

    def main_field(self) -> QWidget:
        if not self._fitted_row.isHidden():
            return self.from_data
        return self._lines[0].main_field() if self._lines else self.kind

    def _open_data(self) -> None:
        self.workbench.flush_requested.emit()
        dialog = life_data_dialog(self.workbench, shared(self._laws)[0] or BLANK, repair=self.repair, part=self.part())
        dialog.law_chosen.connect(self._follow_data)
        dialog.open()

    def _follow_data(self, law: Law) -> None:
        self._earlier.clear()
        self.changed.emit(lambda _: law)

    def _detach(self) -> None:
        self.kind.setFocus()
        self.changed.emit(partial(with_fitted_values, project=self.workbench.document.project))

    def _build(self, kind: str | None) -> None:
        for line in self._lines:
            if line.isAncestorOf(self.window().focusWidget() or self):
                self.kind.setFocus()
            self.remove(line)
        self._kind = kind
        self._lines = [_LINES[field.keys[0].holds](self, field) for field in LAWS[kind].fields] if kind else []
        self.kind.setToolTip(plain_tip(LAWS[kind].explanation) if kind else "")
        for line in self._lines:
            self.add(line)

    def _change_kind(self, kind: str) -> None:
        """The mean stays. Coming back to a kind brings back what was typed for it, unless the mean has changed."""
        if kind == _FROM_DATA:
            self.show_laws(self._laws)
            self._open_data()
            return
        scope, usual_time = self.workbench.document.project.scope(), 8 if self.repair else 1000
        if len(self._laws) == 1:
            self._earlier[self._laws[0].kind] = self._laws[0]
        known = BLANK if kind == _NONE else self._earlier.get(kind)

        def converted(law: Law) -> Law:
            if known is not None and not means_differ(known, law, scope):
                return known
            law = of_kind(law, kind, scope, usual_time, by_mean=self.repair or "mean" in law.values)
            return given_by(law, "unreliability") if self.by_failure and kind == "fixed" else law

        self.changed.emit(converted)


class _Line(Rows):
    """One field of a kind of law."""

    def __init__(self, editor: LawEditor, field: LawField) -> None:
        super().__init__()
        self.editor, self.field = editor, field
        self.kind = editor._kind
        self.begin_afresh()

    def begin_afresh(self) -> None:
        """Back to the usual key: a rate typed for a new block must not be read as the last block's mean."""
        usual = "mean" if self.editor.repair else "unreliability" if self.editor.by_failure else ""
        self.key = self.field.keys[-1 if self.field.keys[-1].name == usual else 0]

    def show_laws(self, laws: Sequence[Law]) -> None:
        raise NotImplementedError

    def main_field(self) -> QWidget:
        raise NotImplementedError

    def edit(self, change: LawChange) -> None:
        kind = self.kind
        self.editor.changed.emit(lambda law: change(law) if law.kind == kind else law)


class _QuantityLine(_Line):
    """Where a law can be given by either of two keys, the label chooses between them."""

    def __init__(self, editor: LawEditor, field: LawField) -> None:
        super().__init__(editor, field)
        self.quantity = QuantityField(editor.workbench, "")
        self.quantity.placeholder = "0" if field.optional else editor.blank if self.kind == BLANK.kind else ""
        self.quantity.committed.connect(self._set)
        self.quantity.entry.textEdited.connect(lambda _: editor.typed.emit())
        self.quantity.check = self._check_unit
        self.keys = {key.name: key for key in field.keys}
        self.choice: Choice | None = None
        if len(field.keys) > 1:
            titles = {key.name: "Std. dev." if key.name == "sd" else _title(key) for key in field.keys}
            if editor.repair and "rate" in titles:
                titles["rate"] = titles["rate"].replace("λ", "μ")
            self.choice = Choice(f"{editor.name}: {'spread ' if 'sigma' in titles else ''}given by", titles)
            self.choice.chosen.connect(self._give_by)
        self.uncertainty = UncertaintyButton(editor.workbench, self.quantity, self._stem)
        self.add_row(
            self.choice or _title(self.key), self.quantity, self.uncertainty, tip=LAWS[self.kind or ""].explanation
        )

    def show_laws(self, laws: Sequence[Law]) -> None:
        used = {name for law in laws for name in law.values if name in self.keys}
        if used and self.key.name not in used and not self.quantity.entry.pending:
            self.key = self.keys[min(used)]
        self._show_key()
        value, mixed = shared(law.values.get(self.key.name) for law in laws)
        self.quantity.show_quantity(value, mixed=mixed)

    def main_field(self) -> QWidget:
        return self.quantity

    def _stem(self) -> str:
        return f"repair_{self.key.name}" if self.editor.repair else self.key.name

    def _show_key(self) -> None:
        if self.choice is not None:
            self.choice.show_choice(self.key.name)
        self.quantity.domain = self.key.domain
        self.quantity.entry.setAccessibleName(f"{self.editor.name}: {self.key.title}")

    def _check_unit(self, text: str, scope: Scope) -> None:
        for law in self.editor._laws:
            if law.kind == self.kind:
                check_unit(with_value(law, self.key.name, text), self.key, scope)

    def _set(self, value: Quantity | None) -> None:
        self.edit(partial(with_value, key=self.key.name, value=value))

    def _give_by(self, name: str) -> None:
        self.key = self.keys[name]
        self._show_key()
        self.quantity.show_quantity(None)
        self.edit(partial(given_by, key=name))
        self.show_laws(self.editor._laws)


class _ListLine(_Line):
    """A list of phases or causes, which can grow and shrink."""

    word = ""

    def __init__(self, editor: LawEditor, field: LawField) -> None:
        super().__init__(editor, field)
        self.members: list[tuple[QWidget, Any]] = []
        self.list = Rows()
        self.caption = Caption()
        self.more = IconButton("plus", f"Add {self.word.lower()}", self._grow, titled=True)
        self.add(self.list)
        self.add(self.caption)
        self.add_row("", self.more)

    def show_laws(self, laws: Sequence[Law]) -> None:
        lists: list[Any] = [law.values.get(self.key.name, ()) for law in laws]
        count, mixed = shared(map(len, lists))
        self.caption.say(f"The selected items have different numbers of {self.word.lower()}s." if mixed else "")
        while len(self.members) > (count or 0):
            self.list.remove(self.members.pop()[0])
        while len(self.members) < (count or 0):
            index = len(self.members)
            title = f"{self.word} {index + 1}"
            remove = IconButton("close", f"Remove {title.lower()}", partial(self._shrink, index))
            self.members.append(self.make_member(index, title, remove))
        for index, (_, member) in enumerate(self.members):
            self.show_member(member, [each[index] for each in lists])

    def main_field(self) -> QWidget:
        member = self.members[0][1] if self.members else self.more
        return member.main_field() if isinstance(member, LawEditor) else member

    def make_member(self, index: int, title: str, remove: QWidget) -> tuple[QWidget, Any]:
        """Its row in the list, and its control."""
        raise NotImplementedError

    def show_member(self, member: Any, values: list[Any]) -> None:
        raise NotImplementedError

    def edit_list(self, change: Callable[[tuple[Any, ...]], tuple[Any, ...]]) -> None:
        name = self.key.name
        self.edit(lambda law: with_value(law, name, change(law.values.get(name, ()))))  # type: ignore[arg-type]

    def edit_member(self, index: int, change: Callable[[Any], Any]) -> None:
        self.edit_list(lambda old: tuple(change(each) if place == index else each for place, each in enumerate(old)))

    def _grow(self) -> None:
        example: Any = LAWS[self.kind or ""].example.values[self.key.name]
        self.edit_list(lambda old: (*old, (old or example)[-1]))

    def _shrink(self, index: int) -> None:
        self.more.setFocus()
        self.edit_list(lambda old: old[:index] + old[index + 1 :])


class _PhasesLine(_ListLine):
    word = "Phase"

    def make_member(self, index: int, title: str, remove: QWidget) -> tuple[QWidget, Any]:
        field = QuantityField(self.editor.workbench, f"{self.editor.name}: {title} rate", self.key.domain)
        field.committed.connect(lambda value: self.edit_member(index, lambda _: "" if value is None else value))
        return self.list.add_row(f"{title} rate", field, remove), field

    def show_member(self, member: Any, values: list[Any]) -> None:
        value, mixed = shared(values)
        member.show_quantity(value, mixed=mixed)


class _CausesLine(_ListLine):
    word = "Cause"

    def make_member(self, index: int, title: str, remove: QWidget) -> tuple[QWidget, Any]:
        cause = LawEditor(self.editor.workbench, title, repair=self.editor.repair, remove=remove)
        cause.part = self.editor.part
        cause.column.setContentsMargins(0, 6, 0, 0)
        cause.changed.connect(partial(self.edit_member, index))
        self.list.add(cause)
        return cause, cause

    def show_member(self, member: Any, values: list[Any]) -> None:
        member.begin_afresh()
        member.show_laws(values)


def _title(key: LawKey) -> str:
    return f"{key.title} {key.symbol}" if len(key.title) < 9 and key.symbol not in key.title.lower() else key.title


_LINES: dict[str, type[_Line]] = {"quantity": _QuantityLine, "quantities": _PhasesLine, "laws": _CausesLine}
