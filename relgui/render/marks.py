"""What is shown on a diagram without being a part of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relgui.core.problems import Problem
from relgui.model.diagram import ItemKey


@dataclass(frozen=True)
class Marks:
    """Marks on the current diagram's items, by key."""

    values: Mapping[str, str] = field(default_factory=dict)
    """The live value under each block's or state's name."""
    meaning: str = "At the mission time"
    """What the values are."""
    stale: bool = False
    """The values belong to an earlier edit, and are dimmed."""
    shades: Mapping[str, float] = field(default_factory=dict)
    """Each state's probability at the time cursor."""
    heat: Mapping[str, float] = field(default_factory=dict)
    """Each block's importance, from 0 to 1."""
    lit: frozenset[ItemKey] = frozenset()
    """The items of a step, a cut set, or the paths that survive."""
    problems: tuple[Problem, ...] = ()
    what_if: bool = False
    """A click on a block toggles it in `failed`, and the canvas edits nothing."""
    failed: frozenset[str] = frozenset()
    values_if_failed: Mapping[str, str] = field(default_factory=dict)
    """What a fault tree shows in place of `values` while anything has `failed`."""
    hiding: frozenset[str] = frozenset()
    """The folded gates under which something is lit, failed or selected. The scene works them out."""
