"""Opening a project in order to edit it."""

import hashlib
from pathlib import Path

from msgspec.structs import replace

from relgui.files.rel_reader import load_project
from relgui.files.text import MOST_BYTES
from relgui.kinds.placing import with_positions, with_room
from relgui.model.project import Project


def with_all_positions(project: Project) -> Project:
    return replace(project, diagrams=tuple(with_room(with_positions(each)) for each in project.diagrams))


def open_for_editing(path: Path) -> tuple[Project, str | None]:
    """The project, with a place for every node, and the file's fingerprint."""
    # Taken first, so that a change made during the reading is noticed later.
    fingerprint = fingerprint_of(path)
    return with_all_positions(load_project(path)), fingerprint


def fingerprint_of(path: Path) -> str | None:
    """It changes when the content does, whatever the clock says. None if there is no file that could be a project."""
    try:
        if not path.is_file() or path.stat().st_size > MOST_BYTES:
            return None
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None
