"""A sympy expression written out as a textbook would, in LaTeX, Python and plain text."""

import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from relgui.core.display import SUBSCRIPTS, number_text
from relgui.core.latex import name_latex, name_parts, number_latex, text_latex
from relgui.core.symbols import Expr, HeldPower, NoClosedFormError, T

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FUNCTIONS = {
    "log": "ln", "gamma": "Γ", "sin": "sin", "cos": "cos", "sinh": "sinh", "cosh": "cosh", "acos": "arccos",
    "erfc": "erfc", "max": "max",
}  # fmt: skip
_REACHING = (sympy.Sum, sympy.Integral, sympy.Limit)
"""Their signs apply to all of the product that follows."""
_SHORT_DECIMALS = (2, 4, 5, 10, 20, 25, 50, 100)
_RELATIONS = {
    "==": ("=", "="), "!=": ("≠", r"\ne"), ">=": ("≥", r"\ge"), "<=": ("≤", r"\le"), ">": (">", ">"), "<": ("<", "<"),
}  # fmt: skip


class Written(NamedTuple):
    latex: str
    python: str
    text: str


def written(expression: Expr, among: Iterable[str] = (), rounded: Mapping[Expr, str] | None = None) -> Written:
    """`among` holds the project's other parameter names, so that `lam` and `λ` never look alike.

    `rounded` holds the digits to write in place of some positive numbers, except in Python.
    """
    names = {*among, *(symbol.name for symbol in expression.atoms(sympy.Symbol))}
    notations = _Latex(names, rounded), _Python(names, expression), _Text(names, rounded)
    return Written(*(notation.write(expression) for notation in notations))


def latex_of(expression: Expr, among: Iterable[str] = ()) -> str:
    return written(expression, among).latex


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


def _growth(factor: Expr) -> float:
    """How fast a factor grows with time, with every parameter at 1; enough to put slow decays first."""
    base, exponent = factor.as_base_exp()
    if not exponent.has(T):
        return 0.0
    value = (exponent * sympy.log(base)).xreplace(dict.fromkeys(factor.free_symbols, sympy.S.One)).evalf(6)
    return float(value) if value.is_extended_real and value.is_finite else 0.0


def _term_order(term: Expr) -> tuple[Any, ...]:
    """Slowest decay first, then rising powers: 3R² − 2R³, 1 + λt, λ² + 2λμ + μ²."""
    factors = sympy.Mul.make_args(term.as_coeff_Mul()[1])
    powers = [factor.as_base_exp() for factor in factors]
    degrees = sorted((_natural(base.name), -power) for base, power in powers if base.is_Symbol and power.is_Rational)
    timed = term.has(T)
    time_degree = sum(power for base, power in powers if base == T and power.is_Rational)
    degree = -sum(power for _, power in degrees)
    return (-sum(map(_growth, factors)), timed, time_degree, not term.is_Number, degree, degrees, term.sort_key())


def _natural(name: str) -> str:
    return re.sub("[0-9]+", lambda found: found[0].zfill(9), name.removesuffix("]"))


def _factor_order(factor: Expr) -> tuple[Any, ...]:
    base, exponent = factor.as_base_exp()
    if isinstance(factor, _REACHING):
        return (7, factor.sort_key())
    if isinstance(factor, sympy.binomial):
        return (0, factor.sort_key())
    if base.is_Symbol and not exponent.has(T):
        return (3 if base == T else 1, _natural(base.name))
    if base.is_Add and base.has(sympy.exp) and not exponent.is_number:
        return (6, factor.sort_key())
    plain = factor.is_number and not factor.is_Function
    return (5 if exponent.has(T) else 4 if base.has(T) else 0 if plain else 2, factor.sort_key())


def _signed_factors(term: Expr) -> tuple[Expr, list[Expr]]:
    """The number and the other factors in order, with the sign taken out of any such as (−λ − μ) or (p − 1)."""
    number, rest = term.as_coeff_Mul()
    factors = []
    for factor in sympy.Mul.make_args(rest) if rest != 1 else ():
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer and starts_negative(base):
            number, factor = number * (-1) ** power, (-base) ** power
        factors.append(factor)
    return number, sorted(factors, key=_factor_order)


def starts_negative(total: Expr) -> bool:
    """Whether a sum reads better with its signs turned: p − 1 does, but not a count such as n − 1."""
    signs = {_signed_factors(term)[0].is_negative for term in total.args}
    if len(signs) == 1:
        return bool(signs.pop())
    return not total.is_integer and bool(_signed_factors(min(total.args, key=_term_order))[0].is_negative)


def _without_leading_minus(number: Expr, factors: list[Expr]) -> tuple[Expr, list[Expr]]:
    """η(2 − x) for −η(x − 2). The sign of a decay stays where it is."""
    places = enumerate(factors if number.is_negative and T not in factors else ())
    # A divisor is turned last, so that it reads alike in every formula.
    for index, factor in sorted(places, key=lambda place: _is_divisor(place[1])):
        base, power = factor.as_base_exp()
        if base.is_Add and power in (1, -1) and any(term.as_coeff_Mul()[0].is_negative for term in base.args):
            return -number, [*factors[:index], (-base) ** power, *factors[index + 1 :]]
    return number, factors


def _is_divisor(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp.is_negative)


class _Text:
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
        if expression.is_Rational or expression.is_Float or expression.is_Mul or _is_divisor(expression):
            return self.product(*_without_leading_minus(*_signed_factors(expression)))
        if expression.is_Pow:
            base, exponent = expression.args
            return self.root(self.write(base)) if exponent == sympy.S.Half else self.power(base, exponent)
        if expression.func is HeldPower:
            return self.held_power(*expression.args)
        if isinstance(expression, _REACHING):
            return self.reaching(expression)
        if isinstance(expression, sympy.binomial):
            return self.binomial(*map(self.write, expression.args))
        if isinstance(expression, sympy.factorial):
            return self.factorial(expression.args[0])
        if (function := expression.func.__name__.lower()) in _FUNCTIONS:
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
        terms = [_signed_factors(term) for term in sorted(expression.args, key=_term_order)]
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
        above = [factor for factor in factors if not _is_divisor(factor)]
        below = [1 / factor for factor in factors if _is_divisor(factor)]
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
        decays += [factor for factor in above if isinstance(factor, _REACHING)]
        above = [factor for factor in above if factor not in decays]
        fraction = self.fraction(top, above, bottom, below)
        return self.beside(fraction, self.factors("1", decays)) if decays else fraction

    def factors(self, number: str, factors: list[Expr]) -> str:
        pieces = [self.number(number)] if number != "1" or not factors else []
        for place, factor in enumerate(factors, 1):
            followed = isinstance(factor, _REACHING) and place < len(factors)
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
        return _RELATIONS[sign][0]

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
        return f"{_FUNCTIONS[function]}({argument})"


class _Python(_Text):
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


class _Latex(_Text):
    minus, infinity, pi = "-", r"\infty", r"\pi"
    in_exponent = False

    def bracket(self, inside: str) -> str:
        return rf"\left({inside}\right)" if re.search(r"\\frac|\\left|\\sqrt|\\binom|\^", inside) else f"({inside})"

    def relation(self, sign: str) -> str:
        return _RELATIONS[sign][1]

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
        name = {"gamma": r"\Gamma", "erfc": r"\operatorname{erfc}"}.get(function, "\\" + _FUNCTIONS[function])
        return name + self.bracket(argument)
