"""What the canvas says: the next thing to do, and what an item is."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeySequence, QPainter

from relgui.core.display import quantity_text
from relgui.core.problems import shortened
from relgui.drawing.boxes import meet
from relgui.laws.table import law_text
from relgui.model.blocks import GATES, BlockDiagram, Link, Node
from relgui.model.diagram import ItemKey, Note
from relgui.model.markov import State, Transition
from relgui.render.colours import Colours
from relgui.render.inks import blend, brush, pen

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

_FEW_ITEMS = 6
"""Up to this size a diagram is taken to be someone's first, and gets advice unasked."""


def advice(view: "CanvasView") -> str:
    """One line about what can be done with the selection."""
    if view.overlay.marks.what_if:
        return "What if: click a block to fail it, and again to mend it. The project does not change."
    key, vertices = view.only_selected, view.scene.router.vertices
    item = view.scene.item(key) if key else None
    if isinstance(item, Node) and item.type == "block":
        if item.diagram is not None:
            return f"Double-click to open {shortened(item.diagram, 30)}."
        if item.life is None and item.same_as is None:
            return f"Now type the failure rate of {shortened(item.name, 20)}, such as 0.001, and press Enter."
        if not view.scene.router.attached[key]:
            return "Drag from a port to link it, or drag the block onto a link."
        series, parallel = (_shortcut(view, name) for name in ("canvas.add_in_series", "canvas.add_in_parallel"))
        return f"{series} adds a block in series, {parallel} in parallel. F2 renames."
    if isinstance(item, Node) and item.type in GATES:
        return f"Drop a block on the {item.type} to give it another input."
    if isinstance(item, State):
        return "Drag from the rim to another state for a transition. Type to rename."
    if isinstance(item, Transition):
        return f"Type its {view.diagram.weight_key}. Drag the arrow to bend it, or an end to re-attach it."
    if isinstance(item, Link):
        return "Drag a stretch to move it, or an end to re-attach it. Right-click to make it two-way."
    if view.selection or len(vertices) > _FEW_ITEMS or _is_empty(view):
        return ""
    if isinstance(view.diagram, BlockDiagram):
        return "Drop a block on a link for series, or just above or below a block for parallel."
    return "Double-click to add a state. Drag from one state to another for a transition."


def _shortcut(view: "CanvasView", command: str) -> str:
    return view.workbench.commands[command].shortcut().toString(QKeySequence.SequenceFormat.NativeText)


def _is_empty(view: "CanvasView") -> bool:
    vertices = view.scene.router.vertices
    return len(vertices) <= (2 if isinstance(view.diagram, BlockDiagram) else 0) and not view.scene.notes


def paint_invitation(painter: QPainter, view: "CanvasView", colours: Colours) -> None:
    """On an empty canvas: what to do first."""
    if not _is_empty(view):
        return
    top = view.height() / 2 - 40
    if isinstance(view.diagram, BlockDiagram):
        lines = (
            "Drag a Block from the palette onto the line",
            "Then type its failure rate. The results follow at once.",
        )
        top = view.widget_rect(view.extent).bottom()
    else:
        lines = (
            "Drag a State from the palette, or double-click here",
            "Then drag from one state to another, and type the rate.",
        )
    typeface = view.font()
    for line, colour, scale in zip(lines, (colours.text, colours.muted), (1.25, 1.0), strict=True):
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
        meet(view.scene.box(key), box) for key in view.scene.notes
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
        lines.append(f"Note: {item.text}")
    elif isinstance(item, Link | Transition):
        source, target = (view.scene.item(end).name for end in (item.source, item.target))
        if isinstance(item, Link):
            lines.append(
                f"Two-way link between {source} and {target}" if item.two_way else f"Link from {source} to {target}"
            )
        else:
            name, weight = (view.diagram.weight_key, getattr(item, view.diagram.weight_key))
            lines.append(f"Transition from {source} to {target}")
            lines.append(f"No {name} yet" if weight is None else f"{name.capitalize()}: {quantity_text(weight)}")
    elif isinstance(item, State):
        lines += [item.title, "The system is up" if item.up else "The system is down"]
        lines += [f"Initial probability: {quantity_text(item.initial)}"] if item.initial else []
        lines += [f"{name}: {quantity_text(value)}" for name, value in item.rewards.items()]
    elif item is not None:
        laws = {"Life": item.life, "While waiting": item.dormant, "Repair": item.repair}
        lines += [item.title, *(f"{name}: {law_text(law)}" for name, law in laws.items() if law)]
        lines += [f"The same part as {item.same_as}"] if item.same_as else []
        lines += [f"Stands for the diagram {item.diagram}"] if item.diagram else []
        lines += [f"Order of inputs: {', '.join(item.order)}"] if item.order else []
        lines += ["Waits as a spare"] if key in view.scene.waiting else []
    marks = view.overlay.marks
    if isinstance(key, str) and key in marks.values and not marks.stale:
        as_if = ", had it run from the start" if key in view.scene.waiting else ""
        lines.append(f"At the mission time{as_if}: {marks.values[key]}")
    lines += [each.message for each in marks.problems if each.item == key and each.diagram in (None, view.diagram.name)]
    return [shortened(line, 300) for line in lines]
