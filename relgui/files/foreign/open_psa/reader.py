"""Reads fault trees in the Open-PSA Model Exchange Format, each as the equivalent block diagram."""

from msgspec.structs import replace

from relgui.core.problems import InputError, listed, shortened, suggestion
from relgui.files.foreign.logic_drawing import Logic, LogicGate, at_least, diagram_of, uses_in
from relgui.files.foreign.open_psa.attributes import check_attributes
from relgui.files.foreign.open_psa.labels import labelled, shared_labels
from relgui.files.foreign.open_psa.laws import Laws
from relgui.files.foreign.open_psa.names import Definition, Names, truth
from relgui.files.foreign.reading import Reading, chosen
from relgui.files.foreign.recursion import Calls, recurse
from relgui.files.foreign.xml_tree import Element
from relgui.files.sizes import check_count
from relgui.model.law import Law
from relgui.model.project import Project

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_CONNECTIVES = ("and", "or", "atleast", "not", "nand", "nor", "imply", "xor", "iff", "cardinality")
_SPLIT_FILES = " If another file holds it, import both together."
_ONE_YEAR = 8760
_Negation = tuple[Element, Definition] | None
"""The latest negation on the way down, and the gate that holds it."""


def read_fault_trees(roots: list[Element], reading: Reading) -> Project:
    """One diagram for each top gate."""
    names = Names(roots, reading)
    check_attributes(roots, names.event_trees, reading)
    translation, laws = _Translation(names), Laws(names, reading)
    known: dict[str, Law | None] = {}
    diagrams, size, shared = [], 0, shared_labels(names)
    for top in _tops(names, reading):
        logic = translation.logic_of(top)
        parts = [part for part in uses_in(logic) if isinstance(part, str)]
        for part in parts:
            if part not in known:
                known[part] = laws.of(names.events[part]) if part in names.events else None
        diagram = labelled(diagram_of(top.name, logic, known), _gates_below(top, names), shared, names, reading)
        if any(law and law.kind != "fixed" for law in map(known.get, parts)):
            reading.note(f"The format states no mission time; it is set to {_ONE_YEAR} h.")
            diagram = replace(diagram, mission_time=_ONE_YEAR)
        diagrams.append(diagram)
        check_count(size := size + len(diagram.nodes), "nodes")
    _note_gaps(names, known, reading)
    return Project(roots[0].get("name") or reading.name, "h", {**laws.parameters}, tuple(diagrams))


def _tops(names: Names, reading: Reading) -> list[Definition]:
    gates = [event for event in names.events.values() if event.kind == "gate"]
    if not gates:
        raise InputError("the model has no gate. If it is split over several files, import them together.")
    used = {each for gate in gates for each in _used_by(gate, names)}
    tops = [gate for gate in gates if gate not in used]
    reading.findings.choices["top"] = [gate.name for gate in dict.fromkeys(tops + gates)]
    for element in names.event_trees:
        what = f"{element.tag.removeprefix('define-').replace('-', ' ')} '{shortened(element.get('name'))}'"
        if not reading.options.top:
            advice = "To import a fault tree alone, choose its top gate (--top)."
            reading.ask(f"{element.place}: the {what} is not supported. {advice}")
            break
        reading.note(f"The {what} is left out.")
    if reading.options.top:
        return [gates[chosen(reading.options.top, [gate.name for gate in gates], "gate")]]
    if len(tops) > 1:
        reading.note(f"Each top gate has a diagram of its own: {listed(gate.name for gate in tops)}.")
    # Without a top, the gates form a loop, which following them will name.
    return tops or gates


def _gates_below(top: Definition, names: Names) -> list[Definition]:
    gates, seen = [top], {top}
    for gate in gates:
        for event in _used_by(gate, names):
            if event not in seen:
                seen.add(event)
                gates.append(event)
    return gates


def _used_by(gate: Definition, names: Names) -> list[Definition]:
    """The gates that a gate names."""
    found = (names.find(each, gate) for each in gate.element.walk() if each.tag in _REFERENCES)
    return [event for event in found if event and event.kind == "gate"]


def _note_gaps(names: Names, known: dict[str, Law | None], reading: Reading) -> None:
    if lawless := [part for part, law in known.items() if law is None]:
        reading.note(f"No probability is given for {listed(lawless)}.{_SPLIT_FILES}")
    unused = [name for name, event in names.events.items() if event.kind == "basic-event" and name not in known]
    if unused:
        reading.note(f"These basic events have no bearing on the top gate, and are left out: {listed(unused)}.")
    if any(event.kind == "house-event" for event in names.events.values()):
        reading.note("House events are replaced by their values.")


