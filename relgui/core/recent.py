"""A small cache for keys that can be compared but not hashed."""

from collections.abc import Callable
from typing import Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class RecentCache(Generic[Key, Value]):
    """Like `functools.lru_cache`, for a function of one argument."""

    def __init__(self, make: Callable[[Key], Value], size: int) -> None:
        self._make, self._size = make, size
        self._entries: list[tuple[Key, Value]] = []

    def __call__(self, key: Key) -> Value:
        index = next((index for index, (known, _) in enumerate(self._entries) if known is key or known == key), None)
        value = self._make(key) if index is None else self._entries.pop(index)[1]
        self._entries = [(key, value), *self._entries[: self._size - 1]]
        return value

    def cache_clear(self) -> None:
        self._entries.clear()
