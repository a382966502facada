"""Keeps the labels of an Open-PSA model: those of basic events on their blocks, and the others in a note."""

from collections import Counter
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from relgui.files.foreign.open_psa.names import Definition, Names
from relgui.files.foreign.reading import FreeNames, Reading
from relgui.files.foreign.xml_tree import Element
from relgui.model.blocks import BlockDiagram
from relgui.model.diagram import Note

_MOST_LINES = 200


def shared_labels(names: Names) -> list[str]:
    """The lines for containers, parameters and house events, which belong to no one diagram."""
    houses = (each for each in names.events.values() if each.kind == "house-event")
    definitions = ((each.name, each.element) for each in (*names.parameters.values(), *houses))
    return _lines([*((each.get("name"), each) for each in names.containers), *definitions])[: _MOST_LINES + 1]


def labelled(
    diagram: BlockDiagram, gates: Iterable[Definition], shared: list[str], names: Names, reading: Reading
) -> BlockDiagram:
    """The diagram with its labels. `gates` are those below its top, the top first."""
    parts = [node.id for node in diagram.nodes if node.type == "block" and not node.same_as]
    labels = {part: (_label(names.events[part].element) if part in names.events else "") or part for part in parts}
    # Two parts of one name would look like one repeated part.
    uses = Counter(labels.values())
    labels = {
        part: f"{label} ({part})" if uses[label] > 1 else label for part, label in labels.items() if label != part
    }
    nodes = [
        replace(node, label=label) if (label := labels.get(node.same_as or node.id)) else node for node in diagram.nodes
    ]
    lines = shared + _lines([(gate.name, gate.element) for gate in gates])
    if len(lines) > _MOST_LINES:
        reading.note(f"Only the first {_MOST_LINES} labels of gates and parameters are kept, in a note.")
    id = FreeNames(node.id for node in nodes).take("Labels")
    notes = (Note(id, "\n".join(lines[:_MOST_LINES]), width=480),) if lines else ()
    return replace(diagram, nodes=tuple(nodes), notes=notes)


def _lines(named: Sequence[tuple[str, Element]]) -> list[str]:
    return [f"{name}: {label}" if name else label for name, element in named if (label := _label(element))]


def _label(element: Element) -> str:
    texts = [child.text for child in element.inside("label")]
    return " ".join(" ".join(texts or [element.get("label"), element.get("description")]).split())
