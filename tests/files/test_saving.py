import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from relgui.core.problems import InputError
from relgui.files.saving import write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions, links and signals")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "model.rel").write_bytes(b"old")
    return tmp_path / "model.rel"


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failing_disk_leaves_the_old_file_and_no_litter(old, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError, match=r"model\.rel.*Input/output error"):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def save_in_child(path, preparation):
    code = (
        "import os, resource, signal, sys\nfrom pathlib import Path\n"
        f"from relgui.files.saving import write_atomically\n{preparation}\n"
        "write_atomically(Path(sys.argv[1]), b'new' * 10_000)"
    )
    return subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True, check=False)


@posix_only
def test_running_out_of_room_half_way_leaves_the_old_file(old):
    child = save_in_child(old, "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert "Cannot write" in child.stderr
    assert old.read_bytes() == b"old"


@posix_only
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_kill_during_a_save_leaves_the_old_file(old, step):
    child = save_in_child(old, f"os.{step} = lambda *_: os.kill(os.getpid(), signal.SIGKILL)")
    assert child.returncode == -9
    assert old.read_bytes() == b"old"


@posix_only
@pytest.mark.parametrize(
    ("folder_mode", "file_mode", "cause"), [(0o555, 0o666, "Permission denied"), (0o777, 0o444, "read-only")]
)
def test_a_read_only_folder_or_file_is_refused(folder_mode, file_mode, cause):
    # Root may write anywhere, so the child gives that up; it could then not enter pytest's own folders.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.rel")
        path.write_bytes(b"old")
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        child = save_in_child(path, "os.geteuid() or os.setuid(65534)")
        assert cause in child.stderr.splitlines()[-1]
        assert path.read_bytes() == b"old"


@posix_only
def test_a_link_and_the_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.rel")
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (True, b"new", 0o640)


def hold(monkeypatch, times, number=5):
    """Replacing fails so many times, as on Windows while another program has the file open."""
    real, pauses = os.replace, []

    def replace(*paths):
        if len(pauses) < times:
            error = PermissionError(errno.EACCES, "Access is denied")
            error.winerror = number
            raise error
        real(*paths)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr("time.sleep", pauses.append)
    return pauses


@pytest.mark.parametrize("number", [5, 32])
def test_a_file_that_is_held_for_a_moment_is_saved(old, monkeypatch, number):
    hold(monkeypatch, 3, number)
    write_atomically(old, b"new")
    assert old.read_bytes() == b"new"


def test_a_file_that_stays_held_is_explained(old, monkeypatch):
    pauses = hold(monkeypatch, 100)
    with pytest.raises(InputError, match=r"model\.rel': another program seems to have it open\. Close it there"):
        write_atomically(old, b"new")
    assert 1 < sum(pauses) < 2
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])
