"""Block diagrams, fault trees and Markov graphs. The names in `__all__` are the public API; all else is private."""

from typing import TYPE_CHECKING, Any

from relgui.core.version import __version__ as __version__

if TYPE_CHECKING:
    from relgui.api import (
        InputError,
        Project,
        Solution,
        build,
        chance_of_reaching,
        export,
        fit,
        load,
        save,
        solve,
        solve_for,
    )

__all__ = [
    "InputError",
    "Project",
    "Solution",
    "build",
    "chance_of_reaching",
    "export",
    "fit",
    "load",
    "save",
    "solve",
    "solve_for",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the commands pay only for what they need.
    if name not in __all__:
        raise AttributeError(f"module 'relgui' has no attribute '{name}'")
    from relgui import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
