"""Upright rectangles, and finding those that lie in a region."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from itertools import product
from typing import Generic, TypeAlias, TypeVar

from relgui.drawing.geometry import position
from relgui.model.diagram import Point, Vertex

Box: TypeAlias = tuple[float, float, float, float]
"""Left, top, right and bottom."""
Key = TypeVar("Key", bound=Hashable)
_Pair: TypeAlias = tuple[int, int]

_CELL = 256
_COARSER = 12
"""From one grid to the next. No box covers many more cells than this along a side."""


def box_of(vertex: Vertex) -> Box:
    return box_at(position(vertex), *vertex.size)


def box_at(centre: Point, width: float, height: float) -> Box:
    return (centre[0] - width / 2, centre[1] - height / 2, centre[0] + width / 2, centre[1] + height / 2)


def box_between(first: Point, second: Point) -> Box:
    (left, top), (right, bottom) = first, second
    if left > right:
        left, right = right, left
    return (left, top, right, bottom) if top <= bottom else (left, bottom, right, top)


def centre_of(box: Box) -> Point:
    return ((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)


def grown(box: Box, margin: float) -> Box:
    return (box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin)


def meet(first: Box, second: Box) -> bool:
    return first[0] <= second[2] and second[0] <= first[2] and first[1] <= second[3] and second[1] <= first[3]


def around(boxes: Sequence[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return (min(lefts), min(tops), max(rights), max(bottoms))


class BoxIndex(Generic[Key]):
    """The boxes of each key, filed by the cells of a grid that they cover. A long box goes to a grid of long cells."""

    def __init__(self) -> None:
        self.boxes: dict[Key, Sequence[Box]] = {}
        self._grids: defaultdict[_Pair, defaultdict[_Pair, dict[Key, None]]] = defaultdict(lambda: defaultdict(dict))

    def put(self, key: Key, boxes: Sequence[Box]) -> None:
        if key in self.boxes:
            self.drop(key)
        self.boxes[key] = boxes
        for box in boxes:
            size, cells = _filed_under(box)
            grid = self._grids[size]
            for cell in cells:
                grid[cell][key] = None

    def drop(self, key: Key) -> None:
        for box in self.boxes.pop(key, ()):
            size, cells = _filed_under(box)
            grid = self._grids[size]
            for cell in cells:
                grid[cell].pop(key, None)

    def drop_all(self, keys: Set[Key]) -> None:
        if 2 * len(keys) < len(self.boxes):
            for key in keys:
                self.drop(key)
            return
        kept, self.boxes = self.boxes, {}
        self._grids.clear()
        for key in kept:
            if key not in keys:
                self.put(key, kept[key])

    def near(self, region: Box) -> dict[Key, object]:
        """The keys with a box in the region, and some that come close."""
        found: dict[Key, object] = {}
        for size, grid in self._grids.items():
            left, top, right, bottom = _span(region, *size)
            cells: Iterable[_Pair]
            if left == right and top == bottom:
                cells = ((left, top),)
            elif (right - left + 1) * (bottom - top + 1) <= len(grid):
                cells = product(range(left, right + 1), range(top, bottom + 1))
            else:
                cells = [cell for cell in grid if left <= cell[0] <= right and top <= cell[1] <= bottom]
            for cell in cells:
                if keys := grid.get(cell):
                    found.update(keys)
        return found

    def meeting(self, region: Box, among: Iterable[Key] | None = None) -> Iterator[tuple[Key, Box]]:
        left, top, right, bottom = region
        for key in self.near(region) if among is None else among:
            for box in self.boxes[key]:
                if box[0] <= right and left <= box[2] and box[1] <= bottom and top <= box[3]:
                    yield key, box


def _span(box: Box, width: int, height: int) -> tuple[int, int, int, int]:
    return (int(box[0] // width), int(box[1] // height), int(box[2] // width), int(box[3] // height))


def _filed_under(box: Box) -> tuple[_Pair, Iterable[_Pair]]:
    """The size of the cells that suit a box, and those that it covers."""
    width = height = _CELL
    while box[2] - box[0] > _COARSER * width:
        width *= _COARSER
    while box[3] - box[1] > _COARSER * height:
        height *= _COARSER
    left, top, right, bottom = _span(box, width, height)
    if left == right and top == bottom:
        return (width, height), ((left, top),)
    return (width, height), product(range(left, right + 1), range(top, bottom + 1))
