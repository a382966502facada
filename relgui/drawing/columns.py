"""Orders and spaces the members of columns, so that links between neighbouring columns are short and seldom cross."""

import math
from bisect import bisect_right, insort
from collections.abc import Mapping, Sequence
from itertools import accumulate

from relgui.drawing.walks import Neighbours

Stack = list[int]
"""Members that stay together in a column, in this order or its reverse."""
_SWEEPS = 12
_WORK = 100_000


def rounds_for(size: int, most: int) -> int:
    """Fewer rounds of polishing for a larger graph, so that the time stays near linear."""
    return max(2, min(most, _WORK // (4 * size + 1)))


def untangled(columns: list[list[Stack]], before: Neighbours, after: Neighbours) -> list[list[int]]:
    """Each column from top to bottom: the best of several sweeps that sort by the neighbours' mean height."""
    height: dict[int, float] = {}

    def settle(column: list[Stack], neighbours: Neighbours | None) -> list[int]:
        if neighbours is not None:
            pull = {
                member: sum(height[other] for other in neighbours[member]) / len(neighbours[member])
                if neighbours[member]
                else height[member]
                for stack in column
                for member in stack
            }
            for stack in column:
                if pull[stack[0]] > pull[stack[-1]]:
                    stack.reverse()
            column.sort(key=lambda stack: pull[stack[0]] + pull[stack[-1]])
        members = [member for stack in column for member in stack]
        height.update((member, (index + 0.5) / len(members)) for index, member in enumerate(members))
        return members

    best = [settle(column, None) for column in columns]
    fewest = _crossings(best, after, height)
    for sweep in range(rounds_for(len(height), _SWEEPS)):
        if not fewest:
            break
        step, neighbours = (-1, after) if sweep % 2 else (1, before)
        order = [settle(column, neighbours) for column in columns[::step]][::step]
        if (crossings := _crossings(order, after, height)) < fewest:
            best, fewest = order, crossings
    return best


def _crossings(columns: list[list[int]], after: Neighbours, height: Mapping[int, float]) -> int:
    count = 0
    for column in columns:
        ends: list[float] = []
        for member in column:
            for end in sorted(height[other] for other in after[member]):
                count += len(ends) - bisect_right(ends, end)
                insort(ends, end)
    return count


def spaced(wishes: Sequence[float], steps: Sequence[int]) -> list[int]:
    """Whole heights as near to the wishes as the least `steps` between them allow (pooling adjacent violators)."""
    offsets = [0, *accumulate(steps)]
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while pools and pools[-1][0] * count > total * pools[-1][1]:
            other_total, other_count = pools.pop()
            total, count = total + other_total, count + other_count
        pools.append((total, count))
    levels = [total / count for total, count in pools for _ in range(count)]
    return [_away_from_zero(level + offset) for level, offset in zip(levels, offsets, strict=True)]


def _away_from_zero(height: float) -> int:
    """Rounds so that what is symmetric about 0 stays so."""
    return int(math.copysign(math.floor(abs(height) + 0.5 + 1e-9), height))
