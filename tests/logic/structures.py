"""Random structures, and their truth by enumeration."""

import math
from itertools import pairwise, product

from relgui.logic.structure import Arc, LogicVertex, Structure, reached


def random_structure(random, parts=7, voters=True, repeats=True, loops=True, paths=5):
    """A few paths from source to sink that cross each other, with further links at random."""
    names = [f"v{index}" for index in range(random.randint(max(parts - 5, 2), parts + 4))]
    free, used, part_of = [f"p{index}" for index in range(parts)], [], {}
    for name in names:
        if repeats and used and random.random() < 0.2:
            part_of[name] = random.choice(used)
        elif free and random.random() < 0.8:
            part_of[name] = free.pop()
            used.append(part_of[name])
    ends = set()
    for _ in range(random.randint(max(paths - 3, 2), paths)):
        path = sorted(
            random.sample(names, random.randint(min(len(names), paths // 2), min(len(names), paths))), key=names.index
        )
        ends.update(pairwise(["in", *path, "out"]))
    for _ in range(random.randint(0, 3)):
        pair = random.sample(["in", *names, "out"] if loops else names, 2)
        ends.add(tuple(pair if loops else sorted(pair, key=names.index)))
    two_way = random.choice([0, 0.3, 1]) if loops else 0
    arcs = [Arc(start, end, random.random() < two_way) for start, end in sorted(ends)]
    vertices = []
    for name in names:
        inputs = sum(arc.target == name for arc in arcs)
        need = random.randint(2, inputs) if voters and inputs > 1 and random.random() < 0.3 else 1
        vertices.append(LogicVertex(name, part_of.get(name), need))
    return Structure((LogicVertex("in"), *vertices, LogicVertex("out")), tuple(arcs), "in", "out")


def truth_table(structure):
    """Whether the system works, by the set of failed parts."""
    parts = structure.parts
    sets = (
        frozenset(p for p, lost in zip(parts, row, strict=True) if lost) for row in product((0, 1), repeat=len(parts))
    )
    return {failed: structure.sink in reached(structure, failed) for failed in sets}


def chance(sets, down):
    """That the set of failed parts is one of these."""
    return math.fsum(math.prod(q if part in failed else 1 - q for part, q in down.items()) for failed in sets)


def minimal(sets):
    sets = set(sets)
    return {each for each in sets if not any(each - {part} in sets for part in each)}
