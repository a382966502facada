"""Measures of a Markov graph's states."""

from relgui.analysis.measures.measure import Measure, Query
from relgui.model.project import MarkovGraph, State


def _states(query: Query) -> tuple[State, ...]:
    return query.diagram.states if isinstance(query.diagram, MarkovGraph) else ()


def _state_count(query: Query) -> int:
    return len(_states(query))


def _reward_count(query: Query) -> int:
    return len({name for state in _states(query) for name in state.rewards})


def _absorbing_count(query: Query) -> int:
    arrows = query.diagram.transitions if isinstance(query.diagram, MarkovGraph) else ()
    return _state_count(query) - len({arrow.source for arrow in arrows if arrow.source != arrow.target})


MEASURES = (
    Measure(
        "states", "State probabilities", "P(t)", "curves", "probability",
        "The chance of being in each state at time t.",
        lambda query: query.system.states(query.times), columns=_state_count,
    ),
    Measure(
        "rewards", "Expected rewards", "E(t)", "curves", "none",
        "Each reward, averaged over the states by their probabilities at time t.",
        lambda query: query.system.rewards(query.times), columns=_reward_count,
    ),
    Measure(
        "steady_states", "Long-run probabilities", "π", "numbers", "probability",
        "The share of time spent in each state in the long run, from the initial state.",
        lambda query: query.system.steady_states(), columns=_state_count,
    ),
    Measure(
        "steady_rewards", "Long-run rewards", "E∞", "numbers", "none",
        "Each reward, averaged over time in the long run.",
        lambda query: query.system.steady_rewards(), columns=_reward_count,
    ),
    Measure(
        "absorption", "Absorption probabilities", "P∞", "numbers", "probability",
        "The chance of ending in each state that is never left.",
        lambda query: query.system.absorption(), columns=_absorbing_count,
    ),
)  # fmt: skip
