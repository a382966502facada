"""Where each link meets its nodes.

Links that share a port are drawn as one wire, so only links that the node does not tell apart may share one.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from relgui.drawing.geometry import position
from relgui.model.blocks import TERMINALS, Node
from relgui.model.diagram import EdgeKey, Point

LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)
ANY_WAY = (0.0, 0.0)
STUB = 30.0
"""How far a link runs straight out of a port before it turns, where there is room."""
_IN_LINE = 60.0
_BESIDE_A_TERMINAL = 96.0
"""A block whose centre is nearer leaves no room to turn in front of a source or sink."""
_MOST_WIRES_A_SIDE = 5


class Port(NamedTuple):
    """`facing` points out of the node. With ANY_WAY, `at` is the node's centre and links stop at its rim."""

    at: Point
    facing: Point
    stub: float = STUB

    def ahead(self, distance: float) -> Point:
        return (self.at[0] + self.facing[0] * distance, self.at[1] + self.facing[1] * distance)


class Attachment(NamedTuple):
    """A link as one of its nodes sees it."""

    key: EdgeKey
    incoming: bool
    two_way: bool
    far_end: Point


def side_port(node: Node, facing: Point, offset: float = 0.0, stub: float = STUB) -> Port:
    """The port on one side of a node, `offset` from the middle of that side."""
    (x, y), (width, height) = position(node), node.size
    if node.type == "voter":
        width = height = 2 * math.sqrt((width / 2) ** 2 - offset**2)
    if facing[0]:
        return Port((x + facing[0] * width / 2, y + offset), facing, stub)
    return Port((x + offset, y + facing[1] * height / 2), facing, min(stub, 18.0))


def ports_of(node: Node, attachments: Sequence[Attachment]) -> dict[EdgeKey, Port]:
    centre = position(node)
    if node.type == "junction":
        return _junction_ports(node, centre, attachments)
    if node.type in TERMINALS:
        facing = RIGHT if node.type == "source" else LEFT
        port, open_port = side_port(node, facing), Port(centre, ANY_WAY)
        # Two-way links meet it as they would a junction, so that a site keeps its routes when it becomes a terminal.
        ahead = (each for each in attachments if (each.far_end[0] - centre[0]) * facing[0] > _BESIDE_A_TERMINAL)
        return {each.key: open_port for each in attachments} | {each.key: port for each in ahead if not each.two_way}
    if node.type == "block":
        return _block_ports(node, centre, attachments)
    inputs = sorted((each for each in attachments if each.incoming), key=lambda each: each.far_end[::-1])
    ports = dict.fromkeys((each.key for each in attachments), side_port(node, RIGHT))
    return ports | (_voter_inputs if node.type == "voter" else _switch_inputs)(node, centre, inputs)


def _junction_ports(junction: Node, centre: Point, attachments: Sequence[Attachment]) -> dict[EdgeKey, Port]:
    """Links meet it from any side. Where one would leave the way another comes, they gather left and part right."""
    ports = dict.fromkeys((each.key for each in attachments), Port(centre, ANY_WAY))
    rises = [(each, math.copysign(1, rise)) for each in attachments if (rise := each.far_end[1] - centre[1])]
    arriving = {rise for each, rise in rises if each.incoming or each.two_way}
    if any(rise in arriving for each, rise in rises if not (each.incoming or each.two_way)):
        inlet, outlet = (side_port(junction, LEFT, stub=18.0), side_port(junction, RIGHT, stub=12.0))
        for each in attachments:
            port = inlet if each.incoming else outlet
            if not each.two_way and (each.far_end[0] - centre[0]) * port.facing[0] > _IN_LINE:
                ports[each.key] = port
    return ports


