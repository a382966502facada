"""Rectangles that hold laid-out parts of a block diagram. All lengths are whole cells of the grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from relgui.drawing.geometry import COLUMN, GRID, ROW
from relgui.model.blocks import NODE_SIZES, NodeType

Cell = tuple[int, int]
GAP = round((COLUMN - NODE_SIZES["block"][0]) / GRID)
"""Between two boxes in series."""
_HALF_ROW = ROW / GRID / 2


@dataclass(slots=True, eq=False)
class Box:
    """Its origin is where links enter, on its left edge. They leave on its right edge, `drop` lower."""

    width: int
    above: float
    below: float
    drop: int = 0
    parts: Sequence[tuple["Box", int, int]] = ()
    node: int | None = None


def node_box(node: int, kind: NodeType, size: tuple[float, float] | None = None) -> Box:
    width, height = size or NODE_SIZES[kind]
    half_height = _HALF_ROW + max(height - NODE_SIZES["block"][1], 0) / GRID / 2
    return Box(0 if kind == "junction" else 2 * math.ceil(width / 2 / GRID), half_height, half_height, node=node)


def lane() -> Box:
    """Room for a link to pass."""
    return Box(0, 1.5, 1.5)


def enclosing(parts: Sequence[tuple[Box, int, int]], drop: int = 0) -> Box:
    return Box(
        max(x + box.width for box, x, _ in parts),
        max(box.above - y for box, _, y in parts),
        max(box.below + y for box, _, y in parts),
        drop,
        parts,
    )


def in_series(first: Box, second: Box, gap: int = GAP) -> Box:
    return enclosing(((first, 0, 0), (second, first.width + gap, first.drop)), first.drop + second.drop)


def separation(upper: Box, lower: Box) -> int:
    """The least distance between the origins of two boxes, one above the other."""
    return math.ceil(upper.below + lower.above)


def in_parallel(branches: Sequence[Box], *, bypassed: bool = False) -> Box:
    """Branches from top to bottom, symmetric about the line of entry. A plain link beside them keeps that line."""
    middle = len(branches) // 2
    if bypassed:
        branches = [*branches[:middle], lane(), *branches[middle:]]
    steps = [separation(upper, lower) for upper, lower in pairwise(branches)]
    if sum(steps) % 2 and len(steps) % 2 and not bypassed:
        # The middle must fall on the grid.
        steps = [step + 1 for step in steps]
    axis = sum(steps[:middle]) if bypassed or len(branches) % 2 else sum(steps) // 2
    width, y, parts = max(branch.width for branch in branches), -axis, []
    for branch, step in zip(branches, [*steps, 0], strict=True):
        parts.append((branch, (width - branch.width) // 2, y))
        y += step
    return enclosing(parts)


def node_cells(box: Box) -> dict[int, Cell]:
    """The centre of every node inside."""
    cells, waiting = {}, [(box, 0, 0)]
    while waiting:
        box, x, y = waiting.pop()
        if box.node is not None:
            cells[box.node] = (x + box.width // 2, y)
        waiting += [(part, x + dx, y + dy) for part, dx, dy in box.parts]
    return cells
