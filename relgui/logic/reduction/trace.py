"""The record of what the solver did, in the order in which it did it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from relgui.logic.reduction.net import Net, Sketch

Merge: TypeAlias = Literal["series", "parallel", "vote"]
Action: TypeAlias = Literal[
    "tidy", "merge", "split", "piece", "join", "pivot", "case", "end", "weigh", "recall", "core"
]
"""
- tidy: links that cannot matter went, and with them `terms`.
- merge: `result` works when `need` of `terms` do.
- split: the net fell into independent pieces. For each come piece, its own events and end; then join, as for merge.
- pivot: on `terms[0]`. Twice come case (`result` is WORKS or FAILS), its own events and end; then weigh, whose `terms`
  are the pivot and the results of its two cases.
- recall: the same sub-problem was solved before.
- core: `terms` were solved in bulk, in `need` decisions.
"""
MOST_VERTICES_SKETCHED = 40


class Event(NamedTuple):
    """Numbers are terms of the plan. `manner` is a kind of merge or a technique; `sketch` is the net afterwards."""

    action: Action
    terms: tuple[int, ...]
    result: int
    need: int
    manner: str
    sketch: Sketch | None


class Trace:
    """Keeps the first `room` events. With the default, none is kept and no time is spent."""

    def __init__(self, room: int = 0) -> None:
        self.events: list[Event] = []
        self.room = room

    @property
    def is_full(self) -> bool:
        return len(self.events) >= self.room

    def note(
        self,
        action: Action,
        net: Net | None,
        terms: Sequence[int] = (),
        result: int = 0,
        need: int = 0,
        manner: str = "",
    ) -> None:
        if self.is_full:
            return
        sketch = net.sketch() if net is not None and len(net.term) <= MOST_VERTICES_SKETCHED else None
        self.events.append(Event(action, tuple(terms), result, need, manner, sketch))
