"""Turns the expression of an Open-PSA basic event into a law. Its parameters become the project's."""

import re
from collections.abc import Sequence

from relgui.files.cells import Numbers, quantity_from
from relgui.files.foreign.mef_names import Definition, Names, truth
from relgui.files.foreign.mef_terms import (
    ATOM,
    COMPUTED,
    ONE,
    PRODUCT,
    TWO,
    WRITTEN,
    Term,
    call,
    chained,
    negated,
    power,
)
from relgui.files.foreign.reading import Reading, free_parameter_name
from relgui.files.foreign.unwinding import Steps, unwound
from relgui.files.foreign.xml_tree import Element
from relgui.laws.table import build_life
from relgui.model.expressions import MOST_CHARACTERS
from relgui.model.problems import InputError, located, shortened
from relgui.model.project import Law, Quantity
from relgui.model.quantities import Scope

_TO_HOURS = {"years": ("*", "8760"), "years-1": ("/", "8760"), "fit": ("*", "1e-9")}
_UNITS = ("", "bool", "int", "float", "demands", "hours", "hours-1", *_TO_HOURS)
_NAMED = {"glm": "the GLM law", "periodic-test": "a periodic-test", "extern-function": "an extern-function"}
_BUILT_INS = {"exponential": (2,), "weibull": (4,)}


class Laws:
    """All times are in hours."""

    def __init__(self, names: Names, reading: Reading) -> None:
        self._names, self._reading = names, reading
        self.parameters: dict[str, Quantity] = {}
        self._scope = Scope()
        self._scope.parameters = self.parameters
        self._values: dict[Definition, Term | Law | None] = {}
        self._numbers = Numbers()
        self._sound: set[Law] = set()

    def of(self, event: Definition) -> Law | None:
        if (body := event.body) is None:
            return None
        law = unwound(self._value(body, event))
        with located(f"{body.place}: {event.title}"):
            if isinstance(law, Term):
                if law.shape != "constant":
                    raise InputError("it depends on the mission time, but is neither exponential nor Weibull.")
                law = Law("fixed", unreliability=quantity_from(law.text))
            if law not in self._sound:
                build_life(law, self._scope)
                self._sound.add(law)
        return law

    def _value(self, element: Element, user: Definition) -> Steps[Term | Law]:
        if element.get("unit").lower() not in _UNITS:
            raise element.error(f"'{shortened(element.get('unit'))}' is not a unit of Open-PSA.")
        if element.tag == "parameter":
            value: Term | Law = yield self._parameter(element, user)
            return value
        arguments = []
        for child in element.children:
            for operand in child.children if child.tag in ("bin", "case") else [child]:
                arguments.append((yield self._value(operand, user)))
        with located(f"{element.place}: {user.title}"):
            return self._applied(element, arguments)

    def _parameter(self, reference: Element, user: Definition) -> Steps[Term | Law]:
        definition = self._names.find(reference, user)
        if definition is None or (body := definition.body) is None:
            raise reference.error(f"the parameter '{shortened(reference.get('name'))}' is not defined.")
        stated, unit = reference.get("unit").lower(), definition.element.get("unit").lower()
        if unit not in _UNITS or (stated not in ("", unit) and (unit or stated in _TO_HOURS)):
            raise reference.error(
                f"{definition.title} is defined with the unit '{shortened(unit)}', which does not fit."
            )
        if definition not in self._values:
            self._values[definition] = None
            self._values[definition] = self._named(definition, (yield self._value(body, definition)), unit)
        if (value := self._values[definition]) is None:
            raise reference.error(f"{definition.title} depends on itself.")
        return value

    def _named(self, definition: Definition, value: Term | Law, unit: str) -> Term | Law:
        if isinstance(value, Law):
            return value
        if value.shape != "constant":
            return value._replace(unit=value.unit or unit)
        if unit in _TO_HOURS and not value.unit:
            self._reading.note(f"Parameters in {unit} are converted to hours.")
            sign, factor = _TO_HOURS[unit]
            value = chained(sign, [value, Term(factor)])
        name = free_parameter_name(definition.name, self.parameters)
        self.parameters[name] = quantity_from(value.text)
        return Term(name, unit=value.unit or (unit if unit.startswith(("hours", "years", "fit")) else ""))

    def _applied(self, element: Element, arguments: list[Term | Law]) -> Term | Law:
        tag = element.tag
        if tag in ("float", "int"):
            text = element.require("value")
            text = text if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", text) else self._number(text)
            return Term(text, PRODUCT if text.startswith("-") else ATOM)
        if tag in ("bool", "constant"):
            return Term(str(int(truth(element))))
        if tag in ("system-mission-time", "mission-time"):
            return Term("1", shape="times t", unit=element.get("unit").lower())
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
        return _built_in(tag, terms) if tag in _BUILT_INS else self._operation(tag, terms)

    def _number(self, text: str) -> str:
        return str(self._numbers.decimal(text))

    def _operation(self, tag: str, terms: list[Term]) -> Term | Law:
        if converted := next((term for term in terms if term.unit in _TO_HOURS), None):
            raise InputError(
                f"<{tag}> works on a value in {converted.unit}, and may or may not convert it. State it in hours."
            )
        if any(term.shape != "constant" for term in terms):
            return _in_time(tag, terms)
        if tag.endswith("-deviate") or tag == "histogram":
            self._reading.note("Random deviates are taken at their mean.")
        if tag in WRITTEN:
            return WRITTEN[tag][1](*terms)._replace(unit="")
        self._reading.note(f"Each <{tag}> is replaced by its value, and no longer follows its parameters.")
        values = [self._scope.value(term.text) for term in terms]
        try:
            result = float(COMPUTED[tag][1](*values))
        except (ValueError, OverflowError):
            raise InputError(f"<{tag}> has no value for these arguments.") from None
        return Term(repr(result), PRODUCT if result < 0 else ATOM)


