"""A function of ours that a table can name without loading it."""

from functools import cached_property
from pkgutil import resolve_name
from typing import Any


class Deferred:
    """`Deferred("solvers.renewal.equation:by_renewal")` loads that module at its first call.

    A small model needs few of the solvers, and loading them all would take longer than solving it.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    @cached_property
    def target(self) -> Any:
        return resolve_name(f"relgui.{self.name}")

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.target(*arguments, **options)
