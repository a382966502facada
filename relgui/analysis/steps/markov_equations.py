"""The equations of a small Markov graph, in LaTeX."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

import sympy

from relgui.analysis.formulas.tidying import factored, size_of
from relgui.core.latex import text_latex
from relgui.core.notation import latex_of
from relgui.core.symbols import Expr
from relgui.markov.symbolic import SymbolicChain

ABOUT = r"\approx "
"""A side that is rounded begins with this."""
WHERE = r"\text{where} \; "
_LONGEST_NAME = 9
STEPS_MULTIPLIED = 3
_MOST_SIZE_MULTIPLIED = 70
Terms = Iterable[tuple[Expr, str]]
"""Each coefficient, with what it multiplies."""


def listed(equations: Iterable[Sequence[str]]) -> str:
    """One equation to a row. Each is its sides in order."""
    rows = ([first, *(side if side.startswith(ABOUT) else f"= {side}" for side in rest)] for first, *rest in equations)
    return r" \\ ".join(map(" ".join, rows))


def bracketed_rows(rows: Iterable[Iterable[str]]) -> str:
    return r"\begin{bmatrix}" + r" \\ ".join(" & ".join(row) for row in rows) + r"\end{bmatrix}"


def _as_typed(weight: Expr, finest: int = 10**6) -> Expr:
    """0.8 stays 0.8 in the equations. Their solutions are exact fractions."""
    short = sympy.S(weight).is_Rational and weight != int(weight) and finest % weight.q == 0
    return sympy.Float(weight, 30) if short else weight


class Equations:
    """States go by their names where all are short and differ, and otherwise by their numbers."""

    def __init__(self, chain: SymbolicChain, names: Sequence[str], parameters: Collection[str]) -> None:
        self.chain, self._parameters = chain, parameters
        self.numbered = max(map(len, names)) > _LONGEST_NAME or len(set(names)) < len(names)
        self._subscripts = [str(index) if self.numbered else text_latex(name) for index, name in enumerate(names)]
        letters = "zwvuy" if chain.discrete else "suwvy"
        self.variable = sympy.Symbol(next((letter for letter in letters if letter not in parameters), "ζ"))
        """Of the transform."""
        self._states = range(chain.size)
        self._generator = chain.generator()
        self._matrix = [list(row) for row in self._generator]
        for state in self._states if chain.discrete else ():
            self._matrix[state][state] = chain.weights.get((state, state), 1 + self._generator[state][state])
        for row in (*self._generator, *self._matrix):
            row[:] = map(_as_typed, row)
        self._initial = [_as_typed(chance) for chance in chain.initial]

    def write(self, expression: Expr) -> str:
        return latex_of(sympy.S(expression), self._parameters)

    def of_state(self, letter: str, state: int, argument: str = "") -> str:
        return f"{letter}_{{{self._subscripts[state]}}}" + (f"({argument})" if argument else "")

    def transformed(self, state: int) -> str:
        return self.of_state("P^{*}", state, self.write(self.variable))

    def matrix(self) -> str:
        return bracketed_rows(map(self.write, row) for row in self._matrix)

    def initial(self) -> str:
        return bracketed_rows([map(self.write, self._initial)])

    def over_time(self) -> str:
        def change(state: int) -> str:
            if self.chain.discrete:
                return self.of_state("P", state, "t + 1")
            return rf"\frac{{d{self.of_state('P', state, 't')}}}{{dt}}"

        now = [self.of_state("P", state, "t") for state in self._states]
        return listed((change(state), self._column(state, now)) for state in self._states)

    def first_steps(self) -> list[list[Expr]]:
        """The probabilities after one step, two and three, as far as they fit on a line."""
        rows, matrix = [sympy.Matrix([list(self.chain.initial)])], sympy.Matrix(self.chain.generator())
        while len(rows) <= STEPS_MULTIPLIED:
            row = (rows[-1] + rows[-1] * matrix).applyfunc(lambda each: min(factored(each), each.expand(), key=size_of))
            if len(rows) > 1 and sum(map(size_of, row)) > _MOST_SIZE_MULTIPLIED:
                break
            rows.append(row)
        return [[_as_typed(each, 10**12) for each in row] for row in rows[1:]]

    def weighted(self, values: Sequence[Expr], letter: str, argument: str = "") -> str:
        """Each state's value times its probability, with every 0 and 1 written as by hand."""
        factors = (
            f"({self.write(value)})" if value.is_Add or value.could_extract_minus_sign() else self.write(value)
            for value in map(_as_typed, values)
        )
        return " + ".join(
            rf"{factor} \cdot {self.of_state(letter, state, argument)}" for state, factor in enumerate(factors)
        )

    def transforms(self) -> str:
        names, variable = [self.transformed(state) for state in self._states], self.write(self.variable)

        def left(state: int) -> str:
            start = self._sum([(self._initial[state], variable if self.chain.discrete else "")])
            start = f"({start})" if sympy.S(self._initial[state]).is_Add and not self.chain.discrete else start
            return rf"{variable} \, {names[state]}" + ("" if start == "0" else f" - {start}")

        return listed((left(state), self._column(state, names)) for state in self._states)

    def balance(self) -> str:
        shares = [self.of_state(r"\pi", state) for state in self._states]
        flows = [
            (self._outflow(state, shares), self._sum(self._inflows(state, shares, self._states)))
            for state in self._states
        ]
        return listed([*(sides for sides in flows if sides != ("0", "0")), ("1", " + ".join(shares))])

    def mean_times(self, up: Sequence[int]) -> str:
        times = [self.of_state("T", state) for state in self._states]
        return listed(
            (self._outflow(state, times), self._sum([(self._initial[state], ""), *self._inflows(state, times, up)]))
            for state in up
        )

    def ratios(self, expressions: Sequence[Expr], letter: str) -> tuple[list[str], list[tuple[str, str]]]:
        """Fractions of factored polynomials in the transform's variable, each by falling powers.

        A long divisor that several share goes by this `letter`, and is defined in the equation that comes second.
        """
        halves = [list(zip(*map(sympy.fraction, sympy.Mul.make_args(each)), strict=True)) for each in expressions]
        uses = Counter(factor.as_base_exp()[0] for _, below in halves for factor in below if factor.has(self.variable))
        long = [base for base, times in uses.items() if times > 1 and sympy.degree(base, self.variable) > 1]
        named = {base: f"{letter}({self.write(self.variable)})" for base in long[:1]}
        written = ([self._product(factors, named) for factors in pair] for pair in halves)
        fractions = [top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}" for top, bottom in written]
        return fractions, [(WHERE + name, self._polynomial(base)) for base, name in named.items()]

    def _product(self, factors: Sequence[Expr], named: Mapping[Expr, str]) -> str:
        plain = sympy.Mul(*(factor for factor in factors if not factor.has(self.variable)))
        powers = [factor.as_base_exp() for factor in factors if factor.has(self.variable)]
        powers.sort(key=lambda power: (sympy.degree(power[0], self.variable), sympy.count_ops(power[0])))
        pieces = []
        for base, power in powers:
            alone = base == self.variable or (len(powers), plain, power) == (1, 1, 1)
            written = named.get(base) or (self._polynomial(base) if alone else f"({self._polynomial(base)})")
            pieces.append(written if power == 1 else f"{written}^{{{power}}}")
        return self._sum([(plain, " ".join(pieces))])

    def _polynomial(self, expression: Expr) -> str:
        terms = sympy.Poly(expression, self.variable).terms()
        return self._sum((each, self.write(self.variable**power) if power else "") for (power,), each in terms)

    def _sum(self, terms: Terms) -> str:
        pieces = []
        for coefficient, name in ((sympy.S(each), name) for each, name in terms if each != 0):
            parts = sympy.Add.make_args(coefficient)
            negative = (bool(name) or len(parts) == 1) and all(part.could_extract_minus_sign() for part in parts)
            written = self.write(-coefficient if negative else coefficient)
            factor = written if not name else "" if written == "1" else f"({written})" if len(parts) > 1 else written
            sign = "-" if negative else "" if factor.startswith("-") else "+"
            pieces.append(sign + " " + r" \, ".join(filter(None, (factor, name))))
        return " ".join(pieces).removeprefix("+ ") or "0"

    def _column(self, state: int, names: list[str]) -> str:
        return self._sum((row[state], name) for row, name in zip(self._matrix, names, strict=True))

    def _outflow(self, state: int, names: list[str]) -> str:
        return self._sum([(-self._generator[state][state], names[state])])

    def _inflows(self, state: int, names: list[str], sources: Iterable[int]) -> Terms:
        return [(self._generator[source][state], names[source]) for source in sources if source != state]
