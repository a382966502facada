"""How one failure inside a block fails the block, for finding the single points of failure."""

from collections.abc import Collection
from contextlib import suppress

from relgui.core.problems import InputError
from relgui.kinds.checked import MOST_NESTING, CheckedProject
from relgui.kinds.kind import Failures
from relgui.model.blocks import BlockDiagram, Node


def block_failures(diagram: BlockDiagram, ids: Collection[str], project: CheckedProject) -> dict[str, Failures]:
    drawn = {node.id: _of_node(node.counted(project.scope), project) for node in diagram.nodes if node.id in ids}
    return dict.fromkeys(ids, Failures()) | drawn


def _of_node(node: Node, project: CheckedProject) -> Failures:
    """A diagram that a block stands for counts as one plain unit while it is missing or has errors."""
    ways = Failures() if node.diagram is None else _of_diagram(node.diagram, project)
    if node.short_share is not None:
        share = None
        with suppress(InputError):
            share = project.scope.value(node.short_share)
        ways = Failures(any(ways) and share != 1, any(ways) and share != 0)
    need = node.need_count if node.type == "block" else 1
    return Failures(ways.open and need == node.copies, ways.short and need == 1)


def _of_diagram(name: str, project: CheckedProject) -> Failures:
    known, entered = project.once("single failures", lambda: (dict[str, Failures](), list[str]()))
    if name not in known:
        # Set first, which ends the search in a diagram that uses itself.
        known[name] = Failures()
        if (diagram := project.diagrams.get(name)) and len(entered) < MOST_NESTING:
            entered.append(name)
            with suppress(InputError):
                parts = project.kind_of(diagram).single_failures(diagram, project).values()
                known[name] = Failures(any(ways.open for ways in parts), any(ways.short for ways in parts))
            entered.pop()
    return known[name]
