"""The structure of a formula in LaTeX: its tokens, terms and factors."""

import re
from collections.abc import Container, Iterator

from relgui.core.latex import TEXT

RELATIONS = (
    "=", "<", ">", r"\approx", r"\ne", r"\neq", r"\le", r"\ge", r"\to", r"\Rightarrow", r"\Leftrightarrow",
)  # fmt: skip
OPERATORS = ("+", "-", r"\vee", r"\lor")
PRODUCTS = (r"\cdot", r"\times")
GAPS = (r"\quad", r"\qquad")
FRACTIONS = (r"\frac", r"\dfrac")
NEW_ROW = "\\\\"
_TOKEN = re.compile(
    rf"{TEXT.pattern}|\\(?:begin|end)\{{[a-z*]+\}}|\\(?:left|right|[Bb]igg?[lr])(?![a-z])\s*(?:\\[a-z]+|\\?.)"
    r"|\\[A-Za-z]+|\\?.",
    re.DOTALL,
)
_OPENING, _CLOSING = re.compile(r"\{|\\begin\{|\\left(?![a-z])"), re.compile(r"\}|\\end\{|\\right(?![a-z])")
_MOST_WORK, _DEEPEST = 30_000, 80
"""Work is counted in tokens, each once more for every group that it lies in."""
_LONGEST_TOKEN = 2000


def tokens(latex: str) -> list[str]:
    return [found[0] for found in _TOKEN.finditer(latex)]


def nesting(token: str) -> int:
    """1 if it opens a group, -1 if it closes one."""
    return 1 if _OPENING.match(token) else -1 if _CLOSING.match(token) else 0


def cut_short(latex: str) -> str:
    """The formula, or else as many of its first terms as can be set in a few seconds, and a remark."""
    depth = work = end = 0
    for found in _TOKEN.finditer(latex):
        token = found[0]
        if depth == 0 and token in (*RELATIONS, *OPERATORS, NEW_ROW):
            end = found.end()
        depth = max(depth + nesting(token) + (token in "([") - (token in ")]"), 0)
        work += 1 + depth
        if work > _MOST_WORK or depth > _DEEPEST or len(token) > _LONGEST_TOKEN:
            return rf"{latex[:end]} \cdots \quad \text{{(too long to show in full)}}"
    return latex


def items_of(latex: str) -> list[str]:
    """The outermost tokens, where a whole group, pair of brackets or environment is one."""
    groups: list[list[str]] = []
    opened: list[int] = []
    depth = 0
    for token in tokens(latex):
        if depth > 0:
            groups[-1].append(token)
        elif token in ")]" and opened:
            start = opened.pop()
            groups[start:] = [[joined([*map("".join, groups[start:]), token])]]
        elif not token.isspace():
            if token in "([":
                opened.append(len(groups))
            groups.append([token])
        depth = max(depth + nesting(token), 0)
    return list(map("".join, groups))


def inside(item: str) -> str:
    """What a group, a pair of brackets or an environment holds. Any other item is its own content."""
    return "".join(tokens(item)[1:-1]) if nesting(item) > 0 or brackets_of(item) else item


def brackets_of(item: str) -> tuple[str, str] | None:
    """The signs that open and close the item, if it is in brackets."""
    if len(item) < 2 or not re.match(r"[(\[]|\\left(?![a-z])", item):
        return None
    first, last = (re.sub(r"\\left|\\right|\s", "", tokens(item)[index]) for index in (0, -1))
    return first, last


def split(items: list[str], separators: Container[str]) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for item in items:
        if item in separators:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def joined(items: list[str]) -> str:
    return "".join(f"{item} " if re.fullmatch(r"\\[A-Za-z]+", item) else item for item in items)


def terms(items: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each term with the relation, operator or gap before it. The minus of a first term is part of it."""
    sign, term = "", list[str]()
    for item in items:
        binary = item in OPERATORS and (not term or term[-1] not in ("(", "[", "^", "_", ",", *PRODUCTS))
        if item in RELATIONS or item in GAPS or (binary and (term or sign in GAPS)):
            if sign or term:
                yield sign, term
            sign, term = item, []
        else:
            term.append(item)
    if sign or term:
        yield sign, term


def factors(items: list[str]) -> list[list[str]]:
    """Each symbol, number, bracket or command, with its arguments and scripts."""
    found: list[list[str]] = []
    for item in items:
        last = found[-1][-1] if found else ""
        digits = found and re.fullmatch("[0-9.]{2}", last + item) and len(found[-1]) < 40
        if found and (item[0] in "{^_'" or last in ("^", "_") or digits):
            found[-1].append(item)
        else:
            found.append([item])
    return found
