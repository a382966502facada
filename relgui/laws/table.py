"""The one table of laws. It feeds the file reader, the inspector's form and the solvers."""

import math
from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from relgui.core import quantities
from relgui.core.display import quantity_text
from relgui.core.problems import InputError, located, shortened
from relgui.core.quantities import PRECISE, Domain, Scope
from relgui.laws.families import Competing, Constant, Exponential, Fixed, Gamma, Lognormal, Normal, Weibull
from relgui.laws.life import Life
from relgui.laws.phase_type import hypoexponential
from relgui.model.law import Law

LOGNORMAL_PAIRS = (("mu", "sigma"), ("median", "error_factor"), ("mean", "sd"))
SCORE_95 = 1.6448536269514726
"""The normal law's 95th percentile, which an error factor refers to."""


@dataclass(frozen=True)
class LawKey:
    name: str
    title: str
    symbol: str
    domain: Domain = quantities.ANY
    holds: Literal["quantity", "quantities", "laws"] = "quantity"
    time_enters: Literal["as factor", "as logarithm", "to the shape"] = "as factor"
    """How the value depends on the unit of time. Only a factor can be converted by writing a unit after it."""


@dataclass(frozen=True)
class LawField:
    """One line of a law's form. Where it has several keys, exactly one of them is given."""

    keys: tuple[LawKey, ...]
    optional: bool = False


@dataclass(frozen=True)
class LawKind:
    """`build` gets each given key's value: a Decimal, or a tuple of Decimals or of lives."""

    title: str
    explanation: str
    fields: tuple[LawField, ...]
    build: Callable[[Mapping[str, Any]], Life]
    example: Law

    @cached_property
    def keys(self) -> dict[str, LawKey]:
        return {key.name: key for field in self.fields for key in field.keys}


def _fixed(values: Mapping[str, Any]) -> Life:
    if "reliability" in values:
        return Fixed(float(values["reliability"]), float(PRECISE.subtract(1, values["reliability"])))
    return Fixed(float(PRECISE.subtract(1, values["unreliability"])), float(values["unreliability"]))


def _weibull(values: Mapping[str, Any]) -> Life:
    shape = float(values["shape"])
    if "rate" in values and abs(math.log(values["rate"]) / shape) > 700:
        raise InputError("this rate and shape put the scale beyond the range of numbers.")
    scale = float(values["scale"]) if "scale" in values else float(values["rate"]) ** (-1 / shape)
    return Weibull(shape, scale, float(values.get("location", 0)))


def _lognormal(values: Mapping[str, Any]) -> Life:
    if not any(values.keys() == {*pair} for pair in LOGNORMAL_PAIRS):
        raise InputError(f"give the lognormal law by {', or '.join(f'{a!r} and {b!r}' for a, b in LOGNORMAL_PAIRS)}.")
    if "mu" in values:
        return Lognormal(float(values["mu"]), float(values["sigma"]))
    if "median" in values:
        return Lognormal(math.log(values["median"]), float(PRECISE.ln(values["error_factor"])) / SCORE_95)
    spread = PRECISE.ln(PRECISE.add(1, PRECISE.power(PRECISE.divide(values["sd"], values["mean"]), 2)))
    if not float(spread):
        raise InputError("the standard deviation is too small beside the mean. Use a constant duration.")
    return Lognormal(math.log(values["mean"]) - float(spread) / 2, math.sqrt(spread))


def _hypoexponential(values: Mapping[str, Any]) -> Life:
    return hypoexponential(tuple(map(float, values["rates"])))


def _one_of(*keys: LawKey) -> LawField:
    return LawField(keys)


_SHAPE = LawKey("shape", "Shape", "β", quantities.SHAPE)
_SCALE = LawKey("scale", "Scale", "η", quantities.POSITIVE_TIME)
_MEAN = LawKey("mean", "Mean time", "mean", quantities.POSITIVE_TIME)

