"""What the algebra hands to the steps of a PFDavg."""

from typing import NamedTuple


class PartForms(NamedTuple):
    """In LaTeX, and empty where there is none: the rates of the three kinds, the test interval, and U(t)."""

    kinds: tuple[str, ...] = ("", "", "")
    interval: str = ""
    exact: str = ""
    first_order: str = ""


class Average(NamedTuple):
    """A formula for a PFDavg, or else the `reason` why there is none. Letters without a value give no `value`."""

    latex: str = ""
    value: float | None = None
    reason: str = "None is sought for a large or simulated diagram, or past the time limit."


class StageForms(NamedTuple):
    """U(t) by `rule` from its parts', and in `time`. The exact average is the `integral` over a `period`."""

    rule: str = ""
    time: str = ""
    integral: str = ""
    period: float = 0.0
    exact: Average = Average()
    first_order: Average = Average()


class PfdForms(NamedTuple):
    """`letters` defines those that stand for numbers. `earlier` is that for the time up to the last test, if used."""

    parts: list[PartForms]
    stages: list[StageForms]
    letters: str = ""
    earlier: str = ""
    multiples: str = ""
