"""An expression in LaTeX."""

import re
from itertools import pairwise

from relgui.core.latex import name_latex, number_latex, text_latex
from relgui.core.notation.text import FUNCTIONS, RELATIONS, TextNotation
from relgui.core.symbols import Expr


class LatexNotation(TextNotation):
    minus, infinity, pi = "-", r"\infty", r"\pi"
    in_exponent = False

    def bracket(self, inside: str) -> str:
        return rf"\left({inside}\right)" if re.search(r"\\frac|\\left|\\sqrt|\\binom|\^", inside) else f"({inside})"

    def relation(self, sign: str) -> str:
        return RELATIONS[sign][1]

    def number(self, digits: str) -> str:
        return number_latex(digits)

    def name(self, name: str) -> str:
        return text_latex(name) if name in self.as_typed else name_latex(name)

    def times(self, pieces: list[str]) -> str:
        latex = pieces[0]
        for before, piece in pairwise(pieces):
            word = piece.startswith(r"\text") or before.startswith(r"\text")
            latex += (r" \cdot " if piece[0].isdigit() else r" \, " if word else " ") + piece
        return latex

    def fraction(self, top: str, above: list[Expr], bottom: str, below: list[Expr]) -> str:
        if self.in_exponent:
            return super().fraction(top, above, bottom, below)
        halves = [
            self.write(factors[0]) if number == "1" and len(factors) == 1 else self.factors(number, factors)
            for number, factors in ((top, above), (bottom, below))
        ]
        return rf"\frac{{{halves[0]}}}{{{halves[1]}}}"

    def beside(self, fraction: str, rest: str) -> str:
        return f"{fraction} {rest}"

    def summation(self, body: str, index: str, low: str, high: str) -> str:
        return rf"\sum_{{{index} = {low}}}^{{{high}}} {body}"

    def integral(self, body: str, variable: str, low: str, high: str) -> str:
        return rf"\int_{{{low}}}^{{{high}}} {body} \, d{variable}"

    def limit(self, body: str, variable: str, end: str) -> str:
        return rf"\lim_{{{variable} \to {end}}} {body}"

    def binomial(self, total: str, chosen: str) -> str:
        return rf"\binom{{{total}}}{{{chosen}}}"

    def exp_call(self, exponent: Expr) -> str:
        return r"\exp" + self.bracket(self.write(exponent))

    def raised(self, exponent: Expr) -> str:
        outer, self.in_exponent = self.in_exponent, True
        latex = self.write(exponent)
        self.in_exponent = outer
        return f"^{{{latex}}}"

    def power(self, base: Expr, exponent: Expr) -> str:
        return self.tight(base) + self.raised(exponent)

    def exponential(self, exponent: Expr) -> str:
        return "e" if exponent == 1 else "e" + self.raised(exponent)

    def root(self, inside: str) -> str:
        return rf"\sqrt{{{inside}}}"

    def call(self, function: str, argument: str) -> str:
        name = {"gamma": r"\Gamma", "erfc": r"\operatorname{erfc}"}.get(function, "\\" + FUNCTIONS[function])
        return name + self.bracket(argument)
