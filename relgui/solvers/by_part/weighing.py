"""Arrays by part, by way of failing and by case, and the plan's backward pass over them."""

from collections.abc import Callable, Iterable

import numpy as np

from relgui.core.problems import InputError
from relgui.core.result import Floats
from relgui.solvers.modes import Modes
from relgui.system.model import Component, SystemModel

_MOST_ENTRIES = 10_000_000


def decisive_chances(model: SystemModel, modes: Callable[[Component], Modes]) -> dict[str, Floats]:
    """By key, the chances that a component decides whether the model is open, and whether it is short."""
    plan = model.plan
    working, opened, short, _, _ = stacked(modes(model.parts[key]) for key in plan.parts).transpose(1, 0, 2)
    opening = plan.birnbaum(working + short, opened)
    shorting = plan.birnbaum(short, working + opened) if model.has_shorts else np.zeros_like(opening)
    return dict(zip(plan.parts, np.stack([opening, shorting], axis=1), strict=True))


def stacked(modes: Iterable[Modes]) -> Floats:
    return joined((np.array(each)[None] for each in modes), 5)


def joined(blocks: Iterable[Floats], width: int = 2) -> Floats:
    """One block of rows below the other. Those with a single case are repeated for all."""
    every = [np.zeros((0, width, 1)), *blocks]
    cases = max(block.shape[-1] for block in every)
    if sum(map(len, every)) * cases > _MOST_ENTRIES:
        raise InputError(
            f"Where anything is simulated, results by part are limited to {_MOST_ENTRIES // cases:,} parts."
        )
    return np.concatenate([each if each.shape[-1] == cases else each.repeat(cases, axis=-1) for each in every])
