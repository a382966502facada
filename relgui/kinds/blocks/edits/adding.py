"""New block diagrams, and single nodes."""

from relgui.drawing.geometry import COLUMN
from relgui.kinds.blocks.edits.draft import Draft
from relgui.kinds.blocks.edits.linking import without_bypass
from relgui.model.blocks import BlockDiagram, Link, Node
from relgui.model.project import Project


def add_node(diagram: BlockDiagram, node: Node) -> BlockDiagram:
    """Add a node that is to be linked by hand. A link straight from source to sink would bypass it, and goes."""
    draft = Draft(without_bypass(diagram))
    draft.add(node)
    return draft.finished()


def new_block_diagram(name: str) -> BlockDiagram:
    """A source and a sink, with a link between them to drop the first block on."""
    nodes = (Node("in", "source", at=(0.0, 0.0)), Node("out", "sink", at=(3 * COLUMN, 0.0)))
    return BlockDiagram(name, nodes=nodes, links=(Link("in", "out"),))


def new_project() -> Project:
    return Project(diagrams=(new_block_diagram("System"),))
