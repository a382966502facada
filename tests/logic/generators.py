"""Large block diagrams and fault trees, in which every block has a rate of its own."""

import random
from itertools import pairwise, product

from relgui.model.blocks import BlockDiagram, Link, Node
from relgui.model.law import Law
from relgui.model.project import Project


def rate_of(index):
    """Spread evenly between 0.001 and 0.002."""
    return round(0.001 * (1 + index * 0.03666997 % 1), 9)


def project_of_links(name, links, needs=None):
    """Names that begin with B are blocks, numbered; with V, voters; with J, junctions."""

    def node(id):
        if id[0] == "B":
            return Node(id, "block", life=Law("exponential", rate=rate_of(int(id[1:]))))
        kind = {"i": "source", "o": "sink", "J": "junction", "V": "voter"}[id[0]]
        return Node(id, kind, need=(needs or {}).get(id))

    ids = dict.fromkeys(end for link in links for end in link[:2])
    diagram = BlockDiagram(name, nodes=tuple(map(node, ids)), links=tuple(Link(*link) for link in links))
    return Project(name, diagrams=(diagram,))


def _stages(count):
    return enumerate(pairwise(["in", *(f"J{index}" for index in range(1, count)), "out"]))


def bridges(count):
    """Bridges in series."""
    links = []
    for index, (left, right) in _stages(count):
        a, b, middle, c, d = (f"B{5 * index + offset}" for offset in range(5))
        links += [(left, a), (left, b), (a, c), (b, d), (a, middle), (b, middle), (middle, c), (middle, d)]
        links += [(c, right), (d, right)]
    return project_of_links(f"bridges-{count}", links)


def groups(count):
    """Groups of five parallel blocks, in series."""
    links = []
    for index, (left, right) in _stages(count):
        blocks = [f"B{5 * index + offset}" for offset in range(5)]
        links += [*((left, block) for block in blocks), *((block, right) for block in blocks)]
    return project_of_links(f"groups-{count}", links)


def vote(count):
    """Half of so many unlike blocks must work."""
    links = [link for index in range(count) for link in (("in", f"B{index}"), (f"B{index}", "V1"))]
    return project_of_links(f"vote-{count}", [*links, ("V1", "out")], {"V1": count // 2})


def grid(side, two_way=True):
    """A square mesh of junctions with a block on each edge, from one corner to the opposite one."""
    edges = []
    for row, column in product(range(side), repeat=2):
        here = row * side + column
        edges += [(here, here + 1)] * (column + 1 < side) + [(here, here + side)] * (row + 1 < side)
    links = [("in", "J0")]
    for index, (start, end) in enumerate(edges):
        links += [(f"J{start}", f"B{index}", two_way), (f"B{index}", f"J{end}", two_way)]
    return project_of_links(f"grid-{side}", [*links, (f"J{side * side - 1}", "out")])


def series(count):
    return project_of_links(f"series-{count}", list(pairwise(["in", *(f"B{index}" for index in range(count)), "out"])))


def nested(depth):
    """Each level is a block in series with the parallel pair of another block and the next level."""
    links, left, right = [], "in", "out"
    for level in range(depth):
        first, second, join = f"B{2 * level}", f"B{2 * level + 1}", f"J{level}"
        links += [(left, first), (first, second), (second, join), (join, right)]
        left, right = first, join
    return project_of_links(f"nested-{depth}", [*links, (left, f"B{2 * depth}"), (f"B{2 * depth}", right)])


def nested_crossings(depth):
    """Each level is a one-way bridge whose middle is the next level."""
    links, left, right = [], "in", "out"
    for level in range(depth):
        a, b, c, d = (f"B{4 * level + offset}" for offset in range(4))
        upper, lower = f"J{2 * level}", f"J{2 * level + 1}"
        links += [(left, a), (left, b), (a, upper), (b, lower), (upper, c), (lower, d), (c, right), (d, right)]
        left, right = upper, lower
    return project_of_links(f"crossings-{depth}", [*links, (left, f"B{4 * depth}"), (f"B{4 * depth}", right)])


def voter_layers(depth, width):
    """Each block needs two out of three, drawn at random from the layer before."""
    draw, layers = random.Random(0), [[f"B{width * layer + index}" for index in range(width)] for layer in range(depth)]
    links = [*(("in", block) for block in layers[0]), *((block, "out") for block in layers[-1])]
    for before, after in pairwise(layers):
        for block in after:
            links += [*((start, f"V{block}") for start in draw.sample(before, 3)), (f"V{block}", block)]
    return project_of_links(f"voters-{depth}x{width}", links, {f"V{block}": 2 for layer in layers for block in layer})


def fault_tree(events, seed=1):
    """Open-PSA text of a plant in layers: each gate takes events of its own, and shares gates and events with its
    neighbours, as trains share their support systems."""
    draw, gates = random.Random(seed), []
    names = [f"e{index}" for index in range(events)]
    below = [f'<basic-event name="{name}"/>' for name in names]
    for layer in range(events):
        count, row = max(len(below) // 2, 1), []
        for index in range(count):
            near = below[max(2 * index - 4, 0) : 2 * index + 6]
            inputs = "".join(
                dict.fromkeys([*below[2 * index : 2 * index + 2 + (index == count - 1)], draw.choice(near)])
            )
            kinds = ["or", "or", "and"] + ['atleast min="2"'] * (inputs.count("<") > 2)
            kind = draw.choice(kinds) if count > 2 else "or"
            name = f"g{layer}_{index}"
            gates.append(f'<define-gate name="{name}"><{kind}>{inputs}</{kind.split()[0]}></define-gate>')
            row.append(f'<gate name="{name}"/>')
        below = row
        if count == 1:
            break
    chances = (f'<define-basic-event name="{name}"><float value="0.01"/></define-basic-event>' for name in names)
    tree = f'<define-fault-tree name="plant">{"".join(reversed(gates))}</define-fault-tree>'
    return f'<?xml version="1.0"?>\n<opsa-mef>{tree}<model-data>{"".join(chances)}</model-data></opsa-mef>\n'
