"""The definitions in an Open-PSA model, and how a name in one container finds them."""

from dataclasses import dataclass

from relgui.core.problems import shortened
from relgui.files.foreign.reading import Reading
from relgui.files.foreign.xml_tree import Element

_DESCRIPTIONS = ("label", "attributes")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter", "define-ccf-group")
_CONTAINERS = ("define-fault-tree", "define-component")
_UNSUPPORTED = {
    "define-substitution": "substitution",
    "define-alignment": "alignment (phased mission)",
    "define-extern-library": "extern library",
    "define-extern-function": "extern function",
}
_EVENT_TREES = (
    *("define-event-tree", "define-initiating-event", "define-initiating-event-group"),
    *("define-rule", "define-consequence", "define-consequence-group"),
)
_MOST_CONTAINERS = 64


@dataclass(frozen=True, eq=False)
class Definition:
    """`name` is unique among events, or among parameters: a private one has its containers before it."""

    kind: str
    name: str
    containers: tuple[str, ...]
    element: Element

    @property
    def title(self) -> str:
        word = "common-cause group" if self.kind == "ccf-group" else self.kind.replace("-", " ")
        return f"{word} '{shortened(self.name)}'"

    @property
    def body(self) -> Element | None:
        inside = [child for child in self.element.children if child.tag not in _DESCRIPTIONS]
        if len(inside) > 1:
            raise self.element.error(f"{self.title} has {len(inside)} definitions inside it, not one.")
        return inside[0] if inside else None


class Names:
    def __init__(self, roots: list[Element], reading: Reading) -> None:
        self.roots, self._reading = roots, reading
        self.events: dict[str, Definition] = {}
        self.parameters: dict[str, Definition] = {}
        self.groups: dict[str, Definition] = {}
        self.members: dict[Definition, list[Definition]] = {}
        """Of each common-cause group."""
        self.containers: list[Element] = []
        self.event_trees: list[Element] = []
        self._names_by_path: dict[tuple[bool, str], str] = {}
        self._private_groups: set[Definition] = set()
        for root in roots:
            if root.tag not in ("opsa-mef", "open-psa"):
                raise root.error(f"this is not an Open-PSA model: it begins with <{shortened(root.tag)}>.")
            self._collect(root, (), private=False)
        for group in self.groups.values():
            listing = [each for members in group.element.inside("members") for each in members.children]
            self.members[group] = [self._member(each, group) for each in listing]

    def find(self, reference: Element, user: Definition) -> Definition | None:
        """A name is sought in the user's own container, then among the public names, then from each outer container."""
        name, is_parameter = reference.require("name"), reference.tag == "parameter"
        table = self.parameters if is_parameter else self.events
        for depth in range(len(user.containers), -1, -1):
            if found := self._names_by_path.get((is_parameter, ".".join((*user.containers[:depth], name)))):
                return table[found]
            if name in table:
                return table[name]
        return None

    def _collect(self, container: Element, path: tuple[str, ...], *, private: bool) -> None:
        if len(path) > _MOST_CONTAINERS:
            raise container.error(f"components are nested more than the limit of {_MOST_CONTAINERS} deep.")
        self.containers.append(container)
        for element in container.children:
            role = element.get("role").lower()
            if role not in ("", "private", "public"):
                raise element.error(f"the role '{shortened(role)}' is neither private nor public.")
            hidden = role == "private" or (private and not role)
            if element.tag in _DEFINITIONS:
                self._define(element, path, hidden)
            elif element.tag in _CONTAINERS:
                self._collect(element, (*path, element.require("name")), private=hidden)
            elif element.tag == "model-data" and container.tag != "model-data":
                self._collect(element, path, private=private)
            elif element.tag in _EVENT_TREES:
                self.event_trees.append(element)
            elif element.tag in _UNSUPPORTED:
                name = shortened(element.get("name"))
                raise element.error(f"the {_UNSUPPORTED[element.tag]} '{name}' is not supported (<{element.tag}>).")
            elif element.tag not in _DESCRIPTIONS:
                raise element.error(f"<{shortened(element.tag)}> is not expected here.")

    def _member(self, reference: Element, group: Definition) -> Definition:
        """A group defines its members, in its own container, unless they are defined apart."""
        name, private = reference.require("name"), group in self._private_groups
        found = self.find(reference, group)
        if found and (not private or "." in name or found.containers == group.containers):
            return found
        return self._define(reference, group.containers, private)

    def _define(self, element: Element, path: tuple[str, ...], private: bool) -> Definition:
        kind, name = element.tag.removeprefix("define-"), element.require("name")
        full_name = ".".join((*path, name))
        table = {"parameter": self.parameters, "ccf-group": self.groups}.get(kind, self.events)
        definition = Definition(kind, full_name if private else name, path, element)
        if earlier := table.get(definition.name):
            if earlier.kind != kind:
                place = earlier.element.place
                raise element.error(f"{definition.title} has the name of the {earlier.title} ({place}).")
            self._reading.note(f"The {definition.title} is defined again at {element.place}; the last one counts.")
        table[definition.name] = definition
        if table is not self.groups:
            self._names_by_path[kind == "parameter", full_name] = definition.name
        elif private:
            self._private_groups.add(definition)
        return definition


def truth(element: Element) -> bool:
    value = element.require("value").lower()
    if value not in ("true", "false", "1", "0"):
        raise element.error(f"'{shortened(value)}' is neither true nor false.")
    return value in ("true", "1")


def whole(element: Element, attribute: str) -> int:
    text = element.require(attribute)
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise element.error(f"'{attribute}' of <{element.tag}> must be a whole number, not '{shortened(text)}'.")
    return int(text)
