"""Which model a report was made from: the file's SHA-256, and whatever differs from that file."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from relgui.core.version import __version__
from relgui.files.opening import fingerprint_of
from relgui.files.rel_reader import load_project
from relgui.files.rel_writer import project_bytes
from relgui.model.project import Project
from relgui.report.parts import Paragraph, Part, listing


@dataclass(frozen=True)
class ModelFile:
    """`name` is empty if there is no file. `settings` are what was changed for this report alone."""

    name: str = ""
    digest: str | None = None
    unsaved: bool = False
    settings: tuple[str, ...] = ()

    @classmethod
    def at(cls, path: Path, settings: Iterable[str] = ()) -> "ModelFile":
        return cls(path.name, fingerprint_of(path), settings=tuple(settings))

    @classmethod
    def as_if_saved(cls, project: Project, name: str = "") -> "ModelFile":
        return cls(name, hashlib.sha256(project_bytes(project)).hexdigest())

    @classmethod
    def of(cls, project: Project, path: Path | None, values: Mapping[str, object]) -> "ModelFile":
        """For a project in memory, which may differ from the file that it came from."""
        file = (
            cls.as_if_saved(project) if path is None else replace(cls.at(path), unsaved=load_project(path) != project)
        )
        return replace(file, settings=tuple(f"{name}={value}" for name, value in values.items()))

    def with_setting(self, text: str) -> "ModelFile":
        return replace(self, settings=(*self.settings, text))


def model_file_parts(file: ModelFile) -> Iterator[Part]:
    rows = [("File", file.name), ("SHA-256", file.digest or ""), ("Program", f"relgui {__version__}")]
    yield from listing(["Item", "Value"], [row for row in rows if row[1]])
    if not file.digest:
        yield Paragraph("The model is not saved in a file, so there is no SHA-256 to identify it.")
    elif file.unsaved:
        yield Paragraph("The model has unsaved changes. This report includes them, and the file above does not.")
    elif not file.name:
        yield Paragraph("This is the SHA-256 of the file that relgui writes when it saves this model.")
    if file.settings:
        yield Paragraph(f"Set for this report, in place of what the file says: {'; '.join(file.settings)}.")
    if file.digest:
        yield Paragraph("To check a file, run sha256sum on it, or Get-FileHash in PowerShell.", small=True)
