"""Saves a diagram in another tool's format."""

import os
import secrets
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from relgui.core.problems import InputError
from relgui.files.foreign.formats import COMPANIONS
from relgui.files.saving import write_atomically
from relgui.model.blocks import BlockDiagram
from relgui.model.markov import MarkovGraph
from relgui.model.project import Project

MODEL_SUFFIXES = (".xml", ".tra")


def export_model(project: Project, name: str | None, path: Path) -> list[str]:
    """Write a block diagram as .xml, or a Markov graph as .tra with the files beside it. Returns notes for the user."""
    from relgui.files.foreign.open_psa.writer import fault_tree_text
    from relgui.files.foreign.prism.lines import companions_of
    from relgui.files.foreign.prism.writer import chain_texts

    diagram = project.diagram(name)
    kind, suffix = ("block diagram", ".xml") if isinstance(diagram, BlockDiagram) else ("Markov graph", ".tra")
    if path.suffix.lower() != suffix:
        raise InputError(f"'{diagram.name}' is a {kind}, which is written as {suffix}, not as '{path.suffix}'.")
    if isinstance(diagram, BlockDiagram):
        text, notes = fault_tree_text(project, diagram)
        write_atomically(path, text.encode("utf-8", "replace"))
        return notes
    assert isinstance(diagram, MarkovGraph)
    texts, notes = chain_texts(project, diagram)
    files = {path if end == suffix else path.with_name(path.stem + end): text for end, text in texts.items()}
    for each in files:
        if each.stem != path.stem and (owner := each.with_suffix(".tra")).exists():
            raise InputError(f"Cannot write '{each}': that name belongs to {owner.name}. Choose another name.")
    # Whoever reads the chain would take these for a part of it.
    found = [each for end in (*COMPANIONS, ".rew") for each in companions_of(path, end)]
    stale = [each for each in found if each not in files]
    _write_together(files, stale)
    notes.append(f"Written beside it: {', '.join(each.name for each in files if each != path)}.")
    if stale:
        notes.append(
            f"Left from an earlier chain, and renamed to end in .bak: {', '.join(each.name for each in stale)}."
        )
    return notes


def _write_together(files: Mapping[Path, str], stale: Sequence[Path]) -> None:
    """Write all files and set the stale ones aside, or change nothing. Only renames follow once all are on the disk."""
    token, done = secrets.token_hex(4), list[tuple[Path, Path]]()
    targets = {Path(os.path.realpath(path)): text for path, text in files.items()}
    drafts, olds = (
        {each: each.with_name(f".{each.name[-50:]}.{token}.{end}") for each in targets} for end in ("new", "old")
    )
    moves = [(each, olds[each]) for each in targets if each.exists()]
    moves += [(each, each.with_name(f"{each.name}.bak")) for each in stale]
    moves += [(drafts[each], each) for each in reversed(targets)]
    try:
        for current, text in targets.items():
            if current.exists() and not (current.is_file() and os.access(current, os.W_OK)):
                raise OSError("the file is read-only" if current.is_file() else "it is not an ordinary file")
            with drafts[current].open("xb") as stream:
                stream.write(text.encode("utf-8", "replace"))
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(current, drafts[current])
        for source, target in moves:
            current = target if target in targets else source
            os.replace(source, target)
            done.append((source, target))
    except BaseException as error:
        with suppress(OSError):
            for source, target in reversed(done):
                os.replace(target, source)
        _remove(drafts.values())
        if isinstance(error, OSError):
            raise InputError(f"Cannot write '{current}': {error.strerror or error}. No file was changed.") from error
        raise
    _remove(olds.values())


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
