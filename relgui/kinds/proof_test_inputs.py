"""The proof tests of blocks or events, for a report."""

from collections.abc import Iterable, Iterator

from relgui.core.quantities import Scope
from relgui.kinds.kind import InputTable
from relgui.laws.entered import entered_text
from relgui.model.blocks import Node
from relgui.model.part import ProofTest
from relgui.model.tree import Event

_COLUMNS = {
    "interval": ("Interval", ""),
    "first": ("First test", "One interval"),
    "detected": ("Detected", "0"),
    "coverage": ("Coverage", "1"),
    "overhaul": ("Overhaul", "Never"),
    "duration": ("Duration", "0"),
}
"""Each key's heading and default."""
_NOTE = "Detected is the share of failures that diagnostics find. Coverage is the share of the rest that a test finds."


def proof_test_tables(parts: Iterable[Node | Event], scope: Scope) -> Iterator[InputTable]:
    """One table, if any part is tested."""
    rows = [
        [
            part.name_with_id,
            *(
                entered_text(getattr(part.test, key), scope, ProofTest.QUANTITIES[key]) or default
                for key, (_, default) in _COLUMNS.items()
            ),
        ]
        for part in parts
        if part.test is not None
    ]
    if rows:
        yield InputTable("Proof tests", ["Name", *(title for title, _ in _COLUMNS.values())], rows, len(rows), _NOTE)
