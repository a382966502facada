"""What the working of a Markov graph says at each step, in continuous and in discrete time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relgui.core.display import number_text, probability_text
from relgui.core.latex import number_latex, text_latex
from relgui.solvers.chain_system import ChainSystem


class Part(NamedTuple):
    """`in_general` is its equation in matrix form, as LaTeX."""

    title: str
    text: str
    in_general: str


class Texts(NamedTuple):
    matrix: Part
    over_time: Part
    transform: Part
    balance: Part
    mean_times: Part
    powers: Part | None = None
    inversion: str = "Each transform is split into partial fractions, which are transformed back one by one."
    several_endings: str = (
        "This chain can end in several closed classes, so the equations alone do not fix the shares: "
        "each class is weighted by the chance of ending in it."
    )
    reliability: str = (
        "Reliability ends at the first failure. So the transitions out of the down states are dropped, "
        "the equations are solved again, and the chances of the up states are added."
    )


_BALANCE = "In the long run as much probability leaves each state as enters it, and the shares sum to 1."
_MEAN_TIMES = (
    "T is the mean {} in an up state before the first failure. "
    "A state is left as often as it is started in or entered from the other up states."
)
_CONTINUOUS = Texts(
    Part(
        "Generator matrix",
        "Each entry is the rate from its row's state to its column's. The diagonal makes each row sum to 0.",
        "Q",
    ),
    Part(
        "Chapman-Kolmogorov equations",
        "A state's probability grows by what flows in, and falls by what flows out: dP/dt = P·Q.",
        r"\frac{dP(t)}{dt} = P(t) \, Q",
    ),
    Part(
        "Laplace transform",
        "A derivative becomes the transform P* times its variable, minus the initial probability. "
        "That leaves linear equations.",
        r"s \, P^{*}(s) - P(0) = P^{*}(s) \, Q",
    ),
    Part("Balance equations", _BALANCE, r"\pi \, Q = 0 \qquad \sum \pi_{i} = 1"),
    Part("Mean times in the up states", _MEAN_TIMES.format("time"), r"-T \, Q_{\text{up}} = P_{\text{up}}(0)"),
)
_DISCRETE = Texts(
    Part("Step matrix", "Each entry is the chance of a step from its row's state to its column's. Rows sum to 1.", "P"),
    Part(
        "Chapman-Kolmogorov equations",
        "A state's probability after the next step is the sum over all ways of stepping into it: P(t + 1) = P(t)·P.",
        r"P(t + 1) = P(t) \, P",
    ),
    Part(
        "Z-transform",
        "It gives the powers a closed form, as the Laplace transform does in continuous time. "
        "The transform P*(z) is the sum of P(t)/z^t, "
        "so one step ahead becomes z·P*(z) − z·P(0). That leaves linear equations.",
        r"z \, P^{*}(z) - z \, P(0) = P^{*}(z) \, P",
    ),
    Part("Balance equations", _BALANCE, r"\pi \, P = \pi \qquad \sum \pi_{i} = 1"),
    Part(
        "Mean times in the up states",
        _MEAN_TIMES.format("number of steps"),
        r"T \, (I - P_{\text{up}}) = P_{\text{up}}(0)",
    ),
    Part(
        "Powers of the step matrix",
        "Each step multiplies the row of probabilities by the matrix once more. After k steps, the time t is k.",
        r"P(k) = P(0) \cdot P^{k}",
    ),
)


def texts_for(discrete: bool) -> Texts:
    return _DISCRETE if discrete else _CONTINUOUS


def values_wanted(letters: Sequence[str]) -> str:
    """The sentence that says why a working has no numbers; empty if no letter lacks a value."""
    return f"For numbers, give a value to {', '.join(letters)}." if letters else ""


def chance_latex(value: float, complement: float) -> str:
    return number_latex(probability_text(value, complement))


def duration_latex(system: ChainSystem, time: float) -> str:
    unit = "steps" if system.discrete else system.project.time_unit
    return number_latex(number_text(time)) + (rf" \; {text_latex(unit)}" if np.isfinite(time) else "")
