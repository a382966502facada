"""Laid-out block diagrams from a line of text, and their logic by enumeration."""

import re
from itertools import combinations, pairwise

from relgui.kinds.blocks.structure import structure_of
from relgui.kinds.placing import with_positions
from relgui.logic.structure import reached
from relgui.model.blocks import BlockDiagram, Link, Node
from relgui.model.law import Law

BRIDGE = "in>A>J1>C>out in>B>J2>D>out J1=E=J2"


def drawn(text, **fields):
    """`in>A>out J1=E`: > is a link, = a two-way link. J… are junctions, V… voters, SW… switches, the rest blocks."""
    links = []
    for chain in text.split():
        ends = pairwise(re.split("[>=]", chain))
        links += [Link(*pair, sign == "=") for pair, sign in zip(ends, re.findall("[>=]", chain), strict=True)]
    ids = dict.fromkeys(["in", *(end for link in links for end in (link.source, link.target)), "out"])
    nodes = [Node(each, **_defaults(each, links) | fields.get(each, {})) for each in ids]
    return with_positions(BlockDiagram("System", nodes=tuple(nodes), links=tuple(links)))


def _defaults(node_id, links):
    if node_id in ("in", "out"):
        return {"type": "source" if node_id == "in" else "sink"}
    if node_id.startswith("SW"):
        return {"type": "switch", "order": tuple(link.source for link in links if link.target == node_id)}
    kinds = {"J": {"type": "junction"}, "V": {"type": "voter", "need": 2}}
    return kinds.get(node_id[0], {"type": "block", "life": Law("fixed", reliability=0.9)})


def wiring(diagram):
    return {f"{link.source}{'=' if link.two_way else '>'}{link.target}" for link in diagram.links}


def node(diagram, node_id):
    return next(each for each in diagram.nodes if each.id == node_id)


def works(diagram, failed):
    return "out" in reached(structure_of(diagram), failed)


def failures(diagram):
    """Every set of failed parts."""
    parts = structure_of(diagram).parts
    return [set(some) for size in range(len(parts) + 1) for some in combinations(parts, size)]


def same_logic(first, second):
    return all(works(first, failed) == works(second, failed) for failed in failures(first) + failures(second))
