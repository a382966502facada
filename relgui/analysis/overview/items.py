"""Results for each block or state."""

from dataclasses import dataclass

import numpy as np

from relgui.analysis.overview.findings import Finding
from relgui.analysis.times import moment_of
from relgui.core.display import probability_text
from relgui.core.result import Floats, Method, Result
from relgui.system.system import System

CANVAS_DIGITS = 4


@dataclass(frozen=True)
class ItemValues:
    """What the canvas shows at one time: a text for each block or state, and each state's probability."""

    texts: dict[str, str]
    shades: dict[str, float]


@dataclass(frozen=True)
class StateColumn:
    """A probability for each state, in the order of the graph; NaN where it does not apply."""

    values: Floats
    method: Method

    def text(self, index: int) -> str:
        value = float(self.values[index])
        if np.isnan(value):
            return ""
        return probability_text(
            value, float(np.nansum(np.delete(self.values, index))) if self._nearly_all(value) else None
        )

    def _nearly_all(self, value: float) -> bool:
        """Whether its complement is better summed from the other states."""
        return value > 0.5 and abs(float(np.nansum(self.values)) - 1) < 1e-12


def item_values(system: System, time: float | None) -> ItemValues:
    values = system.item_values(moment_of(system, time))
    texts = {pair: probability_text(*pair, CANVAS_DIGITS) for pair in set(values.values())}
    shades = {key: pair[0] for key, pair in values.items()} if system.traits.states else {}
    return ItemValues({key: texts[pair] for key, pair in values.items()}, shades)


def states_at(system: System, time: float | None) -> StateColumn | None:
    result = system.states(np.array([moment_of(system, time)]))
    return None if result is None else StateColumn(np.concatenate(list(result.value.values())), result.method)


def states_in_the_end(system: System) -> tuple[StateColumn, StateColumn | None] | None:
    """The long-run probabilities, and the chances of absorption if some state is never left."""
    steady, absorbed = system.steady_states(), system.absorption()
    if steady is None:
        return None
    shares = StateColumn(np.array(list(steady.value.values())), steady.method)
    if absorbed is None:
        return shares, None
    return shares, StateColumn(np.array([absorbed.value.get(key, np.nan) for key in steady.value]), absorbed.method)


def likeliest_state(system: System) -> list[Finding]:
    """A headline for a graph that has no down state."""
    if (steady := system.steady_states()) is None:
        return []
    state = max(system.diagram.vertices, key=lambda each: steady.value[each.id])
    rest = sum(value for key, value in steady.value.items() if key != state.id)
    meaning = "The share of time spent in the likeliest state in the long run, from the initial state."
    result = Result(steady.value[state.id], steady.method)
    return [Finding("likeliest_state", f"Long-run share of {state.name}", "π", result, "", "", meaning, True, rest)]
