"""Walks over graphs whose vertices are numbers."""

from collections.abc import Collection, Iterable, Mapping

Neighbours = Mapping[int, Collection[int]]


def distances(neighbours: Neighbours, starts: Iterable[int]) -> dict[int, int]:
    """The steps from the nearest start to each vertex that can be reached, nearest first."""
    steps = dict.fromkeys(starts, 0)
    queue = list(steps)
    for vertex in queue:
        for other in neighbours[vertex]:
            if other not in steps:
                steps[other] = steps[vertex] + 1
                queue.append(other)
    return steps


def components(neighbours: Neighbours, first: Iterable[int] = ()) -> list[dict[int, int]]:
    """The connected parts, each as `distances` from its first vertex. Those that hold `first` come first."""
    parts, seen = [], set[int]()
    for vertex in (*first, *neighbours):
        if vertex not in seen:
            parts.append(distances(neighbours, [vertex]))
            seen.update(parts[-1])
    return parts


def forward_order(successors: Neighbours, starts: Iterable[int]) -> list[int]:
    """Every vertex, such that only the links which close a loop run backwards."""
    finished, seen = [], set()
    for start in (*starts, *successors):
        if start in seen:
            continue
        seen.add(start)
        trail = [(start, iter(successors[start]))]
        while trail:
            following = next((other for other in trail[-1][1] if other not in seen), None)
            if following is None:
                finished.append(trail.pop()[0])
            else:
                seen.add(following)
                trail.append((following, iter(successors[following])))
    return finished[::-1]


def undirected(vertices: Iterable[int], pairs: Iterable[tuple[int, int]]) -> dict[int, dict[int, None]]:
    """Each vertex's neighbours, once each and in a stable order, without itself."""
    neighbours: dict[int, dict[int, None]] = {vertex: {} for vertex in vertices}
    for one, other in pairs:
        if one != other:
            neighbours[one][other] = neighbours[other][one] = None
    return neighbours
