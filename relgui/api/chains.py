"""Markov graphs from matrices."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from relgui.api.arguments import explained, file_keys, list_in, misfit
from relgui.api.built import BuiltDiagram
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError, located, suggestion
from relgui.core.quantities import Scope
from relgui.edits.letters import new_letters
from relgui.files.sizes import check_count
from relgui.kinds.markov.values import SUM_TOLERANCE
from relgui.model.project import Project

Row = dict[int, Quantity]
"""The entries that are not 0, by column."""


@explained
def chain(
    matrix: Any,
    states: Iterable[object] | None = None,
    *,
    down: object = (),
    initial: object = None,
    time: Literal["continuous", "discrete"] = "continuous",
    rewards: Mapping[str, Sequence[Quantity]] | None = None,
) -> BuiltDiagram:
    """A Markov graph, whose matrix holds in row i and column j the way from state i to state j.

    Args:
        matrix: A list of rows, a NumPy array, a SciPy sparse matrix or a DataFrame. An entry may be text, such as
            "2*lam". Rates have 0 on the diagonal, or minus the sum of the row. Probabilities sum to 1 in each row.
        states: Their names (default: a DataFrame's own, or else "0", "1" and so on).
        down: The name of the state in which the system is down, or a list of such.
        initial: The state at time 0 (default: the first), or a dictionary from states to their probabilities.
        time: "continuous" for rates, or "discrete" for the probabilities of one step.
        rewards: From a reward's name to its value in each state.

    Raises:
        InputError: The matrix is not square, a row has the wrong sum, or a state is unknown.

    >>> unit = relgui.chain([[0, "lam"], [0.1, 0]], ["Up", "Down"], down="Down")
    >>> round(relgui.solve(unit, parameters={"lam": 0.025})["steady_availability"], 6)
    0.8
    """
    with located("chain"):
        if time not in ("continuous", "discrete"):
            raise misfit('time is "continuous" or "discrete"', time)
        if hasattr(matrix, "columns"):
            matrix, states = _from_frame(matrix, states)
        rows = _rows(matrix)
        names = [str(each) for each in (range(len(rows)) if states is None else list_in(states))]
        if not len(names) == len(set(names)) == len(rows):
            raise misfit(f"states takes {len(rows):,} different names, one for each row", names)
        if isinstance(down, Mapping):
            raise misfit("down takes a list of states", down)
        downs = {_state(each, names) for each in list_in(down)}
        starts = initial if isinstance(initial, Mapping) else {names[0] if initial is None else str(initial): 1}
        chances = file_keys(**{_state(name, names): chance for name, chance in starts.items()})
        written = [{"id": name, "up": name not in downs, "initial": chances.get(name, 0)} for name in names]
        for reward, values in _rewards(rewards, len(names)).items():
            for state, value in zip(written, values, strict=True):
                state.setdefault("rewards", {}).update({reward: value} if value else {})
        key = "probability" if time == "discrete" else "rate"
        transitions = [
            {"from": names[source], "to": names[target], key: value}
            for source, row in enumerate(rows)
            for target, value in _arrows(row, source, names[source], time).items()
        ]
    return BuiltDiagram({"kind": "markov", "time": time, "states": written, "transitions": transitions})


def _from_frame(frame: Any, states: Iterable[object] | None) -> tuple[Any, Iterable[object]]:
    """Rows and columns are matched by their names."""
    side, top = list(frame.index), list(frame.columns)
    if states is not None or len(side) != len(top) or set(side) != set(top):
        raise InputError("a DataFrame names its states itself, alike in its index and its columns. Else pass .values.")
    return frame[side].values, side


def _rows(matrix: Any) -> list[Row]:
    if hasattr(matrix, "tocsr"):
        sparse = matrix.tocsr().tolil()
        rows, widths = list(map(zip, sparse.rows, sparse.data)), {sparse.shape[1]}
    else:
        dense = [list_in(row) for row in list_in(matrix)]
        rows, widths = [zip(range(len(row)), row, strict=True) for row in dense], set(map(len, dense))
    if widths != {len(rows)}:
        raise InputError("the matrix must be square, with a row and a column for each state.")
    check_count(len(rows), "states")
    return [{column: entry for column, value in row if (entry := _entry(value))} for row in rows]


def _entry(value: Any) -> Quantity:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, str):
        return 0 if value.strip() == "0" else value
    if type(value) not in (int, float) or not abs(value) < 1e308:
        raise misfit("an entry is a finite number, or text. Write 0 for no transition", value)
    return value  # type: ignore[no-any-return]


def _state(name: object, names: Sequence[str]) -> str:
    if str(name) not in names:
        raise InputError(f"there is no state '{name}'.{suggestion(str(name), names[:1000], list_all=True)}")
    return str(name)


def _rewards(rewards: object, count: int) -> dict[str, list[Any]]:
    if not isinstance(rewards := rewards or {}, Mapping) or any(
        isinstance(values, Mapping) or len(list_in(values)) != count for values in rewards.values()
    ):
        raise misfit(f"rewards takes a dictionary, with a list of {count:,} values for each name", rewards)
    return file_keys(**{str(name): list_in(values) for name, values in rewards.items()})


def _arrows(row: Row, own: int, name: str, time: str) -> Row:
    """The row's transitions. Its sum is checked here, since a graph would fill in the diagonal without a word."""
    others = {column: value for column, value in row.items() if column != own}
    if time == "continuous" and own not in row:
        return others
    letters = [name for value in row.values() if isinstance(value, str) for name in new_letters(value, Scope())]
    scope = next(Project(parameters=dict.fromkeys(letters)).with_stand_ins()).scope() if letters else Scope()
    with located(f"the row of '{name}'"):
        values = [scope.value(each) if isinstance(each, str) else each for each in row.values()]
        total, stated = math.fsum(values), "" if letters else f", but to {math.fsum(values):.12g}"
        hint = "Each row leaves one state: a matrix by columns must be transposed."
        if time == "continuous":
            if abs(total) > SUM_TOLERANCE * max(map(abs, values)):
                raise InputError(
                    f"it does not sum to 0{stated}. Write 0 on the diagonal to have it worked out. "
                    f'{hint} For probabilities, pass time="discrete".'
                )
            return others
        if abs(total - 1) <= SUM_TOLERANCE:
            return row
        if not letters:
            raise InputError(f"it does not sum to 1{stated}. {hint}")
    # With its self-loop written out, the sum is checked once the letters have values.
    return {own: 0} | row
