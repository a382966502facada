"""Observed lives or repair times, and the law that follows them."""

from typing import Annotated, Literal, Self, TypeAlias

from msgspec import Meta, field
from msgspec.structs import replace

from relgui.core.units import TimeUnit
from relgui.model.diagram import Record
from relgui.model.law import Law

MOST_LIFE_ROWS = 250_000
MOST_UNITS = 10**12
LONGEST_TIME = 1e100
FittedKind: TypeAlias = Literal["exponential", "weibull", "lognormal", "normal", "gamma"]
FITTED_KEYS: dict[FittedKind, tuple[str, ...]] = {
    "exponential": ("rate",),
    "weibull": ("shape", "scale"),
    "lognormal": ("mu", "sigma"),
    "normal": ("mean", "sd"),
    "gamma": ("shape", "scale"),
}
_End: TypeAlias = Annotated[float, Meta(ge=0, le=LONGEST_TIME)] | None
LifeRow: TypeAlias = tuple[_End, _End, Annotated[int, Meta(ge=1, le=MOST_UNITS)]]
"""From, to and count: so many units failed between these times. None is an open end; equal ends are an exact time."""


class LifeData(Record, frozen=True):
    """A data set. Its fit defines parameters of the project, and a law follows it by using them."""

    description: str = ""
    source: str = ""
    time_unit: TimeUnit | None = None
    """Of the rows. It is None only in a file that leaves it to the project."""
    law: FittedKind | None = None
    parameters: dict[str, str] = field(default_factory=dict)
    """From each key of the law to the parameter that holds its fitted value."""
    confidence: Annotated[float, Meta(gt=0, lt=1)] | None = None
    """While nothing has failed, the exponential law's rate is its upper bound at this level."""
    rows: tuple[LifeRow, ...] = ()

    def law_in(self, time_unit: str) -> Law | None:
        """The law that follows these data in a project with this unit of time, if one is chosen."""
        if self.law is None:
            return None
        values = dict(self.parameters)
        if "mu" in values and time_unit != self.time_unit:
            values["mu"] += f" + ln(1 {self.time_unit})"
        return Law(self.law, **values)

    def renaming(self, old: str, new: str) -> Self:
        """After a parameter of the project has got a new name."""
        return replace(self, parameters={key: new if name == old else name for key, name in self.parameters.items()})
