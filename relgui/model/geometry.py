"""Sizes on the canvas, shared by layout, edits and drawing."""

from relgui.model.project import Node, NodeType, Point, State

GRID = 20.0
COLUMN = 180.0
"""From one block's centre to the next in series."""
ROW = 100.0
"""From one block's centre to the next in parallel."""
NODE_SIZES: dict[NodeType, tuple[float, float]] = {
    "source": (40.0, 40.0),
    "sink": (40.0, 40.0),
    "junction": (12.0, 12.0),
    "block": (120.0, 64.0),
    "voter": (52.0, 52.0),
    "switch": (80.0, 64.0),
}
STATE_DIAMETER = 76.0
STATE_SPACING = 200.0


def position(vertex: Node | State) -> Point:
    """Its centre; the origin while it has no place."""
    return vertex.at or (0.0, 0.0)


def size_of(vertex: Node | State) -> tuple[float, float]:
    return NODE_SIZES[vertex.type] if isinstance(vertex, Node) else (STATE_DIAMETER, STATE_DIAMETER)


def snapped(point: Point) -> Point:
    return (round(point[0] / GRID) * GRID, round(point[1] / GRID) * GRID)
