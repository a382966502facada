"""Where a selected part of a block diagram begins and ends."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from relgui.core.problems import InputError
from relgui.drawing.geometry import position
from relgui.kinds.blocks.edits.draft import Draft
from relgui.model.blocks import TERMINALS
from relgui.model.diagram import ItemKey

_NO_SPAN = "Select a part of the diagram that has one way in and one way out"


class Span(NamedTuple):
    """A sub-structure that one block could stand for: each of `before` feeds each of `entries`, and so on.

    A `two_way` span conducts in both directions between its one `before` and its one `after`.
    """

    inside: tuple[str, ...]
    before: tuple[str, ...]
    entries: tuple[str, ...]
    exits: tuple[str, ...]
    after: tuple[str, ...]
    two_way: bool = False


def span_of(draft: Draft, keys: Collection[ItemKey]) -> Span:
    """The span of a selection, or an InputError that says why it has none.

    Source, sink, links and notes are left out. Junctions between the selected nodes are taken in, and so are the
    branches of a selected voter or switch.
    """
    inside = _completed(draft, keys)
    if not inside:
        raise InputError("Select one or more blocks first.")
    feeders, fed = _boundary(inside, draft.inputs), _boundary(inside, draft.outputs)
    before, after = _all_of(feeders.values()), _all_of(fed.values())
    ends = sorted({*before, *after}, key=lambda end: (sum(position(draft.nodes[end])), end))
    if len(ends) == 2 and set(before) & set(after) and len(before) + len(after) > 2:
        first, second = ends if ends[0] in before and ends[1] in after else ends[::-1]
        entries = tuple(each for each, others in feeders.items() if first in others)
        exits = tuple(each for each, others in fed.items() if second in others)
        span = Span(tuple(inside), (first,), entries, exits, (second,), len(before) == len(after))
    elif any(len(others) != len(before) for others in feeders.values()):
        raise InputError(f"{_NO_SPAN}: the selected nodes are fed from different places.")
    elif any(len(others) != len(after) for others in fed.values()):
        raise InputError(f"{_NO_SPAN}: the selected nodes lead to different places.")
    else:
        entries = tuple(feeders) or tuple(each for each in inside if not draft.inputs(each))
        exits = tuple(fed) or tuple(each for each in inside if not draft.outputs(each))
        span = Span(tuple(inside), before, entries, exits, after)
    for gate in filter(draft.is_gate, span.entries if len(span.before) > 1 else ()):
        raise InputError(f"{_NO_SPAN}: select the inputs of {draft.nodes[gate].title} too.")
    for gate in filter(draft.is_gate, span.after if len(span.exits) > 1 else ()):
        raise InputError(f"{_NO_SPAN}: these are separate inputs of {draft.nodes[gate].title}, so select it too.")
    return span


def _completed(draft: Draft, keys: Collection[ItemKey]) -> dict[str, None]:
    chosen = {node.id for node in draft.nodes.values() if node.id in keys and node.type not in TERMINALS}
    for gate in [each for each in chosen if draft.is_gate(each)]:
        if len(inputs := draft.inputs(gate)) > 1:
            chosen.update(each for last in inputs if last not in chosen for each in draft.branch(gate, last))
    for junction in {other for each in chosen for other in draft.neighbours(each)} - chosen:
        if draft.nodes[junction].type == "junction" and chosen.issuperset(draft.neighbours(junction)):
            chosen.add(junction)
    return {each: None for each in draft.nodes if each in chosen}


def _boundary(inside: Collection[str], others_of: Callable[[str], list[str]]) -> dict[str, list[str]]:
    return {each: others for each in inside if (others := [other for other in others_of(each) if other not in inside])}


def _all_of(lists: Iterable[list[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for some in lists for each in some))
