"""Faults in what the user supplied, in words meant for the user."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

MOST_NAMES_LISTED = 12


class InputError(ValueError):
    """Bad input or a refusal. The message names the place and the cause, and is shown as it is."""


class TooDenseError(InputError):
    """A diagram cannot be solved exactly within the memory budget, but it can be simulated."""


@dataclass(frozen=True)
class Problem:
    """An error stops a solution; a warning does not. `item` is what a click on it selects in `diagram`."""

    severity: Literal["error", "warning"]
    message: str
    diagram: str | None = None
    item: str | tuple[str, str, int] | None = None


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def suggestion(word: str, choices: Iterable[str], *, list_all: bool = False) -> str:
    """A sentence, with a leading space, that offers the choice nearest to a misspelt word. May be empty."""
    by_lower = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(word.lower()[:100], by_lower, n=1):
        return f" Did you mean '{by_lower[close[0]]}'?"
    if list_all and 0 < len(by_lower) <= MOST_NAMES_LISTED:
        return f" Choose from: {', '.join(by_lower.values())}."
    return ""


def listed(names: Iterable[object], most: int = MOST_NAMES_LISTED) -> str:
    """The first few names in quotes, and how many more there are."""
    everything = list(names)
    shown = ", ".join(f"'{shortened(str(name))}'" for name in everything[:most])
    more = len(everything) - most
    return f"{shown} and {more:,} more" if more > 0 else shown


def shortened(text: str, length: int = 60) -> str:
    """The user's text, cut to fit in a message."""
    return text if len(text) <= length else text[: length - 1] + "…"
