"""Fault trees to draw and edit."""

import random

from relgui.model.law import Law
from relgui.model.tree import Event, FaultTree, Gate

LAW = Law("exponential", rate=0.001)


def sketch(text, **fields):
    """From "T=or(A,G) G=and(B,C)". The first gate is the top, and a name that starts with ? does not exist."""
    gates = []
    for each in text.split():
        id, _, rest = each.partition("=")
        type, _, inputs = rest.rstrip(")").partition("(")
        gates.append(Gate(id, type, inputs=tuple(filter(None, inputs.split(",")))))
    ids = dict.fromkeys(id for gate in gates for id in gate.inputs)
    events = [Event(id, life=LAW) for id in ids if id[0] != "?" and all(gate.id != id for gate in gates)]
    return FaultTree(**{"name": "Tree", "top": gates[0].id, "gates": tuple(gates), "events": tuple(events)} | fields)


def text_of(tree):
    return " ".join(f"{gate.id}={gate.type}({','.join(gate.inputs)})" for gate in tree.gates)


def grown(gates, seed=0, *, broken=False, widest=5):
    """A random tree that shares events and gates. A `broken` one has cycles, unknown inputs and loose items too."""
    chance, inputs = random.Random(seed), [[] for _ in range(gates)]
    for number in range(gates):
        if number and not (broken and chance.random() < 0.1):
            inputs[chance.randrange(number // 4, max(number // 2, 1))].append(f"G{number}")
        inputs[number] += [f"E{number}_{each}" for each in range(chance.randint(1, widest))]
        if chance.random() < 0.2:
            inputs[number].append(f"E{chance.randrange(gates)}_0")
        if chance.random() < 0.15 and number + 1 < gates:
            inputs[number].append(f"G{chance.randrange(0 if broken else number + 1, gates)}")
        if broken and chance.random() < 0.1:
            inputs[number].append(f"?{number % 2}")
    kinds = [chance.choice(["and", "or"]) for _ in inputs]
    return sketch(" ".join(f"G{n}={kinds[n]}({','.join(dict.fromkeys(ids))})" for n, ids in enumerate(inputs)))
