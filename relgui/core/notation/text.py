"""An expression in plain text. The other notations change only how each piece is spelt."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

import sympy

from relgui.core.display import SUBSCRIPTS, number_text
from relgui.core.latex import name_parts
from relgui.core.notation.order import REACHING, is_divisor, signed_factors, term_order, without_leading_minus
from relgui.core.symbols import Expr, HeldPower, NoClosedFormError, T

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
FUNCTIONS = {
    "log": "ln", "gamma": "Γ", "sin": "sin", "cos": "cos", "sinh": "sinh", "cosh": "cosh", "acos": "arccos",
    "erfc": "erfc", "max": "max",
}  # fmt: skip
_SHORT_DECIMALS = (2, 4, 5, 10, 20, 25, 50, 100)
RELATIONS = {
    "==": ("=", "="), "!=": ("≠", r"\ne"), ">=": ("≥", r"\ge"), "<=": ("≤", r"\le"), ">": (">", ">"), "<": ("<", "<"),
}  # fmt: skip


def look_of(name: str) -> str:
    """What is the same for names that a reader cannot tell apart: lam1, lambda_1 and λ₁."""
    return "".join(name_parts(unicodedata.normalize("NFKC", name)))


def _as_decimal(number: Expr) -> str | None:
    """0.00123 reads better than 123/100000; 5/6 and 27/20 stay fractions. Either way it is exact."""
    if number.is_Float:
        return number_text(float(number), 15)
    places = max(sympy.multiplicity(2, number.q), sympy.multiplicity(5, number.q))
    if number.q < 100 or number.q % 5 or 10**places % number.q:
        return None
    decimal = Decimal(f"{number.p * 10**places // number.q}e-{places}")
    return f"{decimal:f}" if decimal.adjusted() > -5 else f"{decimal:e}"


class TextNotation:
    """Walks the expression. Subclasses change only how each piece is spelt."""

    minus, infinity, pi = "−", "∞", "π"
    scaled: Expr = None
    """The number in the base of the power that is being written."""

    def __init__(self, names: set[str], rounded: Mapping[Expr, str] | None = None) -> None:
        self.looks, self.rounded = Counter(map(look_of, names)), rounded or {}
        self.starts = {look[:length] for look in self.looks for length in range(2, len(look) + 1)}
        self.as_typed = {name for name in names if self.looks[look_of(name)] > 1 and name_parts(name) != (name, "")}

    def write(self, expression: Expr) -> str:
        if expression.is_Add:
            return self.sum(expression)
        if expression.is_Relational:
            return f"{self.write(expression.lhs)} {self.relation(expression.rel_op)} {self.write(expression.rhs)}"
        if expression is sympy.oo:
            return self.infinity
        if expression is sympy.pi:
            return self.pi
        if expression.is_Symbol:
            return self.name(expression.name)
        if expression is sympy.E or expression.func is sympy.exp:
            exponent = expression.as_base_exp()[1]
            return self.exp_call(exponent) if "e" in self.looks else self.exponential(exponent)
        if expression.is_Rational or expression.is_Float or expression.is_Mul or is_divisor(expression):
            return self.product(*without_leading_minus(*signed_factors(expression)))
        if expression.is_Pow:
            base, exponent = expression.args
            return self.root(self.write(base)) if exponent == sympy.S.Half else self.power(base, exponent)
        if expression.func is HeldPower:
            return self.held_power(*expression.args)
        if isinstance(expression, REACHING):
            return self.reaching(expression)
        if isinstance(expression, sympy.binomial):
            return self.binomial(*map(self.write, expression.args))
        if isinstance(expression, sympy.factorial):
            return self.factorial(expression.args[0])
        if (function := expression.func.__name__.lower()) in FUNCTIONS:
            return self.call(function, ", ".join(map(self.write, expression.args)))
        raise NoClosedFormError("There is no closed form in elementary functions.")

    def reaching(self, expression: Expr) -> str:
        if isinstance(expression, sympy.Limit):
            body, variable, end, _ = expression.args
            return self.limit(self.operand(body), self.write(variable), self.write(end))
        text = self.operand(expression.function)
        sign = self.summation if isinstance(expression, sympy.Sum) else self.integral
        for limits in expression.limits:
            if len(limits) != 3:
                raise NoClosedFormError("A sum or an integral needs both its limits.")
            text = sign(text, *map(self.write, limits))
        return text

    def summation(self, body: str, index: str, low: str, high: str) -> str:
        return f"Σ[{index} = {low} … {high}] {body}"

    def integral(self, body: str, variable: str, low: str, high: str) -> str:
        return f"∫[{low} … {high}] {body} d{variable}"

    def limit(self, body: str, variable: str, end: str) -> str:
        return f"lim[{variable} → {end}] {body}"

    def binomial(self, total: str, chosen: str) -> str:
        return f"C({total}, {chosen})"

    def factorial(self, count: Expr) -> str:
        return f"{self.tight(count)}!"

    def exp_call(self, exponent: Expr) -> str:
        """Where a parameter is named e."""
        return f"exp({self.write(exponent)})"

    def held_power(self, base: Expr, exponent: Expr) -> str:
        """As a Weibull law is typed: (t/1000)^2.5."""
        outer, self.scaled = self.scaled, base.as_coeff_Mul()[0]
        text = self.power(
            base, sympy.Float(exponent) if exponent.is_Rational and exponent.q in _SHORT_DECIMALS else exponent
        )
        self.scaled = outer
        return text

    def sum(self, expression: Expr) -> str:
        terms = [signed_factors(term) for term in sorted(expression.args, key=term_order)]
        first = next((index for index, (number, _) in enumerate(terms) if not number.is_negative), 0)
        # A count reads 2n − 1 and n + 1.
        if expression.is_integer and not terms[0][1] and not terms[1][0].is_negative:
            terms, first = [*terms[1:], terms[0]], 0
        pieces = [self.product(*terms.pop(first))]
        pieces += [f"{self.minus if number < 0 else '+'} {self.product(abs(number), rest)}" for number, rest in terms]
        return " ".join(pieces)

    def product(self, number: Expr, factors: list[Expr]) -> str:
        if number.is_negative:
            return self.minus + self.product(-number, factors)
        above = [factor for factor in factors if not is_divisor(factor)]
        below = [1 / factor for factor in factors if is_divisor(factor)]
        decimal = (
            None if factors and number == self.scaled and number.is_Rational and number.p == 1 else _as_decimal(number)
        )
        decimal = self.rounded.get(number, decimal)
        top, bottom = (decimal, "1") if decimal else (str(number.p), str(number.q))
        if not below and bottom == "1":
            return self.factors(top, above)
        # A decay stands beside its coefficient, not on top of it.
        decays = [factor for factor in above if factor.as_base_exp()[1].has(T)]
        if any(factor.has(T) for factor in below):
            decays = []
        decays += [factor for factor in above if isinstance(factor, REACHING)]
        above = [factor for factor in above if factor not in decays]
        fraction = self.fraction(top, above, bottom, below)
        return self.beside(fraction, self.factors("1", decays)) if decays else fraction

    def factors(self, number: str, factors: list[Expr]) -> str:
        pieces = [self.number(number)] if number != "1" or not factors else []
        for place, factor in enumerate(factors, 1):
            followed = isinstance(factor, REACHING) and place < len(factors)
            pieces.append(self.bracket(self.write(factor)) if followed else self.operand(factor))
        return self.times(pieces)

    def operand(self, expression: Expr) -> str:
        return self.bracket(self.write(expression)) if expression.is_Add else self.write(expression)

    def tight(self, expression: Expr) -> str:
        """Bracketed, unless it is a single name or whole number."""
        single = expression.is_Symbol or ((expression.is_Integer or expression.is_Float) and expression >= 0)
        return self.write(expression) if single else self.bracket(self.write(expression))

    def bracket(self, inside: str) -> str:
        return f"({inside})"

    def relation(self, sign: str) -> str:
        return RELATIONS[sign][0]

    def number(self, digits: str) -> str:
        return digits

    def name(self, name: str) -> str:
        letter, subscript = name_parts(name)
        if name in self.as_typed or not subscript:
            return name if name in self.as_typed else letter
        if re.fullmatch("[0-9]+", subscript):
            return letter + subscript.translate(SUBSCRIPTS)
        return f"{letter}_{subscript}" if subscript.isalnum() else f"{letter}[{subscript}]"

    def times(self, pieces: list[str]) -> str:
        """Side by side only where that cannot be misread."""
        text, joinable = pieces[0], r"[0-9.]+|[^\W\d_][₀-₉]*[⁰¹²³⁴-⁹]*|\(.*\)[⁰¹²³⁴-⁹]*"
        for before, piece in pairwise(pieces):
            plain = re.fullmatch(joinable, before) and (re.fullmatch(joinable, piece) or piece.startswith("e^"))
            letters = before[-1].isascii() and before[-1].isalpha() and piece[0].isascii() and piece[0].isalpha()
            # λ times d must not look like a parameter named λd.
            misread = letters or piece[0].isdigit() or look_of(before + piece[0]) in self.starts
            text += piece if plain and not misread else f"·{piece}"
        return text

    def fraction(self, top: str, above: list[Expr], bottom: str, below: list[Expr]) -> str:
        divisor = self.factors(bottom, below)
        return f"{self.factors(top, above)}/{self.bracket(divisor) if len(below) + (bottom != '1') > 1 else divisor}"

    def beside(self, fraction: str, rest: str) -> str:
        return f"({fraction}){rest}" if rest.startswith("e^") else f"({fraction})·{rest}"

    def power(self, base: Expr, exponent: Expr) -> str:
        if exponent.is_Integer and exponent > 0:
            return self.tight(base) + str(exponent).translate(_SUPERSCRIPTS)
        return f"{self.tight(base)}^{self.tight(exponent)}"

    def exponential(self, exponent: Expr) -> str:
        return f"e^({self.write(exponent)})"

    def root(self, inside: str) -> str:
        return f"√{inside}" if inside.isdigit() or inside == self.pi else f"√({inside})"

    def call(self, function: str, argument: str) -> str:
        return f"{FUNCTIONS[function]}({argument})"
