"""What the commands of every kind of diagram do to the selection."""

from collections.abc import Collection

from PySide6.QtWidgets import QInputDialog

from relgui.drawing.geometry import GRID, position, snapped
from relgui.edits.frames import box_around, with_box
from relgui.edits.items import map_items
from relgui.gui.canvas.gestures.linking import link_up
from relgui.gui.canvas.tools import FRAME, Tool, use_tool
from relgui.gui.canvas.view import CanvasView
from relgui.kinds.placing import laid_out
from relgui.kinds.registry import kind_of
from relgui.model.diagram import Diagram, Edge, ItemKey, Vertex, keyed


def insert(view: CanvasView, tool: Tool) -> None:
    if not tool.is_note:
        view.editor.insert(view, tool)
    elif tool is FRAME and view.movable:
        frame = with_box(tool.sample, box_around(view.scene.bounds(view.movable)))
        use_tool(view, tool._replace(sample=frame), frame.at)
    elif view.lays_itself_out:
        # A tree grows downwards, and is narrowest at its top.
        use_tool(view, tool, snapped((view.extent[0] + GRID, view.extent[1] - 3 * GRID)))
    elif view.camera.fitted:
        use_tool(view, tool, snapped((view.extent[0] + GRID, view.extent[3] + GRID)))
    else:
        use_tool(view, tool, snapped(view.camera.centre))


def link(view: CanvasView) -> None:
    """Two selected: from left to right, or back if that is drawn already. One selected: ask where to."""
    ends = [each.id for each in sorted(view.chosen(Vertex), key=position)]
    if len(ends) == 2:
        link_up(view, *(ends[::-1] if (ends[0], ends[1], 0) in view.scene.router.edges else ends))
        return
    names = {
        each.name_with_id: each.id for each in view.diagram.vertices if each.id != ends[0] or view.diagram.discrete
    }
    name, accepted = QInputDialog.getItem(view, "Link", "Link the selection to:", list(names), editable=False)
    if accepted and name in names:
        link_up(view, ends[0], names[name])


def reverse(view: CanvasView) -> None:
    turned = {(edge.target, edge.source) for edge in view.chosen(Edge)}

    def make() -> tuple[Diagram, list[ItemKey]]:
        edited = kind_of(view.diagram).reverse(view.diagram, view.selection)
        return edited, list({key[:2]: key for key in keyed(edited.edges) if key[:2] in turned}.values())

    view.workbench.edit("Reverse", make)


def can_straighten(view: CanvasView) -> bool:
    return any(edge.straightened() is not edge for edge in view.chosen(Edge))


def straightened(diagram: Diagram, keys: Collection[ItemKey]) -> Diagram:
    return map_items(diagram, lambda key, item: item.straightened() if isinstance(key, tuple) and key in keys else item)


def inner_diagram(view: CanvasView) -> str:
    """The name of the diagram that the selected vertex stands for, if that exists."""
    name = view.only_selected and view.editor.stands_for(view.scene, view.scene.item(view.only_selected))
    return next((each.name for each in view.document.project.diagrams if each.name == name), "")


def delete(view: CanvasView) -> None:
    before = view.document.project
    view.workbench.edit("Delete", lambda: view.editor.without_selection(view))
    if view.document.project is before:
        view.workbench.notify(view.editor.fixed_message)
    view.document.select([])


def lay_out(view: CanvasView) -> None:
    workbench = view.workbench
    if workbench.edit("Lay out", lambda: workbench.lay_out(len(view.diagram.vertices), laid_out, view.diagram)):
        view.fit(readable=True)
