"""The laws of single parts, in symbols."""

from typing import Any

import sympy

from relgui.core.notation import written
from relgui.core.symbols import Expr, HeldPower, NoClosedFormError, Symbols, T
from relgui.laws.table import SCORE_95
from relgui.markov.symbolic import ChainFormulas, SymbolicChain
from relgui.model.law import Law
from relgui.system.model import Component

_MOST_PHASES = 50


class LawFormulas:
    """`conditions` gathers what the formulas given so far rest on."""

    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.conditions: list[Expr] = []

    def rate(self, law: Law) -> Expr | None:
        """None unless it is constant."""
        values = self._values(law)
        if law.kind == "exponential":
            # With a rate of 0 the mean life and the long run are not the general formula's.
            zero = "rate" in values and self.symbols.present_value(values["rate"]) == 0
            return self._fixed(values["rate"]) if zero else values["rate"] if "rate" in values else 1 / values["mean"]
        if law.kind in ("weibull", "gamma") and values["shape"] == 1 and values.get("location", 0) == 0:
            return values["rate"] if "rate" in values else 1 / values["scale"]
        return None

    def reliability(self, law: Law) -> Expr:
        if (rate := self.rate(law)) is not None:
            return sympy.exp(-rate * T)
        values = self._values(law)
        match law.kind:
            case "fixed":
                return values["reliability"] if "reliability" in values else 1 - values["unreliability"]
            case "weibull":
                age = sympy.Max(0, T - values["location"]) if values.get("location", 0) != 0 else T
                return sympy.exp(-values.get("rate", 1) * HeldPower(age / values.get("scale", 1), values["shape"]))
            case "normal":
                return sympy.erfc((T - values["mean"]) / (sympy.sqrt(2) * values["sd"]), evaluate=False) / 2
            case "lognormal":
                return sympy.erfc((sympy.log(T) - values["mu"]) / (sympy.sqrt(2) * values["sigma"]), evaluate=False) / 2
            case "gamma":
                return self._erlang(values["shape"], T / values["scale"])
            case "hypoexponential":
                return self._phases(values["rates"])
            case "competing":
                return sympy.Mul(*map(self.reliability, values["laws"]))
            case "hazard_share":
                return self.reliability(values["laws"][0]) ** values["share"]
            case "probability_share":
                return 1 - values["share"] + values["share"] * self.reliability(values["laws"][0])
            case "constant":
                raise NoClosedFormError("A constant life makes R(t) a step, for which there is no formula.")
        raise NoClosedFormError(f"There is no formula for the {law.kind} law.")

    def of_part(self, part: Component) -> Expr:
        """The reliability by its own law. A share of a Weibull hazard is written as a factor, and not in the scale."""
        assert part.life is not None
        if (cause := part.cause) and part.life.written.kind == "weibull":
            return sympy.exp(self.symbols.exact(cause.share.written) * self.reliability(cause.whole.written).exp)
        return self.reliability(part.life.written)

    def mean(self, law: Law) -> Expr | None:
        """None where it is to be found by integration, if at all."""
        if (rate := self.rate(law)) is not None:
            return 1 / rate if rate != 0 else sympy.oo
        values = self._values(law)
        match law.kind:
            case "weibull":
                order = 1 / values["shape"]
                scale = values["scale"] if "scale" in values else HeldPower(values["rate"], -order)
                return values.get("location", 0) + scale * sympy.gamma(1 + order, evaluate=(2 * order).is_Integer)
            case "normal":
                # The mass below 0 counts as 0.
                mean, sd = values["mean"], values["sd"]
                above = sympy.erfc(-mean / (sympy.sqrt(2) * sd), evaluate=False) / 2
                return mean * above + sd * sympy.exp(-(mean**2) / (2 * sd**2)) / sympy.sqrt(2 * sympy.pi)
            case "lognormal":
                return values.get("mean") or sympy.exp(values["mu"] + values["sigma"] ** 2 / 2)
            case "gamma":
                return values["shape"] * values["scale"]
            case "hypoexponential":
                return sympy.Add(*(1 / rate for rate in values["rates"]))
            case "constant":
                return values["duration"]
        return None

    def _values(self, law: Law) -> dict[str, Any]:
        def exact(value: Any) -> Any:
            if isinstance(value, tuple):
                return [exact(each) for each in value]
            return value if isinstance(value, Law) else self.symbols.exact(value)

        values = {key: exact(value) for key, value in law.items}
        if law.kind == "lognormal" and "median" in values:
            values |= {"mu": sympy.log(values["median"]), "sigma": sympy.log(values["error_factor"]) / SCORE_95}
        elif law.kind == "lognormal" and "mean" in values:
            spread = sympy.log(1 + (values["sd"] / values["mean"]) ** 2)
            values |= {"mu": sympy.log(values["mean"]) - spread / 2, "sigma": sympy.sqrt(spread)}
        return values

    def _fixed(self, quantity: Expr) -> Expr:
        """Its present value, on which the formulas then rest."""
        if self.symbols.has_letters(quantity):
            raise NoClosedFormError(f"The formula depends on the value of {written(quantity).text}, which has none.")
        value = self.symbols.present_value(quantity)
        if quantity.free_symbols:
            self.conditions.append(sympy.Eq(quantity, value, evaluate=False))
        return value

    def _erlang(self, shape: Expr, shocks: Expr) -> Expr:
        phases = self._fixed(shape)
        if not phases.is_Integer or phases > _MOST_PHASES:
            raise NoClosedFormError(f"A gamma law has a closed form only with a whole shape, up to {_MOST_PHASES}.")
        return sympy.Add(*(shocks**count / sympy.factorial(count) for count in range(phases))) * sympy.exp(-shocks)

    def _phases(self, rates: list[Expr]) -> Expr:
        weights = {(phase, phase + 1): rate for phase, rate in enumerate(rates)}
        initial = [sympy.S.One] + [sympy.S.Zero] * len(rates)
        formulas = ChainFormulas(SymbolicChain(weights, initial, [True] * len(rates) + [False]), self.symbols)
        reliability = formulas.reliability()
        self.conditions += formulas.conditions
        return reliability
