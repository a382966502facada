"""A transition's rate or probability as it is written on its arrow."""

import re
from functools import lru_cache
from typing import NamedTuple

from relgui.core.display import quantity_text
from relgui.core.expressions import Quantity
from relgui.core.problems import shortened

_LONGEST_LINE = 14


class Label(NamedTuple):
    lines: tuple[str, ...]
    size: int


@lru_cache(maxsize=4096)
def label_of(weight: Quantity | None, as_typed: frozenset[str] = frozenset()) -> Label:
    if weight is None:
        return Label(("?",), 13)
    text = shortened(quantity_text(float(f"{weight:.6g}") if isinstance(weight, float) else weight, as_typed), 40)
    breaks = [found.start() for found in re.finditer(r"(?<![0-9][eE])[-+]| [^-+]|·", text) if found.start()]
    if len(text) <= _LONGEST_LINE or not breaks:
        return Label((shortened(text, 24),), 13 if len(text) <= 8 else 11)
    # Between terms if there are any, and as near the middle as may be.
    outermost = [at for at in breaks if text[:at].count("(") == text[:at].count(")")] or breaks
    cut = min(outermost, key=lambda at: abs(at - len(text) / 2) + 5 * (text[at] not in "+-"))
    return Label((text[:cut].strip(), text[cut:].strip()), 11)
