"""What the canvas says: the next thing to do, and what an item is."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from relgui.core.problems import shortened
from relgui.drawing.boxes import meet
from relgui.edits.components import use_text
from relgui.kinds.registry import kind_of
from relgui.model.diagram import Edge, ItemKey, Note, Provenance, colour_of
from relgui.render.colours import Colours
from relgui.render.inks import blend, brush, pen

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

_FEW_ITEMS = 6
"""Up to this size a diagram is taken to be someone's first, and gets advice unasked."""


def advice(view: "CanvasView") -> str:
    """One line about what can be done with the selection."""
    if view.overlay.marks.what_if:
        part = kind_of(view.diagram).words.part
        return f"What if: click any {part} to fail it, and again to mend it. Nothing is edited."
    if view.only_selected in view.scene.notes and view.scene.notes[view.only_selected].is_frame:
        return "Drag the title to move the frame with what it holds, or a corner to resize it. F2 renames."
    if view.only_selected:
        return view.editor.advice(view, view.scene.item(view.only_selected))
    if view.selection or len(view.scene.router.vertices) > _FEW_ITEMS or _is_empty(view):
        return ""
    return view.editor.advice(view, None)


def _is_empty(view: "CanvasView") -> bool:
    return not view.scene.notes and view.editor.is_blank(view.scene)


def paint_invitation(painter: QPainter, view: "CanvasView", colours: Colours) -> None:
    """On an empty canvas: what to do first."""
    if not _is_empty(view):
        return
    top = view.widget_rect(view.extent).bottom() if view.scene.router.vertices else view.height() / 2 - 40
    typeface = view.font()
    for line, colour, scale in zip(view.editor.invitation, (colours.text, colours.muted), (1.25, 1.0), strict=False):
        typeface.setPointSizeF(view.font().pointSizeF() * scale)
        painter.setFont(typeface)
        painter.setPen(pen(colour))
        flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        room = QRectF(16, top, view.width() - 32, 200)
        painter.drawText(room, flags, line)
        top += painter.boundingRect(room, flags, line).height() + 6


def paint_hint(painter: QPainter, view: "CanvasView", text: str, colours: Colours) -> None:
    if not text:
        return
    metrics = view.fontMetrics()
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, view.width() - 44)
    pill = QRectF(8, view.height() - metrics.height() - 19, metrics.horizontalAdvance(text) + 20, metrics.height() + 8)
    if _covers_something(view, pill) and not _covers_something(view, above := QRectF(QPointF(8, 8), pill.size())):
        pill = above
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(brush(blend(colours.canvas, colours.accent, 12), 0.94))
    painter.drawRoundedRect(pill, 6, 6)
    painter.setFont(view.font())
    painter.setPen(pen(colours.text))
    painter.drawText(pill, Qt.AlignmentFlag.AlignCenter, text)


def _covers_something(view: "CanvasView", rect: QRectF) -> bool:
    if view.childrenRegion().intersects(rect.toRect()):
        return True
    box = (*view.to_plane(rect.topLeft()), *view.to_plane(rect.bottomRight()))
    return any(view.scene.router.obstacles.meeting(box)) or any(
        meet(view.scene.box(key), box) for key, note in view.scene.notes.items() if not note.is_frame
    )


def selection_text(view: "CanvasView") -> str:
    """For a screen reader."""
    if view.only_selected is not None:
        return ". ".join(line.rstrip(".") for line in description(view, view.only_selected))
    return f"{len(view.selection)} items selected" if view.selection else "Nothing selected"


def description(view: "CanvasView", key: ItemKey) -> list[str]:
    """An item in full, line by line: the canvas may have had to cut its text short."""
    item, lines = view.scene.item(key), []
    if isinstance(item, Note):
        lines.append(f"{item.word.capitalize()}: {item.text}")
    elif isinstance(item, Edge):
        source, target = (view.scene.item(end).name for end in (item.source, item.target))
        lines += view.editor.describe_edge(view.scene, item, source, target)
    elif item is not None:
        lines += [item.title, *view.editor.describe_vertex(view.scene, item)]
        lines += filter(None, [use_text(item, view.document.project.components, "Component: ")])
        lines += [f"{key.capitalize()}: {text}" for key, text in Provenance.of(item).given.items()]
    if colour := colour_of(item):
        lines.append(f"Colour: {colour}")
    marks = view.overlay.marks
    if isinstance(key, str) and key in marks.values and not marks.stale:
        as_if = ", had it run from the start" if key in view.scene.waiting else ""
        as_if += ", with nothing failed" if marks.failed else ""
        lines.append(f"{marks.meaning}{as_if}: {marks.values[key]}")
    lines += [each.message for each in marks.problems if each.item == key and each.diagram in (None, view.diagram.name)]
    return [shortened(line, 300) for line in lines]
