"""Turns the expression of an Open-PSA basic event into a law. Its parameters become the project's."""

import re
from collections.abc import Sequence
from itertools import pairwise

from relgui.core.expressions import MOST_CHARACTERS, Quantity
from relgui.core.problems import MOST_NAMES_LISTED, InputError, located, shortened
from relgui.core.quantities import Scope
from relgui.files.cells import Numbers, quantity_from
from relgui.files.foreign.open_psa.names import Definition, Names, truth
from relgui.files.foreign.open_psa.terms import COMPUTED, MEANS, WRITTEN, Term, built_in, chained, in_time, number
from relgui.files.foreign.reading import Reading, free_parameter_name
from relgui.files.foreign.recursion import Calls, recurse
from relgui.files.foreign.unknown_attributes import ask_to_ignore
from relgui.files.foreign.xml_tree import Element
from relgui.laws.table import build_life
from relgui.model.law import Law

_TO_HOURS = {"years": ("*", "8760"), "years-1": ("/", "8760"), "fit": ("*", "1e-9")}
_UNITS = ("", "bool", "int", "float", "demands", "hours", "hours-1", *_TO_HOURS)
_POWERS = {"hours": 1, "years": 1, "hours-1": -1, "years-1": -1, "fit": -1, "demands": 0}
"""The power of time in each unit that has a dimension."""
_ARGUMENTS = {
    "exponential": (("rate", -1), ("time", 1)),
    "weibull": (("scale", 1), ("shape", 0), ("shift", 1), ("time", 1)),
}
_NAMED = {"glm": "the GLM law", "periodic-test": "a periodic-test", "extern-function": "an extern-function"}
_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_BUILT_INS = {"exponential": (2,), "weibull": (4,)}


