"""Long work says how far it has come; whoever started it may listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(task: str, fraction: float | None = None) -> None:
    """Say that `task` is `fraction` done (None: unknown). Cheap enough to call a thousand times a second."""
    if listener := _listener.get():
        listener(task, fraction)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the reports made inside to `listener`, or with None silence them."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
