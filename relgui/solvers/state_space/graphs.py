"""A generated chain as an ordinary Markov graph, with readable state names and the user's own parameters."""

import numpy as np

from relgui.core.quantities import Scope
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.solvers.state_space.building import Builder
from relgui.solvers.state_space.machine import check_size
from relgui.solvers.state_space.names import state_names
from relgui.solvers.state_space.product import Product
from relgui.solvers.state_space.weights import Amounts, Weight, quantity_of
from relgui.system.model import Component, SystemModel

MOST_STATES = 5000
FAILED = "Failed"


def markov_graph_of(
    subject: SystemModel | Component,
    scope: Scope,
    *,
    repair: bool = True,
    delay: bool = True,
    spares_apart: bool = False,
    most_states: int = MOST_STATES,
) -> MarkovGraph:
    """The graph, without positions; NotCoveredError says why there is none.

    Without `repair`, or where nothing is repaired, it ends in a single down state, or in one for each way of failing.
    """
    model = subject.alone() if isinstance(subject, Component) else subject
    repair = repair and model.repairable
    members = Builder(Amounts(scope), repair=repair, delay=repair and delay, spares_apart=spares_apart).members(model)
    product = Product(
        model.structure,
        members,
        model.crews if repair else None,
        until_down=not repair,
        most_states=most_states if repair else most_states * (len(members) + 1),
        kind=object,
    )
    kept = np.flatnonzero(product.up | repair).tolist()
    check_size(len(kept), most_states)
    names = dict(zip(kept, state_names([product.words(index) for index in kept]), strict=True))
    initial: dict[str, Weight] = dict.fromkeys(names.values(), 0)
    up = {name for index, name in names.items() if product.up[index]}
    for index, chance in enumerate(product.initial):
        ending = FAILED if not model.has_shorts else f"{FAILED} {'short' if product.short[index] else 'open'}"
        name = names.setdefault(index, ending)
        initial[name] = initial.get(name, 0) + chance
    rates: dict[tuple[str, str], Weight] = {}
    for move in np.lexsort((product.targets, product.sources)):
        ends = names[product.sources[move]], names[product.targets[move]]
        rates[ends] = rates.get(ends, 0) + product.weights[move]
    return MarkovGraph(
        subject.name,
        states=tuple(State(name, up=name in up, initial=quantity_of(chance)) for name, chance in initial.items()),
        transitions=tuple(Transition(*ends, rate=quantity_of(rate)) for ends, rate in rates.items()),
    )
