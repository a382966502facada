"""Upright rectangles, and finding those that lie in a region."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Generic, TypeAlias, TypeVar

from relgui.model.geometry import position, size_of
from relgui.model.project import Node, Point, State

Box: TypeAlias = tuple[float, float, float, float]
"""Left, top, right and bottom."""
Key = TypeVar("Key", bound=Hashable)

_CELL = 256
_MOST_CELLS_OF_A_BOX = 200


def box_of(vertex: Node | State) -> Box:
    return box_at(position(vertex), *size_of(vertex))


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
    """The boxes of each key, filed by the cells of a coarse grid that they cover."""

    def __init__(self) -> None:
        self.boxes: dict[Key, Sequence[Box]] = {}
        self._cells: defaultdict[tuple[int, int] | None, dict[Key, None]] = defaultdict(dict)

    def put(self, key: Key, boxes: Sequence[Box]) -> None:
        if key in self.boxes:
            self.drop(key)
        self.boxes[key] = boxes
        for box in boxes:
            for cell in _cells_of(box, _MOST_CELLS_OF_A_BOX) or (None,):
                self._cells[cell][key] = None

    def drop(self, key: Key) -> None:
        for box in self.boxes.pop(key, ()):
            for cell in _cells_of(box, _MOST_CELLS_OF_A_BOX) or (None,):
                self._cells[cell].pop(key, None)

    def near(self, region: Box) -> dict[Key, object]:
        """The keys with a box in the region, and some that come close."""
        cells = _cells_of(region, len(self.boxes) // 2 + 4)
        if not cells:
            return dict(self.boxes)
        found: dict[Key, object] = dict(self._cells.get(None, ()))
        for cell in cells:
            if keys := self._cells.get(cell):
                found.update(keys)
        return found

    def meeting(self, region: Box) -> Iterator[tuple[Key, Box]]:
        left, top, right, bottom = region
        for key in self.near(region):
            for box in self.boxes[key]:
                if box[0] <= right and left <= box[2] and box[1] <= bottom and top <= box[3]:
                    yield key, box


def _cells_of(box: Box, most: int) -> Sequence[tuple[int, int]]:
    """The cells that a box covers, or none where they are too many to list."""
    left, top, right, bottom = (int(box[0] // _CELL), int(box[1] // _CELL), int(box[2] // _CELL), int(box[3] // _CELL))
    if left == right and top == bottom:
        return ((left, top),)
    if (right - left + 1) * (bottom - top + 1) > most:
        return ()
    return tuple(product(range(left, right + 1), range(top, bottom + 1)))
