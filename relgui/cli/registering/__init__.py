"""`relgui register` and `relgui unregister`: the menu entry and .rel files, for the current user alone."""

import argparse
import sys

from relgui.cli.registering import linux, windows
from relgui.core.problems import InputError

_SYSTEMS = {"linux": linux, "win32": windows}
_ARGUMENTS = ("-P", "-m", "relgui")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It works on Linux and Windows, for you alone, and needs no administrator."


def run(options: argparse.Namespace) -> None:
    if (system := _SYSTEMS.get(sys.platform)) is None:
        raise InputError(f"`relgui {options.command}` works on Linux and Windows only.")
    try:
        if options.command == "register":
            system.register(sys.executable, _ARGUMENTS)
            print("relgui is in your menu, and opens .rel files. `relgui unregister` undoes this.")
        elif system.unregister():
            print("relgui is removed from your menu, and from .rel files.")
        else:
            print("relgui is not registered.")
    except OSError as error:
        place = f" in '{error.filename}'" if error.filename else ""
        raise InputError(f"Cannot {options.command} relgui{place}: {error.strerror or error}.") from error
