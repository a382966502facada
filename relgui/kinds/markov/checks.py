"""What stops a Markov graph's solution, or looks wrong in it."""

import numpy as np

from relgui.core.problems import Problem
from relgui.kinds.markov.values import GraphValues
from relgui.markov.chain import Chain
from relgui.markov.classes import reachable
from relgui.model.markov import MarkovGraph

MOST_WARNINGS_OF_A_KIND = 20


def markov_problems(graph: MarkovGraph, values: GraphValues) -> list[Problem]:
    chain, _, errors = values
    return [*errors, *(_unreachable(graph, chain) if chain else ()), *_idle_loops(graph)]


def _unreachable(graph: MarkovGraph, chain: Chain) -> list[Problem]:
    states = [graph.states[index] for index in np.flatnonzero(~reachable(chain))]
    warnings = [
        Problem("warning", f"{state.title} cannot be reached from the initial state.", graph.name, state.id)
        for state in states[:MOST_WARNINGS_OF_A_KIND]
    ]
    if more := len(states) - len(warnings):
        warnings.append(Problem("warning", f"Nor can {more:,} more states be reached.", graph.name, states[-more].id))
    return warnings


def _idle_loops(graph: MarkovGraph) -> list[Problem]:
    if graph.discrete:
        return []
    looped = {arrow.source for arrow in graph.transitions if arrow.source == arrow.target}
    if not looped:
        return []
    first = next(state for state in graph.states if state.id in looped)
    others = f" The same goes for {len(looped) - 1:,} more." if len(looped) > 1 else ""
    message = f"{first.title} has a self-loop, which has no effect in continuous time.{others}"
    return [Problem("warning", message, graph.name, (first.id, first.id, 0))]
