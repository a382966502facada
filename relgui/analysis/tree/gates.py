"""The probability of each gate, and the bounds from the minimal cuts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np

from relgui.analysis.measures.measure import Query
from relgui.analysis.question import LONG_RUN
from relgui.core.display import count_text
from relgui.core.problems import InputError
from relgui.core.result import Floats, Method, Result, weakest
from relgui.logic.sets.family import family_of
from relgui.model.tree import FaultTree
from relgui.solvers.component_system import ComponentSystem
from relgui.solvers.each_gate import gate_averages, gate_chances, gate_ids, part_chances
from relgui.solvers.solver import NotCoveredError


def gate_measure(
    what: Literal["without repair", "with repair", "mean", "long run"], query: Query
) -> Result[dict[str, Any]] | None:
    """By id, for each gate under the top, in the order of the file."""
    if not (isinstance(tree := query.diagram, FaultTree) and isinstance(system := query.system, ComponentSystem)):
        return None
    times = np.array([LONG_RUN]) if what == "long run" else query.times
    with _refused("The probabilities of the gates"):
        if what == "mean":
            result = gate_averages(system.solver, system.model, times)
        else:
            result = gate_chances(system.solver, system.model, times, repair=what != "without repair")
    rows = result.value[1, :, 0].tolist() if what == "long run" else result.value[1]
    values = dict(zip(gate_ids(system.model), rows, strict=True))
    if lacking := len(system.model.structure.gates) - len(values):
        query.remarks.append(f"The tree is too dense for the probabilities of {count_text(lacking, 'gate')}.")
    return Result({gate.id: values[gate.id] for gate in tree.gates if gate.id in values}, result.method)


def bound_measure(which: Literal["rare event", "min cut"], repair: bool, query: Query) -> Result[Floats] | None:
    if not (query.system.traits.gates and isinstance(system := query.system, ComponentSystem)):
        return None
    if system.model.simulated:
        query.remarks.append("A diagram that is set to be simulated has no bounds from its minimal cuts.")
        return None
    with _refused("The bounds from the minimal cuts"):
        parts = part_chances(system.solver, system.model, query.times, repair=repair)
    cuts, down = family_of(system.model.structure, "cuts"), parts.value[1]
    values = np.minimum(cuts.sum_of_chances(down), 1.0) if which == "rare event" else cuts.chance_of_any(down)
    return Result(values, weakest([Method("exact", "an upper bound, from every minimal cut set"), parts.method]))


@contextmanager
def _refused(subject: str) -> Iterator[None]:
    try:
        yield
    except NotCoveredError as reason:
        raise InputError(f"{subject} are not worked out: {reason}.") from None
