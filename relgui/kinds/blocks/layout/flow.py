"""Gives every link a direction from left to right, two-way links and loops included."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from relgui.drawing.walks import Neighbours, distances, forward_order

Pair = tuple[int, int]


def left_to_right(
    neighbours: Neighbours, one_way: Sequence[Pair], two_way: Sequence[Pair], source: int | None, sink: int | None
) -> list[Pair]:
    """The links as pairs without a loop, none entering the source or leaving the sink."""
    pairs = [*one_way, *_directed(neighbours, one_way, two_way, source, sink)]
    pairs = [(b, a) if b == source or a == sink else (a, b) for a, b in pairs if a != b]
    successors: dict[int, list[int]] = {vertex: [] for vertex in neighbours}
    for a, b in pairs:
        successors[a].append(b)
    order = forward_order(successors, [] if source is None else [source])
    place = {vertex: index for index, vertex in enumerate(order)}
    return list(dict.fromkeys((a, b) if place[a] < place[b] else (b, a) for a, b in pairs))


def _directed(
    neighbours: Neighbours, one_way: Sequence[Pair], two_way: Sequence[Pair], source: int | None, sink: int | None
) -> list[Pair]:
    """Each run of two-way links points away from the source and towards the sink, one way along its whole length."""
    if not two_way:
        return []
    from_source, to_sink = (distances(neighbours, [] if end is None else [end]) for end in (source, sink))

    def progress(vertex: int) -> tuple[int, int, int]:
        return from_source.get(vertex, 0) - to_sink.get(vertex, 0), from_source.get(vertex, 0), vertex

    fixed, done, pairs = set(one_way), set[Pair](), list[Pair]()
    for a, b in two_way:
        if a == b or (a, b) in done:
            continue
        run = _run(neighbours, b, a, (source, sink))[::-1]
        run += _run(neighbours, a, b, (source, sink)) if run[0] != b else []
        steps = list(pairwise(run))
        votes = sum(((u, v) in fixed) - ((v, u) in fixed) for u, v in steps)
        if votes < 0 or (votes == 0 and progress(run[0]) > progress(run[-1])):
            steps = [(v, u) for u, v in steps]
        steps.append((a, b) if (b, a) not in steps else (b, a))
        done.update(steps, ((v, u) for u, v in steps))
        pairs += [(u, v) for u, v in steps if (v, u) not in fixed]
    return pairs


def _run(neighbours: Neighbours, behind: int, start: int, ends: Collection[int | None]) -> list[int]:
    """From `start` onwards, away from `behind`, as far as the next fork."""
    run, first = [start], behind
    while len(neighbours[run[-1]]) == 2 and run[-1] not in ends and run[-1] != first:
        behind, following = run[-1], next(other for other in neighbours[run[-1]] if other != behind)
        run.append(following)
    return run
