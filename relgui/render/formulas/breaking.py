"""Breaks a formula into lines between its terms. The lines are LaTeX again, for the window and for documents alike."""

import re
from collections.abc import Callable
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from relgui.render.formulas import syntax
from relgui.render.formulas.boxes import SIZE, Box
from relgui.render.formulas.syntax import FRACTIONS, GAPS, NEW_ROW, PRODUCTS, RELATIONS, items_of, joined

_CLAUSE, _SIDE, _TERM = range(3)
_NEEDS_WHAT_FOLLOWS = re.compile(r"\\(?:int|sum|prod|lim|ln|exp|sin|cos|arccos|max|operatorname|,)|[-d/0-9]")


class _Word(NamedTuple):
    """What stays on one line. A break before a word of low `rank` reads best; `lead` then starts the line."""

    latex: str
    rank: int
    lead: str = ""


class Breaker:
    """`box_of` sets a piece on one line. Work that it interrupts by an exception is kept for the next attempt."""

    def __init__(self, box_of: Callable[[str], Box]) -> None:
        self._box_of = box_of
        self._items, self._words = cache(items_of), cache(self._words_of)

    def lines(self, latex: str, width: float) -> list[str]:
        """Lines no wider than `width`, except where one piece is. Sides that follow line up at the equals sign."""
        lines, indent = list[str](), r"\quad"
        for row in filter(None, syntax.split(self._items(latex), [NEW_ROW])):
            if row[0] not in RELATIONS:
                left = joined(list(takewhile(lambda item: item not in RELATIONS, row)))
                is_short = left != joined(row) and self._width(left) < min(width / 4, 6 * SIZE)
                indent = rf"\phantom{{{left}}}" if is_short else r"\quad"
            words = self._words(joined(row), width - self._width(indent) - 2 * SIZE, _TERM)
            lines += self._filled(words, width, indent if row[0] in RELATIONS else "", indent)
        return lines

    def _width(self, latex: str) -> float:
        return self._box_of(latex).width

    def _filled(self, words: list[_Word], width: float, start: str, indent: str) -> list[str]:
        widths = [self._width(f"{{}} {word.latex}") for word in words]
        lines, used = [[start]], self._width(start)
        for index, word in enumerate(words):
            end = next((after for after in range(index + 1, len(words)) if words[after].rank <= word.rank), None)
            # A side or a term starts a line if it then fits whole, or if this line is well begun.
            whole = sum(widths[index:end])
            fits_alone = word.rank != _SIDE and whole < width - self._width(indent) - SIZE
            wanted = whole if fits_alone or used > width / 3 else widths[index]
            if index and used + wanted > width and used > self._width(indent) + SIZE:
                deeper = "" if word.rank <= _SIDE or not indent else r"\qquad" if word.rank > _TERM else r"\quad"
                lines.append([indent if word.rank > _CLAUSE else "", deeper, word.lead])
                used = self._width(" ".join(lines[-1]))
            lines[-1].append(word.latex)
            used += widths[index]
        return [" ".join(filter(None, line)) for line in lines]

    def _words_of(self, latex: str, width: float, rank: int) -> list[_Word]:
        words = []
        for sign, term in syntax.terms(self._items(latex)):
            first, *rest = self._term(term, width - SIZE, rank + 1)
            before = rank if rank > _TERM else _CLAUSE if sign in GAPS else _SIDE if sign in RELATIONS else _TERM
            words += [_Word(f"{sign} {first.latex}".strip(), before), *rest]
        return words or [_Word("", rank)]

    def _term(self, items: list[str], width: float, rank: int) -> list[_Word]:
        """A term that is too wide breaks inside its brackets, or between whole factors with a dot."""
        if self._width(joined(items)) <= width:
            return [_Word(joined(items), rank)]
        words, last = [_Word("", rank)], [""]
        for factor in syntax.factors(items):
            latex, used = joined(factor), self._width(words[-1].latex)
            if _may_part(last, factor) and (used > width / 2 or syntax.brackets_of(last[0])):
                words.append(_Word("", rank, "" if factor[0] in PRODUCTS else r"\cdot"))
                used = 0
            room = max(width - used, width / 2)
            first, *rest = [_Word(latex, rank)] if self._width(latex) <= room else self._opened(factor, room, rank + 1)
            words[-1:] = [words[-1]._replace(latex=words[-1].latex + first.latex), *rest]
            last = factor
        return words

    def _opened(self, factor: list[str], width: float, rank: int) -> list[_Word]:
        """The words of a factor that is too wide. A matrix or a table stays whole."""
        head, *rest = factor
        if head in FRACTIONS and len(rest) == 2:
            # Lines of fractions above and below a bar would run into each other.
            if any(r"\frac" in half and self._width(syntax.inside(half)) > width for half in rest):
                above = self._bracketed("", ("[", "]"), rest[0], "", width, rank)
                first, *below = self._bracketed("", ("[", "]"), rest[1], "^{-1}", width, rank)
                return [*above, _Word(rf"\cdot {first.latex}", rank - 1), *below]
            top, bottom = (self._gathered(syntax.inside(half), width) for half in rest)
            return [_Word(rf"\frac{{{top}}}{{{bottom}}}", rank)]
        if signs := syntax.brackets_of(head):
            return self._bracketed("", signs, head, joined(rest), width, rank)
        if head == r"\sqrt" and len(rest) == 1:
            return self._bracketed("", ("(", ")"), rest[0], "^{1/2}", width, rank)
        if factor[:2] == ["e", "^"] and len(factor) == 3:
            return self._bracketed(r"\exp", ("(", ")"), factor[2], "", width, rank)
        return [_Word(joined(factor), rank)]

    def _gathered(self, latex: str, width: float) -> str:
        lines = self._filled(self._words(latex, width - SIZE, _TERM + 1), width, "", "")
        return latex if len(lines) == 1 else r"\begin{gathered}" + r" \\ {} ".join(lines) + r"\end{gathered}"

    def _bracketed(
        self, name: str, signs: tuple[str, str], item: str, scripts: str, width: float, rank: int
    ) -> list[_Word]:
        """Brackets of a fixed size, since a pair that stretches cannot span lines."""
        size = r"\bigg" if r"\frac" in item or r"\binom" in item else r"\Big"
        words = list(self._words(syntax.inside(item), max(width - SIZE, 8 * SIZE), rank))
        words[0] = words[0]._replace(latex=f"{name}{size}l{signs[0]} {words[0].latex}")
        words[-1] = words[-1]._replace(latex=f"{words[-1].latex} {size}r{signs[1]}{scripts}")
        return words


def _may_part(before: list[str], after: list[str]) -> bool:
    """Whether a dot between the two is sure to mean the same: not in R(t), ∫ x dx, 2x or 3 × 10⁻⁴."""
    if not before[0] or before[0] in PRODUCTS or after[0] in (r"\,", r"\times", "/", ",", "!"):
        return False
    if after[0] in PRODUCTS or syntax.brackets_of(before[0]) or before[:2] == ["e", "^"]:
        return True
    return not (syntax.brackets_of(after[0]) or _NEEDS_WHAT_FOLLOWS.match(before[0]))
