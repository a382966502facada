"""Projects: made, read and written."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from relgui.api.arguments import plain
from relgui.core.expressions import Quantity
from relgui.files.rel_reader import load_project, parse_project
from relgui.files.rel_writer import FORMAT, VERSION, save_project
from relgui.model.project import Project


def load(path: str | PathLike[str]) -> Project:
    """Read a .rel file. An InputError names the place and the cause of any fault in it."""
    return load_project(Path(path))


def save(project: Project, path: str | PathLike[str]) -> None:
    """Write a .rel file, all or nothing. An InputError says why that failed."""
    save_project(project, Path(path))


def build(
    *diagrams: Mapping[str, Any],
    parameters: Mapping[str, Quantity] | None = None,
    title: str = "",
    time_unit: str = "h",
    uncertainty: Mapping[str, Mapping[str, Quantity]] | None = None,
) -> Project:
    """Make a project from diagrams that are written as in a .rel file, and check it as `load` does."""
    members = {"title": title, "time_unit": time_unit, "parameters": parameters or {}, "diagrams": diagrams}
    members["uncertainty"] = uncertainty or {}
    return parse_project(json.dumps({"format": FORMAT, "version": VERSION, **members}, default=plain))
