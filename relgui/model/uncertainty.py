"""What is known of a parameter besides its value."""

from collections.abc import Mapping
from typing import ClassVar, Literal, TypeAlias

from relgui.core.expressions import Quantity
from relgui.core.problems import InputError, located
from relgui.core.quantities import ANY, SHAPE, Domain, Scope
from relgui.core.typed import typed_text
from relgui.model.diagram import Record

UncertaintyLaw: TypeAlias = Literal["lognormal", "gamma", "uniform"]
KEYS: dict[UncertaintyLaw, tuple[str, ...]] = {
    "lognormal": ("error_factor",),
    "gamma": ("shape",),
    "uniform": ("low", "high"),
}


class Uncertainty(Record, frozen=True):
    """The mean of a lognormal or gamma law is the parameter's value. `low` and `high` have the parameter's unit."""

    QUANTITIES: ClassVar[Mapping[str, Domain]] = {
        "error_factor": Domain("1 or more", lambda value: value >= 1, 0),
        "shape": SHAPE,
        "low": ANY,
        "high": ANY,
    }

    law: UncertaintyLaw
    error_factor: Quantity | None = None
    shape: Quantity | None = None
    low: Quantity | None = None
    high: Quantity | None = None

    def __str__(self) -> str:
        if self.law == "uniform":
            return f"uniform from {typed_text(self.low)} to {typed_text(self.high)}"
        key = KEYS[self.law][0]
        return f"{self.law}, {key.replace('_', ' ')} {typed_text(getattr(self, key))}"

    def numbers(self, name: str, scope: Scope) -> list[float]:
        """The values of its law's keys, for the parameter of this name. An InputError says what is wrong."""
        value, dimension, numbers = scope.value(name), scope.dimension(name), []
        for key, domain in self.QUANTITIES.items():
            quantity, wanted = getattr(self, key), key in KEYS[self.law]
            if wanted != (quantity is not None):
                raise InputError(f"the {self.law} law {'needs its' if wanted else 'has no key'} '{key}'.")
            if wanted:
                with located(key):
                    numbers.append(scope.value(quantity, domain))
                    own = scope.dimension(quantity)
                    if domain is ANY and own.low == own.high and own.has_unit and not dimension.fits(own.power):
                        raise InputError(f"'{quantity}' is {own}, but the parameter is {dimension}.")
        if self.law != "uniform" and value <= 0:
            raise InputError(f"the {self.law} law needs a value above 0, which is its mean.")
        if self.law == "uniform" and numbers[0] > numbers[1]:
            raise InputError(f"'low' ({numbers[0]:.6g}) is above 'high' ({numbers[1]:.6g}).")
        return numbers
