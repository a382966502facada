"""Following what a block refers to: its original, or the diagram that it stands for."""

from collections.abc import Mapping

from relgui.model.project import BlockDiagram, Diagram, Node, Project


def original_of(node: Node, nodes: Mapping[str, Node]) -> Node | None:
    """The block at the end of a chain of `same_as`; None if the chain is broken or circular."""
    seen = set()
    while node.same_as is not None:
        if node.id in seen or node.same_as not in nodes:
            return None
        seen.add(node.id)
        node = nodes[node.same_as]
    return node


def used_diagrams(project: Project, diagram: Diagram) -> list[Diagram]:
    """The diagram, then those that its blocks stand for, however deep."""
    by_name, found = {each.name: each for each in project.diagrams}, [diagram]
    by_name.pop(diagram.name, None)
    for each in found:
        if isinstance(each, BlockDiagram):
            found += [by_name.pop(node.diagram) for node in each.nodes if node.diagram in by_name]
    return found


def part_id(node: Node, nodes: Mapping[str, Node]) -> str:
    """The id that all places of one part share."""
    return node.id if node.same_as is None else (original_of(node, nodes) or node).id


def fails_as_one(node: Node) -> bool:
    """Whether a block that stands for a diagram has settings that treat it as one unit."""
    return any(value is not None for value in (node.repair, node.dormant, node.short_share))
