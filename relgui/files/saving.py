"""Writing a file so that a full disk or a crash leaves the old one whole."""

import os
import secrets
import stat
from contextlib import suppress
from itertools import count
from pathlib import Path

from relgui.core.problems import InputError


def write_atomically(path: Path, content: bytes, *, like: Path | None = None) -> None:
    """Write beside the file, flush to the disk, then rename over it. An InputError says why that failed.

    It keeps its permissions, or takes those of `like`.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        mode = _mode_to_keep(like or target)
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if mode is not None:
            # Some shared drives have no permissions to set.
            with suppress(OSError):
                draft.chmod(mode)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
    _flush_folder(target.parent)


def keep_backup(path: Path) -> Path | None:
    """The copy, NAME.bak, of a file that is about to be replaced. An earlier copy moves to NAME.1.bak, and so on."""
    backup = path.with_name(f"{path.name}.bak") if os.path.isfile(path) else None
    if backup is None:
        return None
    try:
        _mode_to_keep(path)
        content = path.read_bytes()
        if backup.is_file() and not backup.is_symlink() and backup.read_bytes() == content:
            return backup
        if os.path.lexists(backup):
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            backup.rename(next(name for name in names if not os.path.lexists(name)))
    except OSError as error:
        raise InputError(f"Cannot replace '{path}': {error.strerror or error}.") from error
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
