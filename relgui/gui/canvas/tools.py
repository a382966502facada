"""The things that can be added to a diagram."""

from typing import TYPE_CHECKING, Any, NamedTuple

from relgui.edits.naming import Names, add_note
from relgui.kinds.blocks.edits.dropping import Drop, dropped
from relgui.kinds.markov.edits import add_state
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.diagram import Diagram, Note, Point
from relgui.model.markov import MarkovGraph, State

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView

TOOL_MIME = "application/x-relgui-tool"


class Tool(NamedTuple):
    title: str
    sample: Node | State | Note
    tip: str
    shortcut: str

    def suits(self, diagram: Diagram) -> bool:
        kind = BlockDiagram if isinstance(self.sample, Node) else MarkovGraph
        return isinstance(self.sample, Note) or isinstance(diagram, kind)


TOOLS = {
    "block": Tool("Block", Node("B", "block"), "A part that can fail.", "Ctrl+1"),
    "voter": Tool("Voter", Node("V", "voter", need=2), "Works while k of its n inputs work.", "Ctrl+2"),
    "switch": Tool("Switch", Node("SW", "switch"), "Brings in a waiting spare when a running branch fails.", "Ctrl+3"),
    "junction": Tool("Junction", Node("J", "junction"), "A meeting point of links that never fails.", "Ctrl+4"),
    "state": Tool("State", State("S"), "A state in which the system works.", "Ctrl+1"),
    "down_state": Tool("Down state", State("S", up=False), "A state in which the system has failed.", "Ctrl+2"),
    "note": Tool("Note", Note("note", "Note"), "Text on the canvas.", "Ctrl+5"),
}


def tools_for(diagram: Diagram) -> dict[str, Tool]:
    return {name: tool for name, tool in TOOLS.items() if tool.suits(diagram)}


def with_tool(diagram: Any, tool: Tool, at: Point | None, drop: Drop | None = None) -> tuple[Any, str]:
    """The diagram with one more of the tool's items, and that item's id."""
    if isinstance(tool.sample, Node):
        node = Names(diagram).node(tool.sample.type, at)
        return dropped(diagram, drop or Drop(), node), node.id
    if isinstance(tool.sample, State):
        return add_state(diagram, at or (0.0, 0.0), up=tool.sample.up)
    return add_note(diagram, at or (0.0, 0.0), tool.sample.text)


def use_tool(view: "CanvasView", tool: Tool, at: Point | None, drop: Drop | None = None) -> None:
    def make() -> tuple[Diagram, list[str]]:
        diagram, key = with_tool(view.diagram, tool, at, drop)
        return diagram, [key]

    view.setFocus()
    if view.workbench.edit(f"Add {tool.title.lower()}", make):
        view.reveal_selection()
        if isinstance(tool.sample, Note):
            view.text_requested.emit("")