def _in_time(tag: str, terms: list[Term]) -> Term | Law:
    """Arithmetic on the mission time, as far as it can spell 1 - exp(-λt) or scale the time."""
    shapes = [term.shape for term in terms]
    scales = shapes.count("constant") == len(terms) - 1 and "times t" in shapes
    if scales and (tag in ("mul", "neg") or (tag == "div" and shapes[0] == "times t")):
        return WRITTEN[tag][1](*terms)._replace(shape="times t")
    if scales and tag == "exp":
        return terms[0]._replace(shape="exp")
    if tag == "sub" and shapes == ["constant", "exp"] and quantity_from(terms[0].text) == 1:
        return Law("exponential", rate=quantity_from(negated(terms[1]).text))
    raise InputError(f"<{tag}> of the mission time is not supported: only exponential and Weibull laws are.")


def _built_in(tag: str, terms: list[Term]) -> Term | Law:
    *constants, time = terms
    if time.shape == "exp" or any(term.shape != "constant" for term in constants):
        raise InputError(f"only the last argument of <{tag}> may depend on the mission time.")
    _check_units(tag, terms if tag == "exponential" else [terms[0], *terms[2:]])
    if time.shape == "times t":
        if tag == "exponential":
            return Law("exponential", rate=quantity_from(chained("*", [constants[0], time]).text))
        scale, shift = (term if time.text == "1" else chained("/", [term, time]) for term in constants[::2])
        location = {"location": quantity_from(shift.text)} if quantity_from(constants[2].text) else {}
        return Law("weibull", shape=quantity_from(constants[1].text), scale=quantity_from(scale.text), **location)
    if tag == "exponential":
        hazard = chained("*", terms)
    else:
        age = chained("-", [time, constants[2]])
        # The larger of the age and 0, in the operations that a quantity has.
        age = chained("/", [chained("+", [age, call("sqrt", power(age, TWO))]), TWO])
        hazard = power(chained("/", [age, constants[0]]), constants[1])
    return chained("-", [ONE, call("exp", negated(hazard))])


def _check_units(tag: str, terms: Sequence[Term]) -> None:
    """Beside a value in years, a bare number could be in years or in hours."""
    bare = [term for term in terms if not term.unit and term.shape == "constant" and quantity_from(term.text) != 0]
    if bare and any(term.unit.startswith("years") for term in terms):
        raise InputError(f"<{tag}> mixes a value in years with '{shortened(bare[0].text)}', which has no unit.")
