"""Splits a matrix that R, pandas or NumPy has printed, with spaces or brackets instead of separators, into cells."""

import re
from itertools import islice, pairwise

from relgui.core.problems import InputError
from relgui.files.foreign.matrices.shapes import BLANKS, STATED_UNIT, is_figure
from relgui.files.foreign.sheets import MOST_CELLS, Row, Sheet

_Line = tuple[int, str]
_ARRAY = re.compile(r"\s*(?:\w+ ?= ?)?(?:[\w.]+\()?\[\s*(\[[^()]*\])[\s,]*\](?:,\s*(?:dtype=\w+|shape=\(.*?\)))*\)?\s*")
_WORD = re.compile(r'"[^"]*"|\S+')
_INDEX = re.compile(r"\[(?:(\d+),|,(\d+))\]")
_MOST_TITLES = 10
_CUT_SHORT = "the matrix was printed with parts left out (...). Save all of it, as CSV."


def printed_sheet(text: str) -> Sheet | None:
    """The cells, with each title or comment in a row of its own. None if the text is not laid out that way."""
    found, start = _ARRAY.fullmatch(text), text[:100_000].split("\n")[: 3 * _MOST_TITLES]
    if not found and ("\t" in text or not any(map(_ends_in_entries, start))):
        return None
    if len(text) > 2 * MOST_CELLS and next(islice(re.finditer(r"[^\s,]+", text), MOST_CELLS, None), None):
        raise InputError(f"the table has more than the limit of {MOST_CELLS:,} cells.")
    if found:
        rows = _array_rows(found[1], text.count("\n", 0, found.start(1)) + 1)
    else:
        rows = _spaced_rows([(number, line.rstrip(" \\")) for number, line in enumerate(text.split("\n"), 1)])
    width = max((len(cells) for _, cells in rows), default=0)
    return Sheet("", [(number, cells + [""] * (width - len(cells))) for number, cells in rows]) if rows else None


def _array_rows(inside: str, number: int) -> list[Row]:
    if "..." in inside:
        raise InputError(_CUT_SHORT)
    rows: list[Row] = []
    for piece in inside.split("]")[:-1]:
        before, _, entries = piece.partition("[")
        rows.append((number + before.count("\n"), entries.replace(",", " ").split()))
        number += piece.count("\n")
        if before.replace(",", "").strip() or len(rows[-1][1]) != len(rows[0][1]):
            return []
    # A structure function may stand in square brackets too.
    return rows if any(map(is_figure, rows[0][1])) else []


def _is_entry(word: str) -> bool:
    return word in BLANKS or word == "..." or (word[-1] != "," and is_figure(word))


def _ends_in_entries(line: str) -> bool:
    last = line.rstrip(" \\").rsplit(maxsplit=2)[-2:]
    return len(last) == 2 and all(map(_is_entry, last))


def _words(line: str) -> list[str]:
    return [_INDEX.sub(r"\1\2", word).strip('"') if word[0] in '["' else word for word in _WORD.findall(line)]


def _spaced_rows(lines: list[_Line]) -> list[Row]:
    if any(re.search(r" \.\.\. +[-\d]|^\.\.|reached.{1,20}max\.print", line) for _, line in lines):
        raise InputError(_CUT_SHORT)
    lines = [(number, line) for number, line in lines if line and not re.fullmatch(r"\[\d+ rows x \d+ columns\]", line)]
    remarks = [(number, [line]) for number, line in lines if line.startswith("#")]
    lines = [(number, line) for number, line in lines if not line.startswith("#")]
    rows = _unwrapped(lines) or _table(lines)
    if not rows and all(_is_entry(word) for _, line in lines for word in line.split()):
        for (_, above), (number, line) in pairwise(lines):
            if (count := len(line.split())) != len(above.split()):
                raise InputError(f"line {number} has {count:,} numbers, but the line before it {len(above.split()):,}.")
    return [*remarks, *rows] if rows else []


def _unwrapped(lines: list[_Line]) -> list[Row]:
    """A wide matrix is printed in several tables, each with all rows and some of the columns."""
    corner = [word for _, line in lines[:1] for word in line.split()[:1] if not is_figure(word)]
    starts = [
        index
        for index, ((_, above), (_, line)) in enumerate(pairwise(lines), 1)
        if _ends_in_entries(above) and (line.startswith(" ") > above.startswith(" ") or line.split()[0] in corner)
        if not re.match(r" *\[\d+,\]", line)
    ]
    tables = [_table(lines[start:end]) for start, end in pairwise([0, *starts, len(lines)])] if starts else [[]]
    labels = [[cells[0] for _, cells in table] for table in tables]
    if not labels[0] or any(each != labels[0] for each in labels):
        return []
    return [
        (number, [*cells, *(cell for table in tables[1:] for cell in table[index][1][1:])])
        for index, (number, cells) in enumerate(tables[0])
    ]


def _table(lines: list[_Line]) -> list[Row]:
    """Titles, headings and entries. Empty if the lines make no table."""
    return (_by_words(lines) or _by_alignment(lines)) if lines else []


def _by_words(lines: list[_Line]) -> list[Row]:
    head, body = [(number, _words(line)) for number, line in lines], list[Row]()
    width = len(head[-1][1])
    while head and len(words := head[-1][1]) == width > 1 and all(map(_is_entry, words[1:])):
        body.append(head.pop())
    labels = [cells[0] for _, cells in body if not _is_entry(cells[0])]
    if not body or len(set(labels)) < len(labels):
        return []
    numbers = {cells[0] for _, cells in body if re.fullmatch(r"\d+(\.0)?", cells[0])}
    has_labels = bool(labels) or len(numbers) == len(body)
    if has_labels and len(head) > 1 and len(head[-1][1]) == 1 and len(head[-2][1]) >= width - 1:
        # pandas gives the name of the rows a line of its own.
        del head[-1]
    if head and width - has_labels <= len(head[-1][1]) <= width and not STATED_UNIT.search(lines[len(head) - 1][1]):
        number, names = head.pop()
        body.append((number, [""] * (width - len(names)) + names))
    return _with_titles(lines[: len(head)], body[::-1])


def _by_alignment(lines: list[_Line]) -> list[Row]:
    """Names may hold spaces where each column ends at the same place in every line."""
    for start in range(min(len(lines) - 1, _MOST_TITLES)):
        (number, heading), *body = lines[start:]
        body = body if _is_entry(body[0][1].split()[-1]) else body[1:]
        ends = {found.end() for found in re.finditer(r"\S+", heading)}
        for _, line in body:
            ends &= {found.end() for found in re.finditer(r"\S+", line) if _is_entry(found[0])}
        if body and all(len(line) in ends for line in (heading, *(line for _, line in body))):
            cuts = sorted(ends)
            firsts = [line[: cuts[0]].rpartition(" ") for _, line in body]
            margin = max(len(label.rstrip()) for label, _, _ in firsts)
            corner, _, first = heading[: cuts[0]].rpartition("  ")
            if not corner:
                corner, first = heading[:margin], heading[margin : cuts[0]]
            edges = zip([(number, heading), *body], [(corner, "", first), *firsts], strict=True)
            rows = [
                (place, [cell.strip() for cell in (label, entry, *(line[a:b] for a, b in pairwise(cuts)))])
                for (place, line), (label, _, entry) in edges
            ]
            return _with_titles(lines[:start], rows)
    return []


def _with_titles(titles: list[_Line], rows: list[Row]) -> list[Row]:
    if len(titles) > _MOST_TITLES or any(_ends_in_entries(line) for _, line in titles):
        return []
    return [*((number, [line.strip()]) for number, line in titles), *rows]
