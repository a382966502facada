"""What a block diagram and a fault tree have alike."""

from typing import Any

from relgui.analysis.systems import find_problems
from relgui.core.problems import InputError
from relgui.kinds.checked import raise_first_error
from relgui.model.blocks import BlockDiagram, Node
from relgui.model.project import Project
from relgui.model.tree import Event, FaultTree

_PART_KEYS = tuple(key for key in Event.__struct_fields__ if key in Node.__struct_fields__)
_SETTINGS = ("name", "mission_time", "simulate", "question", "common_causes")


def part_keys(part: Node | Event) -> dict[str, Any]:
    keys = {key: getattr(part, key) for key in _PART_KEYS}
    return keys | {"pinned": tuple(key for key in part.pinned if key in _PART_KEYS)}


def settings(diagram: BlockDiagram | FaultTree) -> dict[str, Any]:
    return {key: getattr(diagram, key) for key in _SETTINGS}


def raise_unless_sound(project: Project, name: str, what: str) -> None:
    try:
        raise_first_error(find_problems(project, name))
    except InputError as error:
        raise refusal(name, what, str(error)) from None


def refusal(name: str, what: str, cause: str) -> InputError:
    return InputError(f"Diagram '{name}' cannot be shown as a {what}. {cause}")
