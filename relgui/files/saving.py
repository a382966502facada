"""Writing a file so that a full disk or a crash leaves the old one whole."""

import errno
import os
import secrets
import stat
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from relgui.core.problems import InputError

SECONDS_BETWEEN_TRIES = (0.05, 0.1, 0.2, 0.4, 0.8)
_HELD_ON_WINDOWS = (5, 32, 33)
"""Access denied, which is what replacing an open file gives; sharing violation; lock violation."""


def write_atomically(path: Path, content: bytes, *, like: Path | None = None) -> None:
    """An InputError says why it failed. The file keeps its permissions, or takes those of `like`."""
    write_together({path: content}, like=like)


def write_together(files: Mapping[Path, bytes], stale: Sequence[Path] = (), *, like: Path | None = None) -> None:
    """Write all files and rename the stale ones to NAME.bak, or change nothing.

    Each is written beside its place and flushed to the disk, so that only renames are left to do.
    """
    token, done, is_alone = secrets.token_hex(4), list[tuple[Path, Path]](), len(files) + len(stale) == 1
    targets = {path: Path(os.path.realpath(path)) for path in files}
    drafts, olds = (
        {path: each.with_name(f".{each.name[-50:]}.{token}.{end}") for path, each in targets.items()}
        for end in ("tmp", "old")
    )
    # One file is replaced in a single step. Of several, the old ones stand aside until all the new are in place.
    moves = [(path, each, olds[path]) for path, each in targets.items() if not is_alone and os.path.exists(each)]
    moves += [(path, path, path.with_name(f"{path.name}.bak")) for path in stale]
    moves += [(path, drafts[path], targets[path]) for path in reversed(targets)]
    try:
        for path, content in files.items():
            _write_draft(drafts[path], content, _mode_to_keep(like or targets[path]))
        for path, source, target in moves:  # noqa: B007 (the message names it)
            _replace(source, target)
            done.append((source, target))
    except BaseException as error:
        with suppress(OSError):
            for source, target in reversed(done if not is_alone else []):
                _replace(target, source)
        _remove(drafts.values())
        if not isinstance(error, OSError):
            raise
        remark = "" if is_alone else " No file was changed."
        raise InputError(f"Cannot write '{path}': {_cause(error)}{remark}") from error
    _remove(olds.values())
    _flush_folder(targets[path].parent)


def _replace(source: Path, target: Path) -> None:
    """A virus scanner or a synchronising program holds a file only for a moment, so it is tried again."""
    for pause in SECONDS_BETWEEN_TRIES:
        try:
            return os.replace(source, target)
        except OSError as error:
            if not _is_held(error):
                raise
        time.sleep(pause)
    return os.replace(source, target)


def _is_held(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _HELD_ON_WINDOWS or error.errno in (errno.EBUSY, errno.ETXTBSY)


def _cause(error: OSError) -> str:
    if _is_held(error):
        return "another program seems to have it open. Close it there and try again, or choose another name."
    return f"{error.strerror or error}."


def _write_draft(draft: Path, content: bytes, mode: int | None) -> None:
    with draft.open("xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    if mode is not None:
        # Some shared drives have no permissions to set.
        with suppress(OSError):
            draft.chmod(mode)


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def keep_backup(path: Path) -> Path | None:
    """The copy, NAME.bak, of a file that is about to be replaced. An earlier copy moves to NAME.1.bak, and so on."""
    if not os.path.isfile(path):
        return None
    backup = path.with_name(f"{path.name}.bak")
    try:
        _mode_to_keep(path)
        content = path.read_bytes()
        if backup.is_file() and not backup.is_symlink() and backup.read_bytes() == content:
            return backup
        if os.path.lexists(backup):
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            _replace(backup, next(name for name in names if not os.path.lexists(name)))
    except OSError as error:
        raise InputError(f"Cannot replace '{path}': {_cause(error)}") from error
    write_atomically(backup, content, like=path)
    return backup


def _mode_to_keep(target: Path) -> int | None:
    """A rename would replace even a read-only file or a device, so those are refused here."""
    if not target.exists():
        return None
    if not target.is_file():
        raise OSError("it is not an ordinary file")
    if not os.access(target, os.W_OK):
        raise OSError("the file is read-only")
    return stat.S_IMODE(target.stat().st_mode)


def _flush_folder(folder: Path) -> None:
    """Make the rename itself survive a power cut, where the system allows it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
