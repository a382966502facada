"""`relgui [FILE]`: the editor."""

import argparse
import os
import sys
from pathlib import Path

from relgui.core.problems import InputError
from relgui.core.version import __version__

_WITHOUT_DISPLAY = "`relgui solve FILE` and `relgui export FILE -o OUT` need none."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a project, or files to import")
    parser.add_argument("--version", action="version", version=f"relgui {__version__}")


def run(options: argparse.Namespace) -> int:
    needs_server = sys.platform not in ("win32", "darwin") and not os.environ.get("QT_QPA_PLATFORM")
    if needs_server and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError(f"There is no display to open the editor on. {_WITHOUT_DISPLAY}")
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler

        from relgui.gui.application import run_editor
    except ImportError as error:
        raise InputError(f"The editor cannot start: {error}. `python3 start.py` names what Qt lacks.") from error

    def explain_fatal(kind: QtMsgType, _: object, message: str) -> None:
        # Qt aborts right after this, and cannot be made to raise instead.
        if kind == QtMsgType.QtFatalMsg and "platform plugin" in message:
            print(f"relgui: The display cannot be opened. {_WITHOUT_DISPLAY}", file=sys.stderr, flush=True)
            os._exit(2)
        print(message, file=sys.stderr)

    qInstallMessageHandler(explain_fatal)
    return run_editor(options.files)
