"""An expression in Python's syntax."""

import keyword
import unicodedata

import sympy

from relgui.core.notation.text import TextNotation
from relgui.core.symbols import Expr


class PythonNotation(TextNotation):
    """For `from math import *`. A name that Python cannot take, or that would hide a function, gains an underscore."""

    minus, infinity, pi = "-", "1e999", "pi"

    def __init__(self, names: set[str], whole: Expr) -> None:
        super().__init__(set())
        reserved = {call.func.__name__.lower() for call in whole.atoms(sympy.Function, sympy.Max)}
        reserved |= {"sum", "range", "comb"} if whole.has(sympy.Sum, sympy.binomial) else set()
        reserved |= {word for word, thing in (("pi", sympy.pi), ("exp", sympy.E)) if whole.has(thing)}
        if any(abs(power.exp) == sympy.S.Half for power in whole.atoms(sympy.Pow) if power.exp.is_Rational):
            reserved.add("sqrt")
        self.spellings: dict[str, str] = {}
        # Python reads names in their NFKC form. Those that it can take as they are choose first.
        for name in sorted(names, key=lambda name: (_identifier(name) != name, name)):
            spelling = _identifier(name)
            while keyword.iskeyword(spelling) or spelling in reserved or (spelling != name and spelling in names):
                spelling += "_"
            reserved.add(spelling)
            self.spellings[name] = spelling

    def name(self, name: str) -> str:
        return self.spellings[name]

    def times(self, pieces: list[str]) -> str:
        return "*".join(pieces)

    def summation(self, body: str, index: str, low: str, high: str) -> str:
        return f"sum({body} for {index} in range({low}, {high} + 1))"

    def integral(self, body: str, variable: str, low: str, high: str) -> str:
        """With scipy's quad."""
        return f"quad(lambda {variable}: {body}, {low}, {high})[0]"

    def limit(self, body: str, variable: str, end: str) -> str:
        """With mpmath's limit."""
        return f"limit(lambda {variable}: {body}, {end})"

    def binomial(self, total: str, chosen: str) -> str:
        return f"comb({total}, {chosen})"

    def factorial(self, count: Expr) -> str:
        return self.call("factorial", self.write(count))

    def beside(self, fraction: str, rest: str) -> str:
        return f"{fraction}*{rest}"

    def power(self, base: Expr, exponent: Expr) -> str:
        return f"{self.tight(base)}**{self.tight(exponent)}"

    def exponential(self, exponent: Expr) -> str:
        return self.call("exp", self.write(exponent))

    def root(self, inside: str) -> str:
        return self.call("sqrt", inside)

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"


def _identifier(name: str) -> str:
    letters = unicodedata.normalize("NFKC", name.removesuffix("]"))
    spelling = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in letters)
    return spelling if spelling.isidentifier() else f"_{spelling}"