LAWS: dict[str, LawKind] = {
    "exponential": LawKind(
        "Exponential",
        "A constant rate: no wear-in and no wear-out.",
        (_one_of(LawKey("rate", "Rate", "λ", quantities.RATE), _MEAN),),
        lambda values: Exponential(float(values["rate"]) if "rate" in values else 1 / float(values["mean"])),
        Law("exponential", rate=0.001),
    ),
    "fixed": LawKind(
        "Fixed probability",
        "The same chance of working at every time.",
        (
            _one_of(
                LawKey("reliability", "Reliability", "R", quantities.PROBABILITY),
                LawKey("unreliability", "Unreliability", "Q", quantities.PROBABILITY),
            ),
        ),
        _fixed,
        Law("fixed", reliability=0.9),
    ),
    "weibull": LawKind(
        "Weibull",
        "A shape below 1 gives early failures, above 1 wear-out. Nothing fails before the location.",
        (
            _one_of(_SHAPE),
            _one_of(_SCALE, LawKey("rate", "Rate", "λ", quantities.POSITIVE, time_enters="to the shape")),
            LawField((LawKey("location", "Location", "γ", quantities.TIME),), optional=True),
        ),
        _weibull,
        Law("weibull", shape=2, scale=1000),
    ),
    "normal": LawKind(
        "Normal",
        "Wear-out around a mean. Any mass below 0 counts as failed at 0.",
        (
            _one_of(LawKey("mean", "Mean", "μ", quantities.POSITIVE_TIME)),
            _one_of(LawKey("sd", "Standard deviation", "σ", quantities.POSITIVE_TIME)),
        ),
        lambda values: Normal(float(values["mean"]), float(values["sd"])),
        Law("normal", mean=1000, sd=150),
    ),
    "lognormal": LawKind(
        "Lognormal",
        "The logarithm of the time is normal; usual for fatigue and for repair times.",
        (
            _one_of(
                LawKey("mu", "μ of ln t", "μ", time_enters="as logarithm"),
                LawKey("median", "Median", "median", quantities.POSITIVE_TIME),
                _MEAN,
            ),
            _one_of(
                LawKey("sigma", "σ of ln t", "σ", quantities.SHAPE),
                LawKey("error_factor", "Error factor", "EF", Domain("above 1", lambda value: value > 1, 0)),
                LawKey("sd", "Standard deviation", "sd", quantities.POSITIVE_TIME),
            ),
        ),
        _lognormal,
        Law("lognormal", mean=1000, sd=500),
    ),
    "gamma": LawKind(
        "Gamma",
        "With a whole shape k, the time to the k-th shock (Erlang).",
        (
            _one_of(LawKey("shape", "Shape", "k", quantities.SHAPE)),
            _one_of(LawKey("scale", "Scale", "θ", quantities.POSITIVE_TIME)),
        ),
        lambda values: Gamma(float(values["shape"]), float(values["scale"])),
        Law("gamma", shape=2, scale=500),
    ),
    "hypoexponential": LawKind(
        "Hypoexponential",
        "Exponential phases, one after the other.",
        (_one_of(LawKey("rates", "Phase rates", "λ", quantities.POSITIVE_RATE, "quantities")),),
        _hypoexponential,
        Law("hypoexponential", rates=(0.002, 0.003)),
    ),
    "competing": LawKind(
        "Bathtub (competing)",
        "The first of several causes ends the life, so their hazards add.",
        (_one_of(LawKey("laws", "Causes", "", holds="laws")),),
        lambda values: Competing(values["laws"]),
        Law(
            "competing",
            laws=(
                Law("weibull", shape=0.5, scale=20000),
                Law("exponential", rate=0.0001),
                Law("weibull", shape=5, scale=3000),
            ),
        ),
    ),
    "constant": LawKind(
        "Constant duration",
        "Takes exactly this long; meant for repairs.",
        (_one_of(LawKey("duration", "Duration", "T", quantities.TIME)),),
        lambda values: Constant(float(values["duration"])),
        Law("constant", duration=8),
    ),
}


def build_life(law: Law, scope: Scope) -> Life:
    """The life that a written law stands for. An InputError names the key at fault."""
    kind, given, values = LAWS[law.kind], law.values, {}
    for field in kind.fields:
        present = [key for key in field.keys if key.name in given]
        if len(present) > 1:
            raise InputError(f"give {' or '.join(repr(key.name) for key in present)}, not both.")
        if not present and not field.optional:
            raise InputError(f"the {law.kind} law needs its {' or '.join(repr(key.name) for key in field.keys)}.")
        for key in present:
            try:
                values[key.name] = _evaluated(key, given[key.name], scope)
                check_unit(law, key, scope)
            except InputError:
                # Entered only now, as it costs more than evaluating a plain number does.
                with located(key.name):
                    raise
    return kind.build(values)


def check_unit(law: Law, key: LawKey, scope: Scope) -> None:
    """Raises an InputError where the key's value has a unit that converts wrongly."""
    if key.time_enters == "as factor":
        return
    values: dict[str, Any] = law.values
    power, text = scope.dimension(values[key.name]).power, shortened(str(values[key.name]))
    if power and key.time_enters == "as logarithm":
        hint = f" Did you mean ln({text}), for a median of {text}?" if power == 1 else ""
        raise InputError(f"'{text}' has a unit, but this is the logarithm of a time.{hint}")
    if power and not math.isclose(-power, scope.value(values.get("shape", 1)), abs_tol=1e-9):
        hint = {1: f" Did you mean a scale of {text}?", -1: f" Did you mean a scale of 1/({text})?"}.get(int(power), "")
        raise InputError(f"'{text}' has the wrong unit: this rate is per time to the power of the shape.{hint}")


def _evaluated(key: LawKey, value: Any, scope: Scope) -> Any:
    if key.holds == "quantity":
        return scope.decimal(value, key.domain)
    if not value:
        raise InputError("the list is empty.")
    if key.holds == "laws":
        return tuple(build_life(law, scope) for law in value)
    return tuple(scope.decimal(quantity, key.domain) for quantity in value)


def with_fitted_numbers(law: Law, scope: Scope, digits: int = 4) -> Law:
    """The law with a rounded number for each key that needs no parameters but fitted ones."""
    if not scope.fitted:
        return law
    values: dict[str, Any] = dict(law.items)
    for name, value in law.items:
        if isinstance(value, str) and (used := scope.names_in([value])) and scope.fitted.keys() >= set(used):
            with suppress(InputError):
                values[name] = float(f"{scope.value(value, LAWS[law.kind].keys[name].domain):.{digits}g}")
    return Law(law.kind, **values)


def law_text(law: Law, as_typed: Container[str] = ()) -> str:
    """A law on one line, as typed: λ = 0.001, or Weibull β = 2, η = 1000."""
    kind, parts = LAWS[law.kind], []
    value: Any
    for name, value in law.items:
        key = kind.keys[name]
        if key.holds == "laws":
            return f"First of: {'; '.join(law_text(each, as_typed) for each in value)}"
        shown = ", ".join(quantity_text(each, as_typed) for each in (value if key.holds == "quantities" else [value]))
        if key.symbol == "λ" and ("λ" in shown or "lam" in shown):
            parts.append(f"rate {shown}")
        else:
            parts.append(shown if shown == key.symbol else f"{key.symbol} = {shown}")
    prefix = "" if law.kind in ("exponential", "fixed", "constant") and parts else f"{kind.title} "
    return (prefix + ", ".join(parts)).strip()
