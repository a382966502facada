"""The fault tree as a kind of diagram."""

from collections.abc import Collection

from relgui.core.deferred import Deferred
from relgui.kinds.kind import DiagramKind
from relgui.kinds.tree import edits
from relgui.kinds.tree.outline import TreeIndex
from relgui.model.diagram import ItemKey
from relgui.model.tree import FaultTree, Gate


class TreeKind(DiagramKind[FaultTree]):
    record = FaultTree
    title = "fault tree"
    lays_itself_out = True
    check = Deferred("kinds.tree.checks:check_tree")
    lower = Deferred("kinds.tree.lowering:lowered")
    without_laws = Deferred("kinds.tree.lowering:lowered_without_laws")
    logic = Deferred("kinds.tree.lowering:logic_of_sets")
    is_coherent = Deferred("kinds.tree.checks:is_coherent")
    inputs = Deferred("kinds.tree.inputs:tree_tables")
    sheets = Deferred("kinds.tree.folding:sheets_of")
    delete = staticmethod(edits.delete)
    paste = staticmethod(edits.paste)

    def new(self, name: str) -> FaultTree:
        return FaultTree(name, "Top", gates=(Gate("Top", "or"),))

    def copied_with(self, diagram: FaultTree, keys: Collection[ItemKey]) -> tuple[set[str], set[str]]:
        """A gate is copied with its whole branch."""
        return set(TreeIndex(diagram).below(key for key in keys if isinstance(key, str))), set()

    def cut_out(self, origin: FaultTree, ids: Collection[str], home: FaultTree | None, repeated: bool) -> FaultTree:
        return edits.without(origin, {vertex.id for vertex in origin.vertices}.difference(ids))
