"""Folds whatever is in series or in parallel into boxes. What is left is a mesh."""

import random
from collections.abc import Iterable
from dataclasses import dataclass, field

from relgui.kinds.blocks.layout.boxes import Box, in_parallel, in_series


@dataclass(slots=True, eq=False)
class Piece:
    """One node, or several folded together. `place` orders pieces from the top: a switch's order, then the file's."""

    content: Box | list["Piece"]
    place: tuple[int, int]
    is_meeting: bool = False
    """A junction, voter, switch or terminal on its own."""
    bypassed: bool = False
    before: dict[int, None] = field(default_factory=dict)
    after: dict[int, None] = field(default_factory=dict)
    signature: int = 0
    """Equal for pieces with the same neighbours, and kept up to date in constant time."""

    @property
    def box(self) -> Box:
        if isinstance(self.content, list):
            branches = [branch.box for branch in sorted(self.content, key=lambda branch: branch.place)]
            self.content, self.bypassed = in_parallel(branches, bypassed=self.bypassed), False
        return self.content

    def branches(self) -> list["Piece"]:
        if not isinstance(self.content, list):
            self.content = [Piece(self.content, self.place)]
        return self.content


def fold(pieces: dict[int, Piece], links: Iterable[tuple[int, int]]) -> None:
    """Link the pieces, then merge them in place. The links must not form a loop."""
    _Folding(pieces, links).run()


class _Folding:
    def __init__(self, pieces: dict[int, Piece], links: Iterable[tuple[int, int]]) -> None:
        self.pieces = pieces
        chance = random.Random(0)
        self.tags = {key: (chance.getrandbits(60), chance.getrandbits(60)) for key in pieces}
        self.waiting = dict.fromkeys(pieces)
        self.by_signature: dict[int, int] = {}
        for tail, head in links:
            self.link(tail, head)

    def run(self) -> None:
        while self.waiting:
            key, _ = self.waiting.popitem()
            if key in self.pieces:
                _ = self.join_twin(key) or self.join_next(key) or self.join_previous(key) or self.take_bypass(key)

    def link(self, tail: int, head: int) -> None:
        self.pieces[tail].after[head] = self.pieces[head].before[tail] = None
        self.note_change(tail, head)

    def unlink(self, tail: int, head: int) -> None:
        del self.pieces[tail].after[head], self.pieces[head].before[tail]
        self.note_change(tail, head)

    def note_change(self, tail: int, head: int) -> None:
        self.pieces[tail].signature ^= self.tags[head][0]
        self.pieces[head].signature ^= self.tags[tail][1]
        self.waiting[tail] = self.waiting[head] = None

    def remove(self, key: int) -> None:
        for tail in list(self.pieces[key].before):
            self.unlink(tail, key)
        for head in list(self.pieces[key].after):
            self.unlink(key, head)
        del self.pieces[key]

    def join_twin(self, key: int) -> bool:
        piece = self.pieces[key]
        twin_key = self.by_signature.get(piece.signature, key)
        twin = self.pieces.get(twin_key, piece)
        if twin is piece or twin.signature != piece.signature:
            self.by_signature[piece.signature] = key
            return False
        fewer, more = sorted((piece.branches(), twin.branches()), key=len)
        more += fewer
        twin.content, twin.place, twin.is_meeting = more, min(twin.place, piece.place), False
        twin.bypassed |= piece.bypassed
        self.remove(key)
        self.waiting[twin_key] = None
        return True

    def join_previous(self, key: int) -> bool:
        before = self.pieces[key].before
        return len(before) == 1 and self.join_next(_only(before))

    def join_next(self, key: int) -> bool:
        first = self.pieces[key]
        if len(first.after) != 1:
            return False
        next_key = _only(first.after)
        second = self.pieces[next_key]
        # A meeting point of a mesh stays on its own, so that it can line up with the others.
        if len(second.before) != 1 or (first.is_meeting and len(first.before) > 1):
            return False
        if second.is_meeting and len(second.after) > 1:
            return False
        box, place = in_series(first.box, second.box), (second.place[0], min(first.place[1], second.place[1]))
        if len(first.before) >= len(second.after):
            kept, links = key, [(key, head) for head in second.after]
        else:
            kept, links = next_key, [(tail, next_key) for tail in first.before]
        self.remove(key + next_key - kept)
        for tail, head in links:
            self.link(tail, head)
        merged = self.pieces[kept]
        merged.content, merged.place, merged.is_meeting = box, place, False
        return True

    def take_bypass(self, key: int) -> bool:
        piece = self.pieces[key]
        if len(piece.before) != 1 or len(piece.after) != 1:
            return False
        tail, head = _only(piece.before), _only(piece.after)
        if head not in self.pieces[tail].after:
            return False
        piece.branches()
        piece.bypassed, piece.is_meeting = True, False
        self.unlink(tail, head)
        return True


def _only(keys: dict[int, None]) -> int:
    # A dict that was once large is slow to iterate until it is rebuilt.
    key, _ = keys.popitem()
    keys[key] = None
    return key
