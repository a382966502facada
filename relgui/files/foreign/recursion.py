"""Recursion without the call stack, for models that are nested thousands deep."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

Value = TypeVar("Value")
Calls: TypeAlias = Generator[Any, Any, Value]
"""A recursive function written as a generator: `result = yield other_calls()` stands for a call."""


def recurse(calls: Calls[Value]) -> Value:
    stack: list[Calls[Any]] = [calls]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as returned:
            stack.pop()
            result = returned.value
    value: Value = result
    return value
