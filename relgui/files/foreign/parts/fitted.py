"""Finds the parts that a list names, but that are not on the board."""

import re
from collections.abc import Container, Sequence
from functools import cache

from relgui.core.problems import shortened
from relgui.files.foreign.headings import NOT_FITTED, plain
from relgui.files.foreign.parts.lines import Line

LEFT_OUT = "These parts are marked as not fitted, and are left out"
_MARK = re.compile(rf"(?<![a-z0-9])({NOT_FITTED}|no[ -]?load(?! [a-z])|not loaded)(?![a-z0-9])")
_SHORT_MARK = re.compile(r"^(?!(?-i:nF|nm)$)(n[./]?[cmfp]\.?|n\.b\.)$|\d\S* ?[/(] ?(NC|NM|NP|NF)\)?$", re.IGNORECASE)
"""These also stand for 'normally closed', 'not polarised' and the like."""
_MAY_MARK = re.compile(
    r"\b(not (used|required|needed)|unused(?! (in|out)put| pin)|deleted|removed|omit(ted)?|exclude(?!d? from sim)d?"
    r"|optional|no[ -]?load (in|on|for|if)|(rev|variant)\S* \w+ only|only (in|on|for) (rev|variant)\w*|entfallt"
    r"|nicht (verwendet|benutzt)|non utili[sz]\w+|n(a?o) (usad|utilizad)[oa]|nepouzit\w*)\b"
)
_FITTED = re.compile(r"fit(ted)?|pop(ulated?)?|placed?|(load|mount|install|stuff)(ed)?|bestuck(t|en)|monte")
_YES = re.compile(r"[✓✔☑✅√●•○+*1]|y|yes|true|j|ja|wahr|oui|vrai|si|sim|ano|tak|igen|evet|да|是|有")
_NO = re.compile(r"[-—☐□0]|n|no|false|nein|falsch|non|faux|nao|ne|nee|nej|nie|nem|hayır|нет|否|無|无")
_CROSSES = ("x", "×", "✗", "✘", "❌", "☒")


def _said(cell: str) -> str:
    return plain(cell).removesuffix(".0").strip("\ufe0f")


def is_yes_or_no(cell: str) -> bool:
    said = _said(cell)
    return said in _CROSSES or any(pattern.fullmatch(said) for pattern in (_YES, _NO, _MARK, _FITTED))


def divides_rows(cells: set[str]) -> bool:
    """Whether a column holds only yes, no and blanks, and more than one of these. DNP and the like need no column."""
    said = {_said(cell).strip("-—") for cell in cells if not has_mark(cell)}
    return all(map(is_yes_or_no, said - {""})) and len({each and not _NO.fullmatch(each) for each in said}) > 1


def has_mark(cell: str) -> bool:
    """Whether DNP or the like stands anywhere in it."""
    return _MARK.search(plain(cell)) is not None


def mark_by_column(lines: Sequence[Line], role: str, heading: str, is_chosen: bool) -> None:
    """`role` is "fitted" or "not-fitted". `is_chosen`: the user gave the column that role."""
    seen = {_said(line.cells[role]) for line in lines} - {""}
    has_yes = any(_YES.fullmatch(said) or _FITTED.fullmatch(said) for said in seen)
    has_no = any(_NO.fullmatch(said) or _MARK.search(said) for said in seen)
    is_ticked = bool(seen) and all(len(said) == 1 and (said in ("x", "1") or not said.isalnum()) for said in seen)
    for line in lines:
        said, fitted = _said(line.cells[role]), None
        if _FITTED.fullmatch(said):
            fitted = True
        elif _is_plain_mark(said) or _SHORT_MARK.match(said) or (is_chosen and _MARK.search(said)):
            fitted = False
        elif _YES.fullmatch(said) or _NO.fullmatch(said):
            fitted = bool(_YES.fullmatch(said)) == (role == "fitted")
        elif said in _CROSSES:
            # The letter x is a tick, unless there are other ticks beside it.
            fitted = None if has_yes and (said == "x") == (role == "fitted") else said == "x" and role == "fitted"
        elif not said and (role != "fitted" or not (has_yes or "x" in seen)):
            fitted = True
        elif not said and (is_ticked or is_chosen) and not has_no:
            fitted = False
        elif said and is_chosen and role != "fitted" and has_no:
            fitted = True
        if fitted is None:
            cell = f"'{shortened(line.cells[role])}'" if said else "an empty cell"
            line.doubt(f"{cell} under '{shortened(heading)}' does not say whether the part is fitted.")
        elif not fitted and not line.is_confirmed:
            line.left_out = LEFT_OUT


def mark_by_words(lines: Sequence[Line], settled: Container[int], of_values: Container[int]) -> None:
    """The columns in `settled` are not looked at. In `of_values`, '10k/NC' raises a doubt as NC alone does."""
    simplified = cache(plain)
    contacts = {index for line in lines for index, cell in enumerate(line.whole) if cell in ("NO", "N.O.", "N/O")}
    for line in (line for line in lines if not line.is_confirmed):
        for index, cell in enumerate(line.whole):
            if len(cell) < 2 or index in settled:
                continue
            is_marked = _MARK.search(text := simplified(cell))
            is_short = _SHORT_MARK.search(cell) if index in of_values else len(cell) < 5 and _SHORT_MARK.match(cell)
            if is_marked and _is_plain_mark(text):
                line.left_out = LEFT_OUT
            elif is_marked or _MAY_MARK.search(text) or (is_short and not (index in contacts and "c" in text)):
                line.doubt(f"'{shortened(cell)}' may mean that the part is not fitted.")


def _is_plain_mark(text: str) -> bool:
    """'DNP' and '10k 1% (DNP)' are; 'DNP in variant B', 'was DNP' and 'R1, R2 (DNP)' are not."""
    if not (found := _MARK.search(text)):
        return False
    before, after = text[: found.start()], text[found.end() :]
    rest = re.findall(r"[^\s()\[\]{}*!:/,;-]+", _MARK.sub(" ", text))
    if "?" in text or re.search(r"\b(if|in|on|for|unless|except|only|was|not|no|rev|var\w*|v\d)\b", " ".join(rest)):
        return False
    if re.search(r"\b([a-z]{1,3})\d+\W+\1\d", text):
        return False
    is_bracketed = before.endswith(("(", "[")) and after.startswith((")", "]"))
    return is_bracketed or all(re.search(r"\d", word) for word in rest)
