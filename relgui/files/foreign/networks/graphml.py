"""Reads a network in GraphML."""

from itertools import product

from relgui.core.problems import InputError, shortened
from relgui.files.foreign.networks.diagram import Site, Way, Wire, network_project, way_of
from relgui.files.foreign.reading import Reading
from relgui.files.foreign.xml_tree import Element
from relgui.model.project import Project

MOST_DEFAULTS = 100
_DIRECTED = {"directed": True, "undirected": False, "true": True, "false": False, "1": True, "0": False}
_UNSUPPORTED = {"hyperedge": "a hyperedge", "locator": "a locator, which points to another file,"}
_HARMLESS = ("data", "desc", "port", "key")


def read_graphml(root: Element, reading: Reading) -> Project:
    graphs = root.inside("graph")
    if len(graphs) != 1:
        raise root.error(f"the file holds {len(graphs)} graphs, not one.")
    keys, sites, wires, groups = _Keys(root), [], [], set()
    # Each element, with whether the edges of the graph around it are directed.
    waiting = [(graphs[0], False)]
    for element, directed in waiting:
        if element.tag == "graph":
            if not element.get("edgedefault") and element is graphs[0]:
                reading.note("The graph does not say whether it is directed, and is read as undirected.")
            directed = _direction(element, "edgedefault", directed)
        elif element.tag == "node" and element.inside("graph"):
            groups.add(element.require("id"))
            reading.note("Groups of nodes are opened up.")
        elif element.tag == "node":
            sites.append(Site(element.require("id"), keys.attributes(element), element.place))
        elif element.tag == "edge":
            if element.inside("graph"):
                raise element.error("a graph inside an edge is not supported.")
            ends, one_way = map(element.require, ("source", "target")), _direction(element, "directed", directed)
            wires.append(Wire(next(ends), next(ends), _way(element, one_way), keys.attributes(element), element.place))
        else:
            raise element.error(f"{_UNSUPPORTED.get(element.tag, f'<{shortened(element.tag)}>')} is not supported.")
        waiting += [(child, directed) for child in element.children if child.tag not in _HARMLESS]
    for wire in wires:
        if group := groups.intersection((wire.source, wire.target)):
            raise InputError(f"{wire.place}: an edge to the group '{shortened(min(group))}' is not supported.")
    return network_project(sites, wires, keys.attributes(graphs[0]), reading)


def _direction(element: Element, attribute: str, default: bool) -> bool:
    word = element.get(attribute).lower()
    if word and word not in _DIRECTED:
        raise element.error(f"'{attribute}' cannot be '{shortened(word)}'.")
    return _DIRECTED.get(word, default)


def _way(edge: Element, directed: bool) -> Way:
    """yEd's extension holds the arrowheads. Other styles of yFiles may draw them too, and are not understood."""
    for element in edge.walk():
        if element.tag == "arrows":
            return way_of(directed, (element.get("source", "none").lower(), element.get("target", "none").lower()))
    is_styled = any(element.tag.endswith("edgestyle") for element in edge.walk())
    return "unclear" if directed and is_styled else way_of(directed)


class _Keys:
    """The declared attributes: their names, and their defaults for nodes and for edges."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        for key in root.inside("key"):
            name = self._names[key.require("id")] = key.get("attr.name") or key.require("id")
            owners = ("node", "edge") if (owner := key.get("for", "all").lower()) == "all" else (owner,)
            for default, owner in product(key.inside("default"), self._defaults.keys() & owners):
                self._defaults[owner][name] = default.text.strip()
        if max(map(len, self._defaults.values())) > MOST_DEFAULTS:
            raise root.error(f"more than the limit of {MOST_DEFAULTS} attributes have a default.")

    def attributes(self, element: Element) -> dict[str, str]:
        attributes = dict(self._defaults[element.tag])
        for data in element.inside("data"):
            if data.children:
                attributes = _drawn(data) | attributes
            else:
                attributes[self._names.get(data.get("key"), data.get("key"))] = data.text.strip()
        return attributes


def _drawn(data: Element) -> dict[str, str]:
    """The label and position in yEd's extension."""
    found: dict[str, str] = {}
    for element in data.walk():
        if element.tag == "geometry":
            found.update(x=element.get("x"), y=element.get("y"))
        elif element.tag == "nodelabel" and element.text.strip():
            found.setdefault("label", element.text.strip())
    return found
