"""What becomes of a parts list: a parts-count diagram, or new figures for the blocks of the same names."""

import math
from collections import Counter
from itertools import pairwise

from msgspec.structs import replace

from relgui.files.foreign.parts_reader import Part
from relgui.files.foreign.reading import FreeNames, Reading, Share, listed, loosely
from relgui.model.display import count_text
from relgui.model.edits.properties import with_law
from relgui.model.geometry import COLUMN, GRID, ROW
from relgui.model.problems import InputError, shortened
from relgui.model.project import BlockDiagram, Link, Node, Note, Project

_LONGEST_SINGLE_ROW = 7
_SHARES_NOTED = 12


def shares_of(parts: list[Part]) -> list[Share]:
    """Each part's share of the failure rate, the largest first. Empty unless every rate is constant."""
    rates = [part.rate * (part.copies or 1) for part in parts if part.rate is not None]
    if len(rates) < len(parts) or not 0 < (total := sum(rates)) < math.inf:
        return []
    shares = (Share(part.row, part.name, rate / total) for part, rate in zip(parts, rates, strict=True))
    return sorted(shares, key=lambda share: -share.fraction)


def parts_count_project(parts: list[Part], reading: Reading) -> Project:
    """All parts in series. A long list is set in rows, like lines of text."""
    names = FreeNames()
    ids = [names.take(part.name) for part in parts]
    if repeated := [name for name, uses in Counter(part.name for part in parts).items() if uses > 1]:
        reading.note(f"These names stand in several rows, and each row is a block of its own: {listed(repeated)}.")
    rows = 1 if len(parts) <= _LONGEST_SINGLE_ROW else max(2, round(math.sqrt(len(parts) * 0.6)))
    across, pitch = math.ceil(len(parts) / rows), ROW + GRID
    places = [(7 * GRID + index % across * COLUMN, index // across * pitch) for index in range(len(parts))]
    blocks = [
        Node(
            id,
            "block",
            None if id == part.name else part.name,
            at,
            part.life,
            copies=part.copies or 1,
            repair=part.repair,
        )
        for id, part, at in zip(ids, parts, places, strict=True)
    ]
    end = (14 * GRID + (across - 1) * COLUMN, places[-1][1])
    nodes = (Node(names.take("in"), "source", at=(0.0, 0.0)), *blocks, Node(names.take("out"), "sink", at=end))
    links = tuple(Link(one.id, following.id) for one, following in pairwise(nodes))
    text = shares_text(reading.findings.shares)
    notes = (Note(names.take("Shares"), text, (4 * GRID, end[1] + 4 * GRID), 340.0),) if text else ()
    diagram = BlockDiagram(reading.name, nodes=nodes, links=links, notes=notes)
    return Project(reading.name, reading.options.time_unit or "h", diagrams=(diagram,))


def shares_text(shares: list[Share]) -> str:
    lines = [f"{percentage(share.fraction)}  {shortened(share.name, 36)}" for share in shares[:_SHARES_NOTED]]
    if rest := shares[_SHARES_NOTED:]:
        lines.append(f"{percentage(sum(share.fraction for share in rest))}  the other {len(rest):,}")
    return "\n".join(["Shares of the failure rate, as imported", *lines]) if len(shares) > 1 else ""


def percentage(fraction: float) -> str:
    return f"{100 * fraction:.1f} %" if fraction >= 0.001 or not fraction else f"{100 * fraction:.1g} %"


def with_updated_blocks(project: Project, parts: list[Part], reading: Reading) -> Project:
    """In every diagram, a block whose label or id is a part's name takes that part's figures."""
    by_name: dict[str, list[Part]] = {}
    for part in parts:
        by_name.setdefault(loosely(part.name), []).append(part)
    used: Counter[str] = Counter()
    diagrams, kept = [], []
    for diagram in project.diagrams:
        if isinstance(diagram, BlockDiagram):
            blocks = [node for node in diagram.nodes if node.type == "block" and not (node.same_as or node.diagram)]
            keys = {b.id: next((k for k in map(loosely, (b.name, b.id)) if k in by_name), "") for b in blocks}
            kept += [block.name for block in blocks if not keys[block.id]]
            uses = Counter(filter(None, keys.values()))
            if uses and not used:
                reading.findings.diagram = diagram.name
            used.update(uses)
            changed = {
                block.id: _updated(block, by_name[key], uses[key], reading)
                for block in blocks
                if (key := keys[block.id])
            }
            diagram = replace(diagram, nodes=tuple(changed.get(node.id, node) for node in diagram.nodes))
        diagrams.append(diagram)
    if not used:
        raise InputError(f"no block has the name of a part. The parts are {listed(part.name for part in parts)}.")
    reading.findings.summary = f"{count_text(used.total(), 'block')} updated"
    if unused := [rows[0].name for key, rows in by_name.items() if key not in used]:
        reading.note(f"No block is named like these parts: {listed(unused)}.")
    if kept:
        reading.note(f"These blocks are not in the list, and stay as they are: {listed(dict.fromkeys(kept))}.")
    return replace(project, diagrams=tuple(diagrams))


def _updated(block: Node, rows: list[Part], namesakes: int, reading: Reading) -> Node:
    part, name = rows[0], shortened(block.name)
    if len(rows) > 1:
        raise InputError(f"rows {part.row} and {rows[1].row} both name the block '{name}'.")
    copies = block.copies
    if part.copies not in (None, copies) and namesakes > 1:
        reading.note(f"{namesakes} blocks are named '{name}', so the quantity {part.copies} is not applied to them.")
    elif part.copies and part.copies != copies:
        if (block.need or 0) > part.copies:
            raise InputError(f"row {part.row}: the block '{name}' needs {block.need}, more than the quantity.")
        reading.note(f"The copies of '{name}' change from {copies:,} to {part.copies:,}.")
        copies = part.copies
    if block.life and block.life.kind != part.life.kind:
        reading.note(f"The {block.life.kind} law of '{name}' is replaced.")
    return replace(with_law(block, "life", part.life), repair=part.repair or block.repair, copies=copies)
