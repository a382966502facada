"""The rows that show and edit the common-cause group of the selected blocks or events."""

from relgui.core.problems import listed, shortened
from relgui.edits.causes import can_share, cause_of, made_alike, unlike_keys, with_cause, without_members
from relgui.edits.items import parts_among
from relgui.gui.inspector.cause_fields import CauseFields
from relgui.gui.inspector.extras import Extras
from relgui.gui.inspector.form import Form
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import IconButton
from relgui.gui.widgets.layouts import boxed, hbox
from relgui.model.part import CommonCause

_HINT = "Select two or more like parts, or one block with copies, that can fail together from one cause."


class CauseRows:
    """Adds a section at the present end of the form, and offers it under Add."""

    def __init__(self, form: Form, extras: Extras) -> None:
        self._form, section = form, form.add_section("Common cause")
        self._causes: list[CommonCause] = []
        self._remark = Caption()
        self._fields = CauseFields(form.workbench, self._set)
        self._share = IconButton("link-variant", "Share a cause…", self._open_dialog, titled=True)
        self._alike = IconButton("equal", "Make the others like this one", self._make_alike, titled=True)
        self._leave = IconButton("link-variant-off", "Leave the group", self._take_out, titled=True)
        for widget in (self._remark, boxed(hbox(self._alike, None)), self._fields):
            section.add(widget)
        section.add(boxed(hbox(self._share, self._leave, None)))
        form.on_load(self._load)
        extras.offer("Common cause", section, lambda: bool(self._causes), lambda: self._share)

    def _load(self) -> None:
        diagram, parts = self._form.target(), self._form.items
        found = dict.fromkeys(cause_of(diagram, part.id) for part in parts) if diagram.causes else {None: None}
        self._causes = [cause for cause in found if cause]
        cause = next(iter(found)) if len(found) == 1 else None
        unlike = unlike_keys(diagram, cause.members) if cause else []
        self._fields.setVisible(cause is not None)
        self._share.setVisible(cause is None and len(self._causes) < 2)
        self._leave.setVisible(bool(self._causes))
        self._alike.setVisible(bool(unlike) and len(parts) == 1 and can_share(parts[0]))
        if cause is None:
            names = listed(each.name for each in self._causes)
            self._remark.say(f"The selection has members of {names}." if names else _HINT)
            return
        self._fields.show_cause(diagram, cause)
        members = shortened(", ".join(part.name for part in parts_among(diagram, cause.members)), 120)
        if unlike:
            self._remark.say(f"{members} must be alike, but differ in {' and '.join(unlike)}.", "warning")
        else:
            self._remark.say(f"Members: {members}. They are alike, so a change of life, repair or test reaches all.")

    def _set(self, cause: CommonCause) -> None:
        old = self._fields.cause
        self._form.change_diagram("Edit common cause", lambda diagram: with_cause(diagram, cause, old))
        # The next field may commit before the form is loaded again.
        self._fields.cause = cause_of(self._form.target(), cause.members[0]) or cause

    def _open_dialog(self) -> None:
        self._form.workbench.commands["safety.share"].trigger()

    def _make_alike(self) -> None:
        members, model = self._fields.cause.members, self._form.items[0]
        self._form.change_diagram("Make members alike", lambda diagram: made_alike(diagram, members, model))

    def _take_out(self) -> None:
        ids = [part.id for part in self._form.items]
        self._form.change_diagram("Leave the group", lambda diagram: without_members(diagram, ids))
