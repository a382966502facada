"""The names that are written beside junctions, sources and sinks, where no link or node is in the way."""

import re
from typing import NamedTuple

from relgui.drawing.boxes import Box, box_at, box_of, centre_of, grown
from relgui.kinds.blocks.routing.links import LinkRouter
from relgui.model.blocks import TERMINALS, Node
from relgui.render.lettering import Lettering, fitted, wrapped_name
from relgui.render.scene import OVERHANG, WIDEST_CAPTION

_AUTOMATIC_NAME = re.compile(r"(j|junction)?[\d _-]*", re.IGNORECASE)
_CORNERS = ((1, -1), (1, 1), (-1, -1), (-1, 1))
_SIDES = ((0, 1), (0, -1), (-1, 0), (1, 0))
_WIDEST_NAME_INSIDE = 34
JUNCTION_REACH = (OVERHANG, 64.0)
"""How far across and down from a junction's centre its name may end."""


class Caption(NamedTuple):
    text: Lettering
    box: Box


def gate_name(gate: Node) -> Lettering:
    return wrapped_name(gate.name, gate.id, 88 if gate.type == "voter" else 110, (10, 9, 8), False, WIDEST_CAPTION)


def caption_of(node: Node, router: LinkRouter) -> Caption | None:
    """None where the name fits inside the node, or says nothing, as J3 does."""
    if node.type == "junction" and not _AUTOMATIC_NAME.fullmatch(node.name):
        text, ways, gap = wrapped_name(node.name, node.id, 100, (10, 9, 8), False, WIDEST_CAPTION), _CORNERS + _SIDES, 2
    elif node.type in TERMINALS and fitted(node.name, 120, 12, 12, bold=True).width >= _WIDEST_NAME_INSIDE:
        text = wrapped_name(node.name, node.id, 100, (11, 10, 9, 8), True, WIDEST_CAPTION)
        ways, gap = _SIDES + _CORNERS, 5
    else:
        return None
    body = grown(box_of(node), gap)
    x, y = centre_of(body)
    across, down = body[2] - x + text.width / 2, body[3] - y + text.height / 2

    def in_the_way(box: Box) -> int:
        room = grown(box, 1)
        return 3 * len(list(router.obstacles.meeting(room))) + len(list(router.taken.meeting(room)))

    places = (box_at((x + right * across, y + below * down), text.width, text.height) for right, below in ways)
    crowded = {}
    for place in places:
        if not (count := in_the_way(place)):
            return Caption(text, place)
        crowded[place] = count
    return Caption(text, min(crowded, key=crowded.__getitem__))
