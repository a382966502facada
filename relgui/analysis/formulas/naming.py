"""Letters for the parts of a formula that are defined after it: "where D = …"."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, count

import sympy

from relgui.analysis.formulas.tidying import size_of
from relgui.core.notation.order import starts_negative
from relgui.core.notation.text import look_of
from relgui.core.symbols import Expr, subscripted

_LEAST_NAMED_SIZE = 8


class Names:
    """No letter looks like a parameter or like another. Each of the `definitions` uses only earlier ones."""

    def __init__(self, parameters: Iterable[str]) -> None:
        self._taken = {"t", *map(look_of, parameters)}
        self.definitions: dict[Expr, Expr] = {}

    @cached_property
    def index(self) -> Expr:
        """The index of sums."""
        return self.fresh("ijm", whole=True)

    def fresh(self, letters: Sequence[str], *, whole: bool = False) -> Expr:
        """The first of these letters that is free, or else the first with a number."""
        names = chain(letters, (f"{letters[0]}{number}" for number in count(1)))
        name = next(name for name in names if look_of(name) not in self._taken)
        self._taken.add(look_of(name))
        return sympy.Symbol(name, integer=True) if whole else sympy.Symbol(name, positive=True)

    def define(self, letters: Sequence[str], meaning: Expr) -> Expr:
        symbol = self.fresh(letters, whole=meaning.is_Integer)
        self.definitions[symbol] = meaning
        return symbol

    def of_part(self, letter: str, label: str, meaning: Expr) -> Expr:
        """A letter with a part's name under it. Like parts share that of the first."""
        if meaning.is_Rational:
            return meaning
        if (known := next((name for name, each in self.definitions.items() if each == meaning), None)) is not None:
            return known
        symbols = (subscripted(letter, label + "'" * primes) for primes in count())
        symbol = next(symbol for symbol in symbols if look_of(symbol.name) not in self._taken)
        self._taken.add(look_of(symbol.name))
        self.definitions[symbol] = meaning
        return symbol

    def resolved(self, expression: Expr, changes: dict[Expr, Expr] | None = None) -> Expr:
        """With every definition put in, after any `changes` to it."""
        for symbol, meaning in reversed(self.definitions.items()):
            expression = expression.xreplace({symbol: meaning.xreplace(changes or {})})
        return expression

    def plain(self, expression: Expr) -> Expr:
        """With the definitions put in that are too short to deserve a name."""
        short = {name: each for name, each in self.definitions.items() if each.func is sympy.exp or each.is_Symbol}
        return expression.xreplace(short)

    def used_in(self, expressions: Iterable[Expr]) -> list[Expr]:
        used = set().union(*(expression.free_symbols for expression in expressions))
        for symbol, meaning in reversed(self.definitions.items()):
            used |= meaning.free_symbols if symbol in used else set()
        return [symbol for symbol in self.definitions if symbol in used]

    def shortened(self, expressions: Sequence[Expr]) -> list[Expr]:
        """With a letter for each root and each long denominator that comes more than once in them."""
        for letter, base_of in (("r", radicand_of), ("D", _denominator)):
            parts = [part for expression in expressions for part in sympy.preorder_traversal(expression)]
            uses = Counter(base for part in parts if (base := base_of(part)) is not None)
            bases = [base for base, times in uses.items() if times > 1]
            if len(bases) > 1:  # They are numbered from the first on.
                self._taken.add(letter)
            names: dict[Expr, Expr] = {}
            for base in bases:
                if base_of is radicand_of:
                    root = self.define(letter, sympy.sqrt(base))
                    names |= {part: root**part.exp.p for part in parts if radicand_of(part) == base}
                else:
                    sign = -1 if starts_negative(base) else 1
                    names[base] = sign * self.define(letter, sign * base)
            expressions = [expression.xreplace(names) for expression in expressions]
        return list(expressions)


def radicand_of(part: Expr) -> Expr | None:
    return part.base if part.is_Pow and part.exp.is_Rational and part.exp.q == 2 and part.base.is_Add else None


def _denominator(part: Expr) -> Expr | None:
    divides = part.is_Pow and part.exp.is_Integer and part.exp < 0 and part.base.is_Add
    return part.base if divides and size_of(part.base) >= _LEAST_NAMED_SIZE else None
