"""The block diagram as a kind of diagram."""

from typing import Any

from relgui.core.deferred import Deferred
from relgui.core.problems import InputError
from relgui.kinds.kind import DiagramKind
from relgui.model.blocks import NODE_KEYS, BlockDiagram
from relgui.model.project import Project


class BlockKind(DiagramKind[BlockDiagram]):
    record = BlockDiagram
    title = "block diagram"
    heading = "Reliability block diagram"
    new = Deferred("kinds.blocks.edits.adding:new_block_diagram")
    check = Deferred("kinds.blocks.checks:check_blocks")
    lower = Deferred("kinds.blocks.lowering:lowered")
    without_laws = Deferred("kinds.blocks.lowering:lowered_without_laws")
    logic = Deferred("kinds.blocks.switching:logic_of_sets")
    unit_failures = Deferred("kinds.blocks.single_points:block_failures")
    inputs = Deferred("kinds.blocks.inputs:block_tables")
    positions = Deferred("kinds.blocks.layout.positions:block_positions")
    with_room = Deferred("kinds.blocks.edits.growing:with_room")
    selected_part = Deferred("kinds.blocks.edits.grouping:selected_part")
    delete = Deferred("kinds.blocks.edits.deleting:delete_items")
    connect = Deferred("kinds.blocks.edits.linking:add_link")
    reattach = Deferred("kinds.blocks.edits.linking:reattach")
    reverse = Deferred("kinds.blocks.edits.linking:reverse")
    copied_with = Deferred("kinds.blocks.edits.copying:copied_with")
    cut_out = Deferred("kinds.blocks.edits.copying:cut_out")
    paste = Deferred("kinds.blocks.edits.copying:paste")

    def check_written(self, members: dict[str, Any]) -> None:
        for node in members.get("nodes", ()):
            for key in node:
                if key not in NODE_KEYS or node["type"] not in NODE_KEYS[key].types:
                    raise InputError(f"node '{node['id']}': a {node['type']} has no key '{key}'.")


def block_diagram(project: Project, name: str | None, purpose: str) -> BlockDiagram:
    """The diagram of that name, for work that only a block diagram allows."""
    diagram = project.diagram(name)
    if not isinstance(diagram, BlockDiagram):
        raise InputError(f"{purpose} needs a block diagram, and '{diagram.name}' is not one.")
    return diagram
