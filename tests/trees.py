"""Fault trees from a line of text or at random, and their logic by enumeration."""

import math
import random
import re
from itertools import combinations

from relgui.model.law import Law
from relgui.model.project import Project
from relgui.model.tree import Event, FaultTree, Gate

COHERENT, ALL_GATES = ("and", "or", "atleast"), ("and", "or", "atleast", "not", "nand", "nor", "xor")


def exponential(rate):
    return Law("exponential", rate=rate)


def written(text, name="Tree", causes=(), **events):
    """`T=or(A G) G=2(A B C)`: the first gate is the top, and a number is a count. An event has a rate of 0.001.

    Its keyword gives it another rate, the value of a house event, or a mapping of its fields.
    """
    gates = []
    for id, kind, inputs in re.findall(r"(\w+)=(\w+)\((.*?)\)", text):
        count = int(kind) if kind.isdigit() else None
        gates.append(Gate(id, kind if count is None else "atleast", count=count, inputs=tuple(inputs.split())))
    ids = dict.fromkeys([*(id for gate in gates for id in gate.inputs), *events])
    ids = [id for id in ids if id not in {gate.id for gate in gates}]
    made = tuple(_event(id, events.get(id, 0.001)) for id in ids)
    return FaultTree(name, gates[0].id, gates=tuple(gates), events=made, common_causes=tuple(causes))


def _event(id, given):
    if isinstance(given, bool):
        return Event(id, house=given)
    return Event(id, **given) if isinstance(given, dict) else Event(id, life=exponential(given))


def project_of(*diagrams):
    return Project(diagrams=diagrams)


def random_tree(seed, types=ALL_GATES, repair=False, scale=1e-3):
    draw = random.Random(seed)
    events = [
        Event(
            f"E{number}",
            life=exponential(draw.uniform(0.2, 2) * scale),
            repair=exponential(draw.uniform(0.002, 0.02)) if repair else None,
        )
        for number in range(draw.randint(1, 7))
    ]
    events += [Event(f"H{number}", house=draw.random() < 0.5) for number in range(draw.choice([0, 0, 1, 2]))]
    ids, gates, unused = [event.id for event in events], [], []
    for number in range(draw.randint(1, 8)):
        kind = draw.choice(types if len(ids) > 1 else ("and", "or"))
        size = {"not": 1, "xor": 2}.get(kind) or draw.randint(min(2, len(ids)), min(4, len(ids)))
        inputs = list(dict.fromkeys([*unused[-2:], *draw.sample(ids, len(ids))]))[:size]
        count = draw.randint(1, size) if kind == "atleast" else None
        gates.append(Gate(f"G{number}", kind, count=count, inputs=tuple(inputs)))
        unused = [*(id for id in unused if id not in inputs), gates[-1].id][-draw.randint(1, 2) :]
        ids.append(gates[-1].id)
    return FaultTree("Tree", gates[-1].id, gates=tuple(gates), events=tuple(events))


def holds(tree, failed, id=None):
    item = next(each for each in tree.vertices if each.id == (id or tree.top))
    if isinstance(item, Event):
        return item.id in failed if item.house is None else item.house
    values = [holds(tree, failed, each) for each in item.inputs]
    return {
        "and": all(values), "or": any(values), "nand": not all(values), "nor": not any(values), "not": not values[0],
        "xor": sum(values) == 1, "atleast": sum(values) >= (item.count or 0),
    }[item.type]  # fmt: skip


def basic(tree):
    return [event for event in tree.events if event.house is None]


def subsets(tree):
    ids = [event.id for event in basic(tree)]
    return [frozenset(some) for size in range(len(ids) + 1) for some in combinations(ids, size)]


def chances_at(tree, time):
    """By id, the chances that an event is absent and present, without repair."""
    rates = {event.id: event.life.values["rate"] for event in basic(tree)}
    return {id: (math.exp(-rate * time), -math.expm1(-rate * time)) for id, rate in rates.items()}


def weight(failed, chances):
    return math.prod(pair[id in failed] for id, pair in chances.items())


def chance(tree, chances, id=None, holding=True):
    return math.fsum(weight(failed, chances) for failed in subsets(tree) if holds(tree, failed, id) == holding)


def minimal_cuts(tree):
    cuts = [failed for failed in subsets(tree) if holds(tree, failed)]
    return {cut for cut in cuts if not any(other < cut for other in cuts)}


def is_coherent(tree, id=None, negated=False, under_xor=False):
    item = next(each for each in tree.vertices if each.id == (id or tree.top))
    if isinstance(item, Event):
        return item.house is not None or not (negated or under_xor)
    negated ^= item.type in ("not", "nand", "nor")
    return all(is_coherent(tree, each, negated, under_xor or item.type == "xor") for each in item.inputs)
