"""A formula of any length, cut into pieces that are quick to set and broken into lines."""

import math
import re
import time
from collections.abc import Container, Iterator

from relgui.core.latex import TEXT
from relgui.render.formulas.boxes import (
    AXIS,
    SIZE,
    Box,
    fraction,
    grid,
    lifted,
    outline,
    side_by_side,
    stacked,
    stretched,
    svg_of,
)

MOST_CHARACTERS = 30_000
_MOST_EFFORT = 400
"""Tokens, each counted double for every group that it lies in: ziamath's work grows like that."""
_TOKEN = re.compile(
    rf"{TEXT.pattern}|\\(?:begin|end)\{{[a-z*]+\}}|\\(?:left|right)(?![a-z])\s*(?:\\[a-z]+|\\?.)|\\[A-Za-z]+|\\?.",
    re.DOTALL,
)
_RELATIONS = ("=", "<", ">", r"\approx", r"\ne", r"\neq", r"\le", r"\ge", r"\to", r"\Rightarrow")
_OPERATORS = ("+", "-", r"\cdot", r"\times", r"\vee", r"\lor")
_GAPS = {r"\quad": SIZE, r"\qquad": 2 * SIZE, r"\,": SIZE / 6, r"\;": SIZE / 3.6}
_INDENT = Box("", 1.5 * SIZE)


class OutOfTimeError(Exception):
    """The pieces set so far are kept, so the next attempt gets further."""


def lay_out(latex: str, width: float, seconds: float = math.inf) -> Box:
    """Lines no wider than `width`, except where one piece is. Raises OutOfTimeError after about so many seconds."""
    if len(latex) > MOST_CHARACTERS:
        latex = r"\text{This formula is too long to show.}"
    return _Layout(seconds).paragraph(_items(latex), width)


def _nesting(token: str) -> int:
    if token == "{" or re.match(r"\\begin\{|\\left(?![a-z])", token):
        return 1
    return -1 if token == "}" or re.match(r"\\end\{|\\right(?![a-z])", token) else 0


def _tokens(latex: str) -> list[str]:
    return [found[0] for found in _TOKEN.finditer(latex)]


def _items(latex: str) -> list[str]:
    """The outermost tokens, where a whole group, bracket or environment is one."""
    items: list[str] = []
    depth = 0
    for token in _tokens(latex):
        if depth > 0:
            items[-1] += token
        elif not token.isspace():
            items.append(token)
        depth = max(depth + _nesting(token), 0)
    return items


def _inside(item: str) -> list[str]:
    return _items("".join(_tokens(item)[1:-1])) if _nesting(_tokens(item)[0]) > 0 else [item]


def _split(items: list[str], separators: Container[str]) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for item in items:
        if item in separators:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def _joined(items: list[str]) -> str:
    return "".join(f"{item} " if re.fullmatch(r"\\[A-Za-z]+", item) else item for item in items)


def _is_quick(latex: str) -> bool:
    depth = effort = 0
    for token in _tokens(latex):
        depth += _nesting(token)
        effort += 0 if token.isspace() else 2 ** max(depth, 0)
    return effort <= _MOST_EFFORT and not re.search(r"\\begin\{(aligned|[bp]matrix)\}", latex)


def _factors(items: list[str]) -> list[list[str]]:
    """Each symbol, number, bracket or command, with its arguments and scripts."""
    factors: list[list[str]] = []
    for item in items:
        last = factors[-1][-1] if factors else ""
        digits = last and re.fullmatch("[0-9.]{2}", last + item)
        if factors and (item[0] in "{^_'" or last in ("^", "_") or digits):
            factors[-1].append(item)
        else:
            factors.append([item])
    return factors