def _block_ports(block: Node, centre: Point, attachments: Sequence[Attachment]) -> dict[EdgeKey, Port]:
    if len(attachments) == 2 and (through := _through_ports(block, centre, attachments)):
        return through
    inlet, outlet = side_port(block, LEFT), side_port(block, RIGHT)
    ports = {each.key: inlet if each.incoming else outlet for each in attachments if not each.two_way}
    used = {port.facing for port in ports.values()}
    by_side: defaultdict[Point, list[Attachment]] = defaultdict(list)
    for each in attachments:
        if each.two_way:
            across, down = each.far_end[0] - centre[0], each.far_end[1] - centre[1]
            facing = RIGHT if across > 0 else LEFT
            if facing in used or (down and abs(across) <= _IN_LINE):
                facing = DOWN if down > 0 else UP
            by_side[facing].append(each)
    for facing, sharing in by_side.items():
        sharing.sort(key=lambda each: each.far_end[1 if facing[0] else 0])
        step = min(20.0, 44 / len(sharing))
        for index, each in enumerate(sharing):
            ports[each.key] = side_port(block, facing, (index - (len(sharing) - 1) / 2) * step)
    return ports


def _through_ports(block: Node, centre: Point, pair: Sequence[Attachment]) -> dict[EdgeKey, Port]:
    """Opposite sides for the two links of a block that stands upright in a bridge, or that conducts both ways."""
    upper, lower = sorted(pair, key=lambda each: each.far_end[1])
    two_way = upper.two_way or lower.two_way
    if not two_way and upper.incoming == lower.incoming:
        return {}
    between = upper.far_end[1] < centre[1] < lower.far_end[1]
    steep = abs(lower.far_end[0] - upper.far_end[0]) < lower.far_end[1] - upper.far_end[1]
    if between and steep and (two_way or all(abs(each.far_end[0] - centre[0]) <= _IN_LINE for each in pair)):
        return {upper.key: side_port(block, UP), lower.key: side_port(block, DOWN)}
    if not (upper.two_way and lower.two_way):
        return {}
    left, right = sorted(pair, key=lambda each: each.far_end[0])
    return {left.key: side_port(block, LEFT), right.key: side_port(block, RIGHT)}


def _split(inputs: list[Attachment], level: float, reach: float) -> tuple[list[Attachment], ...]:
    """The inputs above, level with and below a gate; those above and below from the nearest outwards."""
    above = [each for each in inputs if each.far_end[1] < level - reach]
    below = [each for each in inputs if each.far_end[1] > level + reach]
    return above[::-1], inputs[len(above) : len(inputs) - len(below)], below


def _voter_inputs(voter: Node, centre: Point, inputs: list[Attachment]) -> dict[EdgeKey, Port]:
    ports: dict[EdgeKey, Port] = {}
    for facing, sharing in zip((UP, LEFT, DOWN), _split(inputs, centre[1], 39.0), strict=True):
        if len(sharing) > _MOST_WIRES_A_SIDE:
            # More wires than can be told apart become one bundle.
            ports |= dict.fromkeys((each.key for each in sharing), side_port(voter, facing))
            continue
        step = min(14.0, 40 / max(len(sharing) - 1, 1))
        for index, each in enumerate(sharing):
            ports[each.key] = side_port(voter, facing, (index - (len(sharing) - 1) / 2) * step)
    return ports


def _switch_inputs(switch: Node, centre: Point, inputs: list[Attachment]) -> dict[EdgeKey, Port]:
    above, level, below = _split(inputs, centre[1], 0.0)
    below = level[1:] + below
    first = 1.0 if level else 0.5
    step = min(20.0 if level else 28.0, 24 / max(first + max(len(above), len(below)) - 1, 1))
    ports = {each.key: side_port(switch, LEFT) for each in level[:1]}
    for sign, sharing in ((-1, above), (1, below)):
        lane = min(10.0, 50 / max(len(sharing), 1))
        for index, each in enumerate(sharing):
            # The farthest input turns nearest to the switch, so that the wires do not cross.
            stub = 20 + lane * (len(sharing) - 1 - index)
            ports[each.key] = side_port(switch, LEFT, sign * (first + index) * step, stub)
    return ports
