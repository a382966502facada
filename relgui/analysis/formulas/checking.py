"""A formula's value, held against the numerical solution before the formula is shown."""

import math

import numpy as np
import sympy

from relgui.analysis.measures.measure import Measure, Query
from relgui.analysis.times import mission_time, whole_if_discrete
from relgui.core.display import number_text, probability_text
from relgui.core.problems import InputError
from relgui.core.symbols import Expr, NoClosedFormError, Symbols, T
from relgui.system.system import System

_DIGITS = 20
_MOST_WORKING_DIGITS = 1000
_AGREEMENT = 1e-6
_MOST_SUMMED = 300


class Check:
    """For the formulas of one measure: one, or one for each state. Curves are looked at from the mission time on."""

    def __init__(
        self,
        system: System,
        symbols: Symbols,
        measure: Measure,
        against: str | None,
        conditions: list[Expr],
        in_letters: bool,
        period: float = 0.0,
        compared: bool = True,
    ) -> None:
        """With a `period`, the formula holds at its whole multiples. One that is not `compared` is only evaluated."""
        self._in_letters = in_letters
        self._symbols, self._measure = symbols, measure
        start = mission_time(system) if self._measure.needs_times else 0.0
        bounds = [float(symbols.present_value(each.rhs)) for each in conditions if each.lhs == T]
        if bounds and start <= max(bounds):
            start = 2 * max(bounds)
        self._times = [whole_if_discrete(system, time) for time in (start, 2.7 * start)]
        if period:
            self._times = [(max(round(start / period), 1) + more) * period for more in (0, 1)]
        query = Query(system.project, system.diagram, np.array(self._times), against)
        self._unit = query.time_unit
        try:
            self._result = self._measure.compute(query) if compared else None
        except InputError:
            self._result = None
        # A crossing may exist only for values other than the stand-ins.
        margins = (each.gts - each.lts for each in conditions if each.rel_op in ("<", ">") and each.lhs != T)
        if not all(symbols.present_value(margin).is_positive for margin in margins):
            self._result = None

    def is_faithful(self, exact: Expr, rounded: Expr) -> bool:
        """Whether rounding leaves its value, and the complement of a probability, good to a few digits."""
        pair: list[Expr] = [] if self._in_letters else [self._present(exact), self._present(rounded)]
        if not pair or None in pair:
            return True
        if self._measure.name == "unreliability":  # It gets the digits that R has.
            pair = [1 - each for each in pair]
        wholes = [(0, 1e-5), (1, 1e-4)] if self._measure.unit == "probability" else [(0, 1e-5)]
        return all(
            math.isclose(*(_value(whole - each, time) for each in pair), rel_tol=tolerance, abs_tol=1e-200)
            for whole, tolerance in wholes
            for time in self._times
        )

    def _present(self, expression: Expr) -> Expr | None:
        """With the values put in and its sums written out. None if they are too long for that."""
        present = self._symbols.present_value(expression)
        if any(high - low > _MOST_SUMMED for each in present.atoms(sympy.Sum) for _, low, high in each.limits):
            return None
        return present.replace(sympy.Sum, _written_out) if present.has(sympy.Sum) else present

    def value_text(self, expression: Expr, state: str | None) -> str:
        """The formula's own value. Raises NoClosedFormError if that is not the diagram's."""
        if (present := self._present(expression)) is None:
            return ""
        times = self._times if present.has(T) else self._times[:1]
        values = [_value(present, time) for time in times]
        if self._result is not None and self._result.method.kind != "simulated":
            known = np.ravel(self._result.value if state is None else self._result.value[state]).tolist()
            tolerance = max(_AGREEMENT, 100 * (self._result.method.tolerance or 0))
            least = 1e-200 if self._result.method.kind == "exact" else 1e-12
            for value, number in zip(values, known, strict=False):
                underflowed = self._measure.needs_times and not math.isfinite(number)
                if not (underflowed or math.isclose(value, number, rel_tol=tolerance, abs_tol=least)):
                    raise NoClosedFormError("The general formula does not hold at the parameters' present values.")
        if expression in (0, 1, sympy.oo) or math.isnan(values[0]) or self._in_letters:
            return ""
        if self._measure.unit == "probability":
            text = probability_text(values[0], _value(1 - present, times[0]))
        else:
            text = f"{number_text(values[0])} {self._measure.unit_text(self._unit)}".strip()
        when = f"step {number_text(times[0])}" if self._unit == "steps" else f"{number_text(times[0])} {self._unit}"
        return f"{text} at {when}" if present.has(T) else text


def _written_out(term: Expr, limits: Expr) -> Expr:
    index, low, high = limits
    return sympy.Add(*(term.xreplace({index: sympy.Integer(each)}) for each in range(low, high + 1)))


def _value(expression: Expr, time: float) -> float:
    """With as many working digits as its cancellations need."""
    exact = sympy.Rational(time)
    # Putting a large whole number in exactly would work out powers such as (9/10)^1000000.
    at = expression.xreplace({T: exact}) if exact < 100 else expression.xreplace({T: sympy.Float(exact, 400)})
    value = at.evalf(_DIGITS, maxn=_MOST_WORKING_DIGITS)
    return float(value) if value.is_extended_real else math.nan