class Laws:
    """All times are in hours."""

    def __init__(self, names: Names, reading: Reading) -> None:
        self._names, self._reading = names, reading
        self.parameters: dict[str, Quantity] = {}
        self._scope = Scope()
        self._scope.parameters = self.parameters
        self._values: dict[Definition, Term | Law | None] = {}
        self._sound: set[Law] = set()

    def of(self, event: Definition) -> Law | None:
        if (body := event.body) is None:
            return None
        law = recurse(self._value(body, event))
        with located(f"{body.place}: {event.title}"):
            if isinstance(law, Term):
                if law.shape != "constant":
                    raise InputError("it depends on the mission time, but is neither exponential nor Weibull.")
                if _POWERS.get(law.unit):
                    self._doubt(f"{body.place}: the probability of {event.title} is in {law.unit}.")
                law = Law("fixed", unreliability=quantity_from(law.text))
            if law not in self._sound:
                build_life(law, self._scope)
                self._sound.add(law)
        return law

    def _doubt(self, cause: str) -> None:
        """Tools that pass over units read every number as it stands, in hours."""
        if len(self._reading.findings.questions) < MOST_NAMES_LISTED:
            ask_to_ignore("unit", cause, self._reading, "Mend that, or take every number as it stands, in hours")

    def _unit_of(self, element: Element) -> str:
        if (unit := element.get("unit").lower()) in _UNITS:
            return unit if unit in _POWERS else ""
        self._doubt(f"{element.place}: '{shortened(unit)}' is not a unit of Open-PSA.")
        return ""

    def _in_hours(self, value: Term, unit: str) -> Term:
        if unit in _TO_HOURS:
            self._reading.note(f"Values in {unit} are converted to hours.")
            sign, factor = _TO_HOURS[unit]
            value = chained(sign, [value, Term(factor)])._replace(shape=value.shape)
        return value._replace(unit=unit)

    def _value(self, element: Element, user: Definition) -> Calls[Term | Law]:
        if element.tag == "parameter":
            value: Term | Law = yield self._parameter(element, user)
            return value
        arguments = []
        for child in element.children:
            for operand in child.children if child.tag in ("bin", "case") else [child]:
                arguments.append((yield self._value(operand, user)))
        place = f"{element.place}: {user.title}"
        if clash := _clash_of_units(element.tag, [each for each in arguments if isinstance(each, Term)]):
            self._doubt(f"{place}: {clash}")
        with located(place):
            return self._applied(element, arguments)

    def _parameter(self, reference: Element, user: Definition) -> Calls[Term | Law]:
        definition = self._names.find(reference, user)
        if definition is None or (body := definition.body) is None:
            raise reference.error(f"the parameter '{shortened(reference.get('name'))}' is not defined.")
        stated, unit = self._unit_of(reference), self._unit_of(definition.element)
        if definition not in self._values:
            self._values[definition] = None
            self._values[definition] = self._named(definition, (yield self._value(body, definition)), unit)
        if (value := self._values[definition]) is None:
            raise reference.error(f"{definition.title} depends on itself.")
        if isinstance(value, Term) and stated not in ("", unit or value.unit):
            if unit or value.unit or stated in _TO_HOURS:
                own = f"in {unit or value.unit}" if unit or value.unit else "without a unit"
                self._doubt(f"{reference.place}: {definition.title} is used in {stated}, but defined {own}.")
            return value._replace(unit=value.unit or stated)
        return value

    def _named(self, definition: Definition, value: Term | Law, unit: str) -> Term | Law:
        if isinstance(value, Law):
            return value
        if value.unit and unit not in ("", value.unit):
            self._doubt(f"{definition.element.place}: {definition.title} is in {unit}, but its value in {value.unit}.")
        elif value.shape == "exp" or (value.shape == "times t" and value.text == "1"):
            value = value._replace(unit=value.unit or unit)
        elif not value.unit:
            value = self._in_hours(value, unit)
        if value.shape != "constant":
            return value
        name = free_parameter_name(definition.name, self.parameters)
        self.parameters[name] = quantity_from(value.text)
        return Term(name, unit=value.unit)

    def _applied(self, element: Element, arguments: list[Term | Law]) -> Term | Law:
        tag = element.tag
        if tag in ("float", "int"):
            text = element.require("value")
            text = text if _DECIMAL.fullmatch(text) else str(Numbers().decimal(text))
            return self._in_hours(number(text), self._unit_of(element))
        if tag in ("bool", "constant"):
            return Term(str(int(truth(element))))
        if tag in ("system-mission-time", "mission-time"):
            return Term("1", shape="times t", unit=self._unit_of(element))
        counts = _BUILT_INS.get(tag) or (WRITTEN.get(tag) or COMPUTED.get(tag) or [None])[0]
        if counts is None:
            raise InputError(f"{_NAMED.get(tag, f'<{shortened(tag)}>')} is not supported.")
        if len(arguments) not in counts:
            raise InputError(f"<{tag}> cannot have {len(arguments)} arguments.")
        terms = [argument for argument in arguments if isinstance(argument, Term)]
        if len(terms) < len(arguments):
            raise InputError(f"<{tag}> of a law in time is not supported.")
        if sum(len(term.text) for term in terms) > MOST_CHARACTERS:
            raise InputError(f"the expression is longer than the limit of {MOST_CHARACTERS:,} characters.")
        return built_in(tag, terms) if tag in _BUILT_INS else self._operation(tag, terms)

    def _operation(self, tag: str, terms: list[Term]) -> Term | Law:
        if any(term.shape != "constant" for term in terms):
            return in_time(tag, terms)
        if tag.endswith("-deviate") or tag == "histogram":
            self._reading.note("Random deviates are taken at their mean.")
        if tag == "histogram":
            return self._histogram(terms)
        if tag in WRITTEN:
            return WRITTEN[tag][1](*terms)._replace(unit="")
        self._reading.note(f"Each <{tag}> is replaced by its value, and no longer follows its parameters.")
        values = [self._scope.value(term.text) for term in terms]
        try:
            result = float(COMPUTED[tag][1](*values))
        except (ValueError, OverflowError):
            raise InputError(f"<{tag}> has no value for these arguments.") from None
        return number(repr(result))

    def _histogram(self, terms: list[Term]) -> Term:
        bounds = [self._scope.value(term.text) for term in (terms[0], *terms[1::2])]
        if any(lower >= upper for lower, upper in pairwise(bounds)):
            raise InputError("the bounds of the histogram's bins must increase.")
        self._reading.findings.choices["histogram"] = list(MEANS)
        if self._reading.options.histogram is None:
            self._reading.ask(
                "tools differ on histograms. Say whether the second item of each bin is a value, as in the "
                "specification (--histogram values), or a weight, as in SCRAM (--histogram weights)."
            )
            # Any sound number lets the reading go on to the other questions.
            return Term("0.5")
        return MEANS[self._reading.options.histogram](*terms)


def _clash_of_units(tag: str, terms: Sequence[Term]) -> str | None:
    """Why the units of an operation's arguments do not agree, or leave its result open."""
    if tag not in _ARGUMENTS:
        if converted := next((term for term in terms if term.unit in _TO_HOURS), None):
            return f"<{tag}> works on a value in {converted.unit}, and may or may not convert it."
        units = sorted({term.unit for term in terms} - {""})
        is_sum = tag in ("add", "sub", "mean", "min", "max", "uniform-deviate", "normal-deviate")
        return f"<{tag}> mixes {' and '.join(units)}." if is_sum and len(units) > 1 else None
    arguments = list(zip(_ARGUMENTS[tag], terms, strict=False))
    # A chance per demand goes with a number of demands.
    is_by_demand = all(_POWERS.get(term.unit, 0) == 0 and term.shape == "constant" for term in terms)
    for (what, power_of_time), term in arguments:
        if _POWERS.get(term.unit, power_of_time) != power_of_time and not is_by_demand:
            return f"the {what} of <{tag}> is in {term.unit}."
    # Beside a value in years, a bare number could be in years or in hours.
    timed = [term for (_, power_of_time), term in arguments if power_of_time]
    bare = [term for term in timed if not term.unit and term.shape == "constant" and quantity_from(term.text) != 0]
    if bare and any(term.unit.startswith("years") for term in terms):
        return f"<{tag}> mixes a value in years with '{shortened(bare[0].text)}', which has no unit."
    return None
