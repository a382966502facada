"""How large a model in a file may be."""

import re
from itertools import islice

import msgspec

from relgui.core.problems import InputError

MOST_NODES = 100_000
MOST_STATES = 1_000_000
MOST_LINKS = 1_000_000
MOST_TRANSITIONS = 10_000_000
_LONGEST_EXPLAINED = 10**7
"""A faulty file up to this long is left to the reader, which explains faults better."""
_MOST = {"nodes": MOST_NODES, "states": MOST_STATES, "links": MOST_LINKS, "transitions": MOST_TRANSITIONS}


def check_count(count: int, what: str) -> None:
    """Refuse too many "nodes", "states", "links" or "transitions"."""
    if count > (most := _MOST.get(what, MOST_NODES)):
        raise InputError(f"the model has too many {what}: the limit is {most:,}.")


class _DiagramOutline(msgspec.Struct):
    nodes: msgspec.Raw = msgspec.Raw()
    states: msgspec.Raw = msgspec.Raw()
    links: msgspec.Raw = msgspec.Raw()
    transitions: msgspec.Raw = msgspec.Raw()


class _Outline(msgspec.Struct):
    diagrams: list[_DiagramOutline]


def check_project_size(text: str) -> None:
    """Refuse a .rel file with an oversized diagram, without the time and memory that reading it would take."""
    if len(text) < 10 * MOST_NODES:
        return
    try:
        outline = msgspec.json.decode(text, type=_Outline)
    except (ValueError, RecursionError) as error:
        if len(text) > _LONGEST_EXPLAINED:
            raise InputError(f"this is not a whole relgui project ({error}).") from None
        return
    for diagram in outline.diagrams:
        for what, most in _MOST.items():
            items = memoryview(getattr(diagram, what))
            # Only nodes hold objects of their own, their laws.
            marks = {rb'"id"\s*:': most, rb"\{": 20 * most} if what == "nodes" else {rb"\},\s*\{": most - 1}
            for mark, allowed in marks.items():
                if len(items) > 3 * most and next(islice(re.finditer(mark, items), allowed, None), None):
                    check_count(most + 1, what)
