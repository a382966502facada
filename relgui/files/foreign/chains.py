"""What the readers of Markov chains share: the kind of time, and rows that must sum to 1."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from relgui.core.expressions import Quantity
from relgui.core.problems import InputError, shortened
from relgui.files.foreign.reading import Reading
from relgui.kinds.markov.values import SUM_TOLERANCE
from relgui.model.markov import Transition

Time = Literal["continuous", "discrete"]
Values = dict[Quantity, float]
"""The value of each quantity in a file."""
ROUNDING = 1e-4
"""How far the sum of any row may be off."""
MOST_ROUNDING = 0.05
"""How far it may be off where its numbers have few digits."""
_FEWEST_DIGITS = 3


def rounding_of(entries: Sequence[float]) -> float:
    """How far the sum of a row may be off, if it was rounded to three or more places or significant digits."""
    numbers = [Decimal(repr(float(entry))).normalize() for entry in entries if entry]
    digits = [len(number.as_tuple().digits) for number in numbers]
    places = max((count - 1 - number.adjusted() for count, number in zip(digits, numbers, strict=True)), default=0)
    if (most := max(digits, default=0)) >= _FEWEST_DIGITS:
        steps = [10.0 ** -min(places, most - 1 - number.adjusted()) for number in numbers]
    else:
        steps = [10.0**-places] * len(numbers) if places >= _FEWEST_DIGITS else []
    return sum(steps) / 2 * (1 + 1e-6)


def sums_to_one(entries: Sequence[float]) -> bool:
    miss = abs(sum(entries) - 1)
    return miss <= ROUNDING or (miss <= MOST_ROUNDING and miss <= rounding_of(entries))


def time_of(reading: Reading, stated: Time | None, arrows: Sequence[Transition], values: Values) -> Time:
    """The file's word, else the user's, else what the sums of the rows suggest."""
    asked = reading.options.time
    if stated and asked and stated != asked:
        raise InputError(f"the file is in {stated} time, so it cannot be read in {asked} time.")
    if known := stated or asked:
        return known
    advice = "If that is wrong, choose the kind of time (--time)."
    rows = rows_of(arrows, values)
    if any(abs(sum(row) - 1) > MOST_ROUNDING for row in rows.values()):
        reading.note(f"The rows do not all sum to 1, so the numbers are read as rates in continuous time. {advice}")
        return "continuous"
    for state, row in rows.items():
        if not sums_to_one(row):
            reading.ask(
                f"every row sums to about 1, but that of '{shortened(state)}' to {sum(row):.9g}. "
                "If the numbers are probabilities, mend it. If they are rates, say so (--time continuous)."
            )
            return "continuous"
    reading.note(f"Every row sums to 1, so the numbers are read as probabilities in discrete time. {advice}")
    return "discrete"


def as_probabilities(reading: Reading, arrows: Sequence[Transition], values: Values) -> tuple[Transition, ...]:
    """Transitions that were read with rates, in discrete time. A row that rounding has put slightly off is scaled."""
    rounded = {}
    for state, row in rows_of(arrows, values).items():
        if abs((total := sum(row)) - 1) > SUM_TOLERANCE:
            if not sums_to_one(row):
                raise InputError(f"the probabilities out of state '{shortened(state)}' sum to {total:.12g}, not 1.")
            rounded[state] = total
    if rounded:
        worst = max(abs(total - 1) for total in rounded.values())
        reading.note(f"{len(rounded):,} of the rows missed a sum of 1, by up to {worst:.1g}, and were scaled to 1.")
    return tuple(
        Transition(
            arrow.source,
            arrow.target,
            probability=values[arrow.rate or 0] / rounded[arrow.source] if arrow.source in rounded else arrow.rate,
        )
        for arrow in arrows
    )


def rows_of(arrows: Sequence[Transition], values: Values) -> dict[str, list[float]]:
    """The entries of each state's row."""
    rows = defaultdict(list)
    for arrow in arrows:
        rows[arrow.source].append(values[arrow.rate or 0])
    return rows
