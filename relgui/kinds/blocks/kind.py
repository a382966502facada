"""The block diagram as a kind of diagram."""

from collections.abc import Collection, Iterable
from typing import Any

from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.edits.naming import Names
from relgui.kinds.blocks.checks import check_blocks, graph_problems
from relgui.kinds.blocks.edits import copying, linking
from relgui.kinds.blocks.edits.adding import new_block_diagram
from relgui.kinds.blocks.edits.deleting import delete_items
from relgui.kinds.blocks.edits.draft import Draft
from relgui.kinds.blocks.inputs import block_table
from relgui.kinds.blocks.layout.positions import block_positions
from relgui.kinds.blocks.lowering import lowered, lowered_without_laws
from relgui.kinds.blocks.single_points import block_failures
from relgui.kinds.blocks.switching import switched_structure
from relgui.kinds.checked import CheckedProject, raise_first_error
from relgui.kinds.kind import Checked, DiagramKind, Failures, InputTable
from relgui.logic.structure import Structure
from relgui.model.blocks import NODE_KEYS, TERMINALS, BlockDiagram
from relgui.model.diagram import EdgeKey, ItemKey, Point
from relgui.model.project import Project
from relgui.system.model import SystemModel


class BlockKind(DiagramKind[BlockDiagram]):
    record = BlockDiagram
    title = "block diagram"
    heading = "Reliability block diagram"

    def new(self, name: str) -> BlockDiagram:
        return new_block_diagram(name)

    def check_written(self, members: dict[str, Any]) -> None:
        for node in members.get("nodes", ()):
            for key in node:
                if node["type"] not in NODE_KEYS[key].types:
                    raise InputError(f"node '{node['id']}': a {node['type']} has no key '{key}'.")

    def check(self, diagram: BlockDiagram, project: CheckedProject) -> Checked:
        return check_blocks(diagram, project)

    def lower(self, diagram: BlockDiagram, project: CheckedProject) -> SystemModel:
        return lowered(diagram, project)

    def without_laws(self, diagram: BlockDiagram, project: CheckedProject) -> SystemModel:
        raise_first_error(graph_problems(diagram))
        # Only a diagram without errors can be taken apart into its groups.
        if any(node.type == "switch" or node.simplex or node.diagram for node in diagram.nodes):
            return super().without_laws(diagram, project)
        return lowered_without_laws(diagram, project)

    def logic(self, diagram: BlockDiagram, project: CheckedProject) -> Structure:
        """It needs no laws."""
        raise_first_error(graph_problems(diagram))
        return switched_structure(diagram, project.scope)

    def unit_failures(
        self, diagram: BlockDiagram, ids: Collection[str], project: CheckedProject
    ) -> dict[str, Failures]:
        return {node.id: block_failures(node, project) for node in diagram.nodes if node.id in ids}

    def inputs(self, diagram: BlockDiagram, scope: Scope) -> Iterable[InputTable]:
        return [block_table(diagram, scope)]

    def positions(self, diagram: BlockDiagram) -> dict[str, Point]:
        return block_positions(diagram)

    def delete(self, diagram: BlockDiagram, keys: Collection[ItemKey]) -> BlockDiagram:
        return delete_items(diagram, keys)

    def connect(self, diagram: BlockDiagram, source: str, target: str, *, two_way: bool = False) -> BlockDiagram:
        return linking.add_link(diagram, source, target, two_way=two_way)

    def reattach(self, diagram: BlockDiagram, key: EdgeKey, source: str, target: str) -> BlockDiagram:
        return linking.reattach(diagram, key, source, target)

    def reverse(self, diagram: BlockDiagram, keys: Collection[ItemKey]) -> BlockDiagram:
        return linking.reverse(diagram, keys)

    def copied_with(self, diagram: BlockDiagram, keys: Collection[ItemKey]) -> tuple[set[str], set[str]]:
        """Never a source or sink. A repeated part may have to take over the laws of its original."""
        nodes = {node.id: node for node in diagram.nodes if node.type not in TERMINALS}
        ids = {id for id in nodes if id in keys}
        kept, waiting = set(ids), list(ids)
        for id in waiting:
            if (original := nodes[id].same_as) and original in nodes and original not in kept:
                kept.add(original)
                waiting.append(original)
        return ids, kept - ids

    def cut_out(
        self, origin: BlockDiagram, ids: Collection[str], home: BlockDiagram | None, repeated: bool
    ) -> BlockDiagram:
        return copying.cut_out(origin, ids, home, repeated)

    def paste(
        self, diagram: BlockDiagram, clip: BlockDiagram, names: Names, offset: Point, repeated: bool
    ) -> tuple[BlockDiagram, list[str]]:
        copies, links = copying.copy_nodes(clip, {node.id for node in clip.nodes}, names, offset, repeated=repeated)
        draft = Draft(linking.without_bypass(diagram))
        draft.add(*copies.values())
        for link in links:
            draft.add_link(link)
        return draft.finished(), [node.id for node in copies.values()]


def block_diagram(project: Project, name: str | None, purpose: str) -> BlockDiagram:
    """The diagram of that name, for work that only a block diagram allows."""
    diagram = project.diagram(name)
    if not isinstance(diagram, BlockDiagram):
        raise InputError(f"{purpose} needs a block diagram, and '{diagram.name}' is not one.")
    return diagram
