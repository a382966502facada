"""Results that are kept for as long as their owner lives."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")


class Memo:
    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """What `make` gave at the first call with this key."""
        if key not in self._known:
            self._known[key] = make()
        value: Value = self._known[key]
        return value
