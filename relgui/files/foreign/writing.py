"""Saves a diagram in another tool's format."""

import pkgutil
from pathlib import Path

from relgui.core.problems import InputError
from relgui.kinds.registry import kind_of
from relgui.model.project import Project

_WRITERS = {
    **dict.fromkeys(("blocks", "tree"), (".xml", "relgui.files.foreign.open_psa.writing.writer:write_fault_tree")),
    "markov": (".tra", "relgui.files.foreign.prism.writer:write_chain"),
}
"""By the kind of diagram. A writer is loaded when it is used, since it loads the solvers."""
MODEL_SUFFIXES = tuple(dict.fromkeys(suffix for suffix, _ in _WRITERS.values()))


def export_model(project: Project, name: str | None, path: Path) -> list[str]:
    """Notes for the user, once the diagram is written in the format of its kind."""
    kind = kind_of(diagram := project.diagram(name))
    if kind.name not in _WRITERS:
        raise InputError(f"'{diagram.name}' is a {kind.title}, which no other tool's format can hold.")
    suffix, writer = _WRITERS[kind.name]
    if path.suffix.lower() != suffix:
        raise InputError(f"'{diagram.name}' is a {kind.title}, which is written as {suffix}, not as '{path.suffix}'.")
    return list(pkgutil.resolve_name(writer)(project, diagram, path))
