"""The fault tree as a kind of diagram."""

from relgui.core.deferred import Deferred
from relgui.kinds.kind import DiagramKind
from relgui.model.tree import FaultTree, Gate


class TreeKind(DiagramKind[FaultTree]):
    record = FaultTree
    title = "fault tree"
    check = Deferred("kinds.tree.checks:check_tree")
    lower = Deferred("kinds.tree.lowering:lowered")
    without_laws = Deferred("kinds.tree.lowering:lowered_without_laws")
    is_coherent = Deferred("kinds.tree.checks:is_coherent")
    inputs = Deferred("kinds.tree.inputs:tree_tables")

    def new(self, name: str) -> FaultTree:
        return FaultTree(name, "Top", gates=(Gate("Top", "or"),))
