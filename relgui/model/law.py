"""A life or repair law, as it is written."""

from collections.abc import Callable
from typing import TypeAlias, final

from relgui.core.expressions import Quantity

LawValue: TypeAlias = "Quantity | tuple[Quantity, ...] | tuple[Law, ...]"


@final
class Law:
    """A life or repair law as written: `Law("weibull", shape=2, scale="eta")`. `relgui.laws.table` gives it meaning."""

    # Not a dataclass, so that msgspec leaves its open set of keys to the table of laws.
    __slots__ = ("_hash", "items", "kind")

    def __init__(self, kind: str, /, **values: LawValue) -> None:
        self.kind = kind
        self._hash: int | None = None
        self.items: tuple[tuple[str, LawValue], ...] = tuple(
            (key, tuple(value) if isinstance(value, list) else value) for key, value in values.items()
        )

    @property
    def values(self) -> dict[str, LawValue]:
        return dict(self.items)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Law) or self.kind != other.kind:
            return False
        return self.items == other.items or self.values == other.values

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((self.kind, frozenset(self.items)))
        return self._hash

    def __reduce__(self) -> tuple[Callable[..., "Law"], tuple[object, ...]]:
        # Every job carries the project, and pickle's own way with slots takes three times as long.
        return _law_of, (self.kind, self.items)

    def __repr__(self) -> str:
        return f"Law({self.kind!r}{''.join(f', {key}={value!r}' for key, value in self.items)})"


def _law_of(kind: str, items: tuple[tuple[str, LawValue], ...]) -> Law:
    law = Law(kind)
    law.items = items
    return law
