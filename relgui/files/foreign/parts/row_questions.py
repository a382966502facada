"""Questions about single rows of a parts list, and the user's answers to them."""

import re
from itertools import groupby

from relgui.core.problems import InputError, listed, shortened, suggestion
from relgui.files.foreign.reading import Reading, RowChoice
from relgui.files.foreign.sheets import MOST_ROWS

ANSWERS = {
    "part": "count it as it stands",
    "ignore": "leave the row out",
    "assembly": "count its parts once for each",
    "whole": "count it without its parts",
    "parameter": "change the parameter",
    "number": "put in the number",
}
"""Each answer, with what it does."""
_MOST_ROWS_A_QUESTION = 100
_MOST_QUESTIONS = 200


class RowQuestions:
    """Rows that raise the same doubt share one question."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._said: dict[str, set[int]] = {answer: set() for answer in ANSWERS}
        self.open: dict[tuple[str, tuple[str, ...]], dict[int, str]] = {}
        for rows, answer in reading.options.rows:
            if answer.lower() not in ANSWERS:
                raise InputError(f"a row cannot be '{shortened(answer)}'.{suggestion(answer, ANSWERS, list_all=True)}")
            self._said[answer.lower()].update(_numbers_in(rows))

    def said(self, row: int, answer: str) -> bool:
        return row in self._said[answer]

    def add(self, row: int, name: str, doubt: str, *answers: str) -> None:
        """The row can always be left out, besides these answers."""
        self.open.setdefault((doubt, (*answers, "ignore")), {})[row] = name

    def ask(self) -> None:
        groups = [
            (rows[start : start + _MOST_ROWS_A_QUESTION], doubt, answers)
            for (doubt, answers), names in self.open.items()
            for rows in [sorted(names.items())]
            for start in range(0, len(rows), _MOST_ROWS_A_QUESTION)
        ]
        for rows, doubt, answers in sorted(groups)[:_MOST_QUESTIONS]:
            spans = _spans([row for row, _ in rows])
            place = f"{'rows' if len(rows) > 1 else 'row'} {shortened(spans.replace(',', ', '), 30)}"
            names = listed((name for _, name in rows if name), 3)
            ways = [f"{ANSWERS[answer]} (--row {spans}={answer})" for answer in answers]
            *others, last = ways if len(ways) > 1 else ["correct the file", *ways]
            named = f"{place} ({names})" if names else place
            self._reading.ask(f"{named}: {doubt} Either {', '.join(others)}, or {last}.")
            self._reading.findings.row_choices.append(RowChoice(spans, place, answers))


def _numbers_in(spans: str) -> set[int]:
    numbers: set[int] = set()
    for span in spans.split(","):
        found = re.fullmatch(r" *([0-9]{1,7})(?:-([0-9]{1,7}))? *", span)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]) <= MOST_ROWS:
            raise InputError(f"'{shortened(spans)}' names no rows. Write their numbers, as in 5 or 5,8-12.")
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return numbers


def _spans(numbers: list[int]) -> str:
    """Rising numbers, written as 5,8-12."""
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