class _Translation:
    """The logic of success: it works exactly when the formula's value differs from the one asked about.

    A basic event that would have to occur for success is a gate without inputs, which a constant may yet remove.
    """

    def __init__(self, names: Names) -> None:
        self.names = names
        self.gates: dict[tuple[Definition, bool], Logic | bool] = {}
        self.trail: dict[Definition, None] = {}
        self.faults: dict[Logic, InputError] = {}

    def logic_of(self, top: Definition) -> Logic:
        logic = recurse(self.gate(top, True, None))
        if isinstance(logic, bool):
            outcome = "can never occur" if logic else "always occurs"
            raise top.element.error(f"{top.title} {outcome}, given its constants and house events.")
        if fault := next((self.faults[each] for each in uses_in(logic) if each in self.faults), None):
            raise fault
        return logic

    def not_coherent(self, element: Element, gate: Definition) -> Logic:
        marker = LogicGate(0, ())
        self.faults[marker] = element.error(
            f"{gate.title} uses <{element.tag}>, so the tree is not coherent: a block diagram cannot negate an event."
        )
        return marker

    def gate(self, gate: Definition, value: bool, cause: _Negation) -> Calls[Logic | bool]:
        if gate in self.trail:
            circle = [each.name for each in self.trail][list(self.trail).index(gate) :]
            raise gate.element.error(f"{gate.title} is part of a cycle: {shortened(' → '.join(circle), 200)}.")
        if (gate, value) not in self.gates:
            if (body := gate.body) is None:
                raise gate.element.error(f"{gate.title} has no formula.")
            self.trail[gate] = None
            self.gates[gate, value] = yield self.formula(body, gate, value, cause)
            del self.trail[gate]
        return self.gates[gate, value]

    def formula(self, element: Element, gate: Definition, value: bool, cause: _Negation) -> Calls[Logic | bool]:
        tag, count = element.tag, len(element.children)
        if tag == "constant":
            return truth(element) != value
        if tag in _REFERENCES:
            return (yield from self.reference(element, gate, value, cause))
        if tag not in _CONNECTIVES:
            raise element.error(f"{gate.title}: <{shortened(tag)}> is not supported in a formula.")
        if count == 0 or count != {"not": 1, "imply": 2}.get(tag, count):
            raise element.error(f"{gate.title}: <{tag}> cannot have {count} arguments.")
        if tag in ("xor", "iff") or (tag == "cardinality" and _whole(element, "max") < count):
            return self.not_coherent(element, gate)
        least = _whole(element, "min") if tag in ("atleast", "cardinality") else count if "and" in tag else 1
        if least > count:
            raise element.error(f"{gate.title} needs at least {least} of only {count} arguments.")
        if tag in ("not", "nand", "nor"):
            value, cause = not value, (element, gate)
        inputs: list[Logic | bool] = []
        for child in element.children:
            implies = tag == "imply" and not inputs
            inputs.append((yield self.formula(child, gate, value != implies, (element, gate) if implies else cause)))
        return at_least(count - least + 1 if value else least, inputs, gate.name)

    def reference(self, element: Element, gate: Definition, value: bool, cause: _Negation) -> Calls[Logic | bool]:
        kind = element.get("type").lower() if element.tag == "event" else element.tag
        event, name = self.names.find(element, gate), element.require("name")
        if event is None and (kind not in ("", "basic-event") or "." in name):
            hint = suggestion(name, list(self.names.events)[:1000]) or _SPLIT_FILES
            raise element.error(f"{gate.title} uses '{shortened(name)}', which is not defined.{hint}")
        if event and kind not in ("", event.kind):
            raise element.error(f"{gate.title} uses the {event.title} as a {shortened(kind)}.")
        if event and event.kind == "gate":
            logic: Logic | bool = yield self.gate(event, value, cause)
            return logic
        if event and event.kind == "house-event":
            return (event.body is not None and truth(event.body)) != value
        if not value and cause:
            return self.not_coherent(*cause)
        return event.name if event else name


def _whole(element: Element, attribute: str) -> int:
    text = element.require(attribute)
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise element.error(f"'{attribute}' of <{element.tag}> must be a whole number, not '{shortened(text)}'.")
    return int(text)
