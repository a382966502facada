"""Chains to test on, and their answers in high-precision arithmetic."""

import mpmath
import numpy as np
from hypothesis import strategies as st

from relgui.markov.chain import Chain
from relgui.model.markov import MarkovGraph, State, Transition

precise = mpmath.mp.clone()
precise.dps = 220


def chain(rates, initial, up, stay=None):
    """`rates` maps (source, target) to a weight."""
    sources, targets = zip(*rates, strict=True) if rates else ((), ())
    return Chain.of(sources, targets, list(rates.values()), initial, up, stay)


def drawn(arrows, down=(), time="continuous", names=None):
    """A graph that starts in its first state. `arrows` maps two ids, such as "AB", to a weight."""
    names = names or list(dict.fromkeys(end for ends in arrows for end in ends))
    key = "probability" if time == "discrete" else "rate"
    return MarkovGraph(
        "Graph",
        time,
        states=tuple(State(name, up=name not in down, initial=int(name == names[0])) for name in names),
        transitions=tuple(Transition(*ends, **{key: weight}) for ends, weight in arrows.items()),
    )


def birth_death(births, deaths, up=None):
    """Starts in state 0; unless told otherwise, only the last state is down."""
    states = np.arange(len(births) + 1)
    sources, targets = np.append(states[:-1], states[1:]), np.append(states[1:], states[:-1])
    up = states < len(births) if up is None else up
    return Chain.of(sources, targets, np.append(births, deaths), states == 0, up)


def side_by_side(first, second):
    """Two independent chains as one, which is up while both are. Its answers are products of theirs."""
    rows, columns = np.arange(first.size)[:, None] * second.size, np.arange(second.size)

    def ends(own, other):
        return np.append(own[:, None] * second.size + columns, rows + other)

    weights = np.append(np.repeat(first.weights, second.size), np.tile(second.weights, first.size))
    return Chain.of(
        ends(first.sources, second.sources),
        ends(first.targets, second.targets),
        weights,
        np.kron(first.initial, second.initial),
        np.kron(first.up, second.up),
    )


@st.composite
def stiff_chains(draw, discrete=False):
    """Any shape (absorbing, reducible, periodic), with weights that span twelve decades and often repeat."""
    size = draw(st.integers(2, 6))
    state = st.integers(0, size - 1)
    weight = st.builds(lambda digit, power: digit * 10.0**power, st.sampled_from([1, 3.7]), st.integers(-9, 3))
    rates = draw(st.dictionaries(st.tuples(state, state), weight, min_size=size, max_size=3 * size))
    starts = np.bincount(draw(st.lists(state, min_size=1, max_size=2)), minlength=size)
    up = draw(st.lists(st.sampled_from([True, True, False]), min_size=size, max_size=size))
    if not discrete:
        return chain(rates, starts / starts.sum(), up)
    rows = [sum(rate for (source, _), rate in rates.items() if source == row) for row in range(size)]
    steps = {ends: rate / rows[ends[0]] for ends, rate in rates.items()}
    stay = [steps.get((row, row), 0.0 if rows[row] else 1.0) for row in range(size)]
    return chain(steps, starts / starts.sum(), up, stay)


def generator(some_chain):
    """Q, or in discrete time P - I."""
    matrix = precise.zeros(some_chain.size)
    for source, target, weight in zip(some_chain.sources, some_chain.targets, some_chain.weights, strict=True):
        matrix[int(source), int(target)] = float(weight)
    for row in range(some_chain.size):
        if some_chain.discrete:
            matrix[row, :] /= sum(matrix[row, :]) + float(some_chain.stay[row])
        matrix[row, row] = -sum(matrix[row, :])
    return matrix


def _from_start(some_chain, matrix):
    return np.array([float(value) for value in precise.matrix([some_chain.initial.tolist()]) * matrix])


def exact_states(some_chain, time):
    if some_chain.discrete:
        return _from_start(some_chain, (generator(some_chain) + precise.eye(some_chain.size)) ** int(time))
    return _from_start(some_chain, precise.expm(generator(some_chain) * time))


def _discounted_times(some_chain):
    """The time in each state, with the future discounted so slowly that only what lasts for ever is cut."""
    return _from_start(some_chain, (precise.eye(some_chain.size) * precise.mpf("1e-170") - generator(some_chain)) ** -1)


def exact_long_run(some_chain):
    shares = _discounted_times(some_chain) * 1e-170
    return np.where(shares > 1e-90, shares, 0.0)


def exact_mttf(some_chain):
    mean = _discounted_times(some_chain.stopped_at(~some_chain.up))[some_chain.up].sum()
    return np.inf if mean > 1e90 else mean * (mean > 1e-90)
