"""Reads a network in GML: nested lists of keys and values."""

import html
import re
from dataclasses import dataclass, field
from itertools import islice

from relgui.core.problems import InputError, shortened
from relgui.files.foreign.networks.diagram import Site, Way, Wire, network_project, way_of
from relgui.files.foreign.reading import Reading
from relgui.files.foreign.unknown_attributes import sounds_like_reliability
from relgui.files.sizes import MOST_NODES, check_count
from relgui.model.project import Project

MOST_DEPTH = 64
MOST_VALUES = 1_000_000
MOST_CHARACTERS = 100 * MOST_VALUES
_SPACE = r"(?:\s+|#[^\n]*)*+"
# Gephi leaves the brackets of a unit in a key, as in rate(FIT) or MTBF[h].
_KEY = r'[^\W\d](?:[^\s\[\]"#]++|\[[^\s\[\]"]{1,20}\](?=[^\S\n]+["\d.+-]))*+'
_ENTRY = re.compile(rf'{_SPACE}(?:(\])|({_KEY}){_SPACE}(?:(\[)|"([^"]*+)"|([^\s\[\]"]+)))')
_STRUCTURE = ("id", "source", "target", "directed")
_OWN_KEYS = (*_STRUCTURE, "creator", "isgroup", "x", "y", "arrow", "sourcearrow", "targetarrow")
"""Read in any letter case. Other keys keep theirs, which tells their words apart."""
_ARROWS = {"none": ("none", "none"), "last": ("none", "standard"), "first": ("standard", "none")}
_DIRECTED = {"0": False, "1": True, "false": False, "true": True}


@dataclass(slots=True)
class _List:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lists: list["_List"] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"line {self.line}"

    @property
    def graphics(self) -> dict[str, str]:
        return next((inner.values for inner in self.lists if inner.key == "graphics"), {})

    @property
    def attributes(self) -> dict[str, str]:
        """Its values, and those of the lists in it other than its drawing."""
        found = dict(self.values)
        for inner in self.lists:
            if inner.key not in ("node", "edge") and not inner.key.endswith("graphics"):
                prefix = f"{inner.key} " if sounds_like_reliability(inner.key) else ""
                found = {prefix + key: value for key, value in inner.attributes.items()} | found
        return found

    def way(self, directed: bool, by_yed: bool) -> Way:
        """yEd leaves out the arrowheads that a line lacks."""
        drawn, directed = self.graphics, self.is_directed(directed)
        if by_yed or "sourcearrow" in drawn or "targetarrow" in drawn:
            return way_of(directed, [drawn.get(end, "none").lower() for end in ("sourcearrow", "targetarrow")])
        if "arrow" in drawn:
            return way_of(directed, _ARROWS.get(drawn["arrow"].lower(), ("standard", "standard")))
        return way_of(directed)

    def require(self, key: str) -> str:
        if not (value := self.values.get(key)):
            raise InputError(f"{self.place}: the {self.key} lacks its '{key}'.")
        return re.sub(r"^\+?0*(?=[0-9]+$)", "", value)

    def is_directed(self, default: bool) -> bool:
        word = self.values.get("directed", "").lower()
        if word and word not in _DIRECTED:
            raise InputError(f"{self.place}: 'directed' must be 0 or 1, not '{shortened(word)}'.")
        return _DIRECTED.get(word, default)


def read_gml(reading: Reading) -> Project:
    file = _parsed(reading.text())
    graphs = [each for each in file.lists if each.key == "graph"]
    by_yed = file.values.get("creator", "").lower().startswith(("yfiles", "yed"))
    if len(graphs) != 1:
        raise InputError(f"the file holds {len(graphs)} graphs, not one.")
    directed, sites, wires = graphs[0].is_directed(False), list[Site](), []
    for item in graphs[0].lists:
        if any(inner.key in ("graph", "node", "edge") for inner in item.lists):
            raise InputError(f"{item.place}: nodes or edges inside '{shortened(item.key)}' are not supported.")
        if item.key == "node" and item.values.get("isgroup") == "1":
            reading.note("Groups of nodes are opened up.")
        elif item.key == "node":
            place = {axis: item.graphics[axis] for axis in "xy" if axis in item.graphics}
            # A node that no edge uses needs no id.
            id = item.require("id") if "id" in item.values else f"node {len(sites) + 1}"
            sites.append(Site(id, place | item.attributes, item.place))
        elif item.key == "edge":
            ends = item.require("source"), item.require("target")
            wires.append(Wire(*ends, item.way(directed, by_yed), item.attributes, item.place))
    return network_project(sites, wires, graphs[0].attributes, reading)


def _parsed(text: str) -> _List:
    if text.count("[") > MOST_NODES:
        items = re.finditer(r"(?:node|edge)\s*\[", text)
        check_count(sum(1 for _ in islice(items, MOST_NODES + 1)), "nodes")
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the file is larger than the limit for GML of {MOST_CHARACTERS // 10**6} MB.")
    trail, position, line, counted = [_List("file", 1)], 0, 1, 0
    values_left = MOST_VALUES
    while found := _ENTRY.match(text, position):
        if (values_left := values_left - (not found[1])) < 0:
            raise InputError(f"the file has more than the limit of {MOST_VALUES:,} values.")
        closing, key, opening, quoted, bare = found.groups()
        if closing and len(trail) == 1:
            break
        position = found.end()
        if closing:
            trail.pop()
        elif opening:
            line, counted = line + text.count("\n", counted, position), position
            trail[-1].lists.append(inner := _List(key.lower(), line))
            trail.append(inner)
            if len(trail) > MOST_DEPTH:
                raise InputError(f"line {line}: lists are nested more than the limit of {MOST_DEPTH} deep.")
        else:
            key, value = key.lower() if key.lower() in _OWN_KEYS else key, bare or html.unescape(quoted[:1000]).strip()
            if trail[-1].values.setdefault(key, value) != value and (key in _STRUCTURE or sounds_like_reliability(key)):
                raise InputError(f"{trail[-1].place}: the {shortened(trail[-1].key)} has '{shortened(key)}' twice.")
    space = re.compile(_SPACE).match(text, position)
    if (position := space.end() if space else position) < len(text):
        line, rest = text.count("\n", 0, position) + 1, text[position : position + 100].partition("\n")[0]
        raise InputError(f"line {line}: expected a key and its value, not '{shortened(rest)}'.")
    if len(trail) > 1:
        last = trail[-1]
        raise InputError(f"the file ends too early: the list '{shortened(last.key)}' on {last.place} is open.")
    return trail[0]