class _Layout:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds

    def set(self, latex: str) -> Box:
        """Only pieces that were not set before count against the time."""
        if self.seconds < 0:
            raise OutOfTimeError
        start, misses = time.perf_counter(), outline.cache_info().misses
        box = outline(latex)
        if outline.cache_info().misses > misses:
            self.seconds -= time.perf_counter() - start
        return box

    def paragraph(self, items: list[str], width: float) -> Box:
        lines: list[list[Box]] = []
        for row in _split(items, ("\\\\",)):
            lines.append([])
            used = 0.0
            for box in self.words(row, width - 2 * _INDENT.width):
                if used + box.width > width and used > _INDENT.width:
                    lines.append([_INDENT])
                    used = _INDENT.width
                lines[-1].append(box)
                used += box.width
        return stacked([side_by_side(line) for line in lines], 0.45 * SIZE)

    def words(self, items: list[str], width: float) -> Iterator[Box]:
        """What a line may break between: each term, with the sign before it."""
        sign: list[Box] = []
        term: list[str] = []
        for item in [*items, ""]:
            binary = item in _OPERATORS and term and term[-1] not in "(^_[,"
            in_number = item == r"\," and term and term[-1].isdigit()
            if in_number or not (binary or item in _RELATIONS or item in _GAPS or not item):
                term.append(item)
                continue
            first, *rest = self.term(term, width) or [Box("", 0)]
            yield side_by_side([*sign, first])
            yield from rest
            gap = Box("", _GAPS.get(item, SIZE * (0.22 if binary else 0.28)))
            sign, term = [gap] if item in _GAPS or not item else [gap, self.set(f"{{{item}}}"), gap], []

    def term(self, items: list[str], width: float) -> list[Box]:
        if not items:
            return []
        latex = _joined(items)
        if _is_quick(latex) and (box := self.set(latex)).width <= width:
            return [box]
        boxes = [box for factor in _factors(items) for box in self.factor(factor, width)]
        return [side_by_side(boxes)] if sum(box.width for box in boxes) <= width else boxes

    def factor(self, items: list[str], width: float) -> list[Box]:
        head, latex = items[0], _joined(items)
        if _is_quick(latex) and self.set(latex).width <= width:
            return [self.set(latex)]
        if head in (r"\frac", r"\dfrac") and len(items) == 3:
            return [fraction(*(self.paragraph(_inside(half), width) for half in items[1:]))]
        if re.match(r"\\begin\{(aligned|[bp]matrix)\}", head):
            rows = [_split(row, "&") for row in _split(_inside(head), ("\\\\",)) if row] or [[[]]]
            matrix = "matrix" in _tokens(head)[0]
            cells = [[self.paragraph(cell, math.inf if matrix else 0.8 * width) for cell in row] for row in rows]
            return [grid(cells, matrix=matrix), *self.term(["{}", *items[1:]] if items[1:] else [], width)]
        if head.startswith(r"\left") and _nesting(head) > 0:
            opening, *_, closing = (re.sub(r"\\left|\\right|\.", "", token) for token in _tokens(head))
            return self.bracketed(opening, _inside(head), [closing, *items[1:]], width)
        if head == r"\sqrt" and len(items) > 1:
            return self.bracketed(r"\surd(", _inside(items[1]), [")", *items[2:]], width)
        if items[:2] == ["e", "^"] and len(items) == 3:
            return self.bracketed(r"\exp(", _inside(items[2]), [")"], width)
        # A long script cannot be set at once, so it is written out on the line.
        if _is_quick(latex) or len(items) == 1:
            return [self.set(latex)] if _is_quick(latex) or head[0] != "{" else list(self.words(_inside(head), width))
        return [box for item in items for box in self.spelt_out(item, width)]

    def spelt_out(self, item: str, width: float) -> list[Box]:
        if item in ("^", "_"):
            return [self.set(r"\text{\textasciicircum{}}" if item == "^" else r"\text{\_}")]
        return self.bracketed("(", _inside(item), [")"], width) if item[0] == "{" else self.term([item], width)

    def bracketed(self, opening: str, inside: list[str], closing: list[str], width: float) -> list[Box]:
        boxes = list(self.words(inside, width))
        reach = max(max(box.ascent - AXIS, box.descent + AXIS) for box in boxes)
        before, after = (self.set(sign or "{}") for sign in (opening, closing[0]))
        if opening in ("(", "["):
            before, after = stretched(before, reach), stretched(after, reach)
        scripts = self.term(["{}", *closing[1:]], width) if closing[1:] else []
        raised = [lifted(box, after.ascent - SIZE * 0.7) if closing[1] == "^" else box for box in scripts]
        boxes[0] = side_by_side([before, boxes[0]])
        boxes[-1] = side_by_side([boxes[-1], after, *raised])
        return boxes


def formula_svg(latex: str, size: float = 16, width: float = 640, colour: str = "#000000") -> str:
    """The formula as SVG. `size` and `width`, at which lines break, are in pixels."""
    return svg_of(lay_out(latex, width * SIZE / size), size / SIZE, colour)
