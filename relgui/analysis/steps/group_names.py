"""The names of the groups in a reduction: S1, P1, K1."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from typing import NamedTuple


class Shape(NamedTuple):
    """A series (S) or parallel (P) group, whose members are shapes, the ids of parts, or anything else."""

    stem: str
    members: frozenset[Hashable]


def shape_of(stem: str, members: Iterable[Hashable]) -> Hashable:
    """The same in whichever order the members were merged."""
    lots = (each.members if isinstance(each, Shape) and each.stem == stem else [each] for each in members)
    flat = frozenset(member for lot in lots for member in lot)
    return next(iter(flat)) if len(flat) == 1 else Shape(stem, flat)


class GroupNames:
    def __init__(self, taken: Collection[str], has_shorts: bool) -> None:
        """`taken` are the names that the drawing uses. With shorts, S is the chance of one, and names no group."""
        self._taken, self._stems = taken, {"S": "Ser"} if has_shorts else {}
        self._names: dict[Hashable, str] = {}
        self._in_the_long_run: dict[Hashable, str] = {}
        self._counts: Counter[str] = Counter()

    def name(self, shape: Hashable, stem: str, in_the_long_run: bool) -> str:
        """A group keeps its name in every step."""
        if in_the_long_run and shape in self._in_the_long_run:
            return self._in_the_long_run[shape]
        while shape not in self._names:
            self._counts[stem] += 1
            if (name := f"{self._stems.get(stem, stem)}{self._counts[stem]}") not in self._taken:
                self._names[shape] = name
        return self._names[shape]

    def lose(self, parts: Collection[str]) -> None:
        """What is left of a group in the long run, without these parts, keeps the group's name."""
        left: dict[Hashable, Hashable] = dict.fromkeys(parts)

        def rest(shape: Hashable) -> Hashable:
            if isinstance(shape, Shape) and shape not in left:
                members = [each for each in map(rest, shape.members) if each is not None]
                works = len(members) == len(shape.members) if shape.stem == "S" else bool(members)
                left[shape] = shape_of(shape.stem, members) if works else None
            return left.get(shape, shape)

        for shape, name in self._names.items():
            self._in_the_long_run.setdefault(rest(shape), self._names.get(rest(shape), name))
