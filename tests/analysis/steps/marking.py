"""Reads the LaTeX of a working back, as a marker would, and evaluates every side of every equation."""

import math
import re

import pytest
from scipy.integrate import quad

from relgui.core.latex import name_latex, text_latex

_LABEL = r"_\{(?:\\text\{[^{}]*\}|\w+)\}"
_TOKEN = re.compile(
    r"\\frac\{\\mathrm\{d\}\}\{\\mathrm\{d\}t\}|\\mathrm\{d\}|\\int_0\^(?:t|\\infty)|\\sum_\{k=|\\operatorname\{erfc\}"
    rf"|[0-9](?:[0-9.]|\\,(?=[0-9]))*|\\,|(?:\\text\{{[^{{}}]*\}}|\\[A-Za-z]+|[A-Za-z])(?:{_LABEL})?|\S"
)
_FUNCTIONS = {r"\Gamma": math.gamma, r"\ln": math.log, r"\operatorname{erfc}": math.erfc, r"\max": max}
_BARE = re.compile(rf"([RQCSAUPDGfgh]{_LABEL}|\\text\{{MTTF\}})(?:\(([^()]*)\))?")
_FOR_EVER = 50
"""Every life in these tests is over by then."""
_ENDS = {"+", "-", ")", "}", ",", r"\mathrm{d}", ""}


class NotGivenError(Exception):
    """A symbol has no formula, and no value at that time."""


def equations_of(latex):
    """Each equation as the list of its sides."""
    chains = []
    for row in re.split(r" \\\\ | \\qquad ", re.sub(r"\\left|\\right| \\; \\text\{[^{}]*\}", "", latex)):
        row = row[1:-1] if row.startswith("{") else row
        if row.startswith("= "):
            chains[-1] += row[2:].split(" = ")
        elif row:
            chains.append(row.split(" = "))
    return chains


class Marker:
    def __init__(self, steps, parameters):
        self.parameters = {name_latex(name): value for name, value in parameters.items()}
        self.parameters |= {text_latex(name): value for name, value in parameters.items()}
        self.chains = [chain for step in steps if "aligned" not in step.latex for chain in equations_of(step.latex)]
        self.meanings = {}
        for chain in self.chains:
            bare = [found for side in chain if (found := _BARE.fullmatch(side))]
            for found in bare:
                if found[0] != chain[-1]:
                    self.meanings.setdefault((found[1], found[2]), []).append(chain[-1])

    def check(self, times):
        """Returns how many sides were held against another, and how many could not be."""
        compared = skipped = 0
        for chain in self.chains:
            for time in times:
                values = []
                for side in chain:
                    try:
                        values.append(self.value(side, t=time, u=time / 3))
                    except NotGivenError:
                        skipped += 1
                assert values == pytest.approx(values[:1] * len(values), rel=1e-4, abs=2e-5), (chain, time)
                compared += max(len(values) - 1, 0)
        return compared, skipped

    def value(self, latex, **variables):
        return _Reader(latex, self).whole()(variables | self.parameters)

    def call(self, symbol, arguments):
        """By the shortest formula that is given for it, or else by its value at that time."""
        general = {(): None, (math.inf,): r"\infty"}.get(arguments, "t" if len(arguments) == 1 else "u, t")
        if formulas := self.meanings.get((symbol, general)):
            formula = min(formulas, key=lambda each: (each.count(r"\int"), len(_BARE.findall(each))))
            try:
                return self.value(formula, **dict(zip("tu", reversed(arguments), strict=False)))
            except NotGivenError:
                pass
        for (name, moment), values in self.meanings.items():
            if name == symbol and moment and moment[0].isdigit() and (self.value(moment),) == arguments:
                return self.value(values[0])
        raise NotGivenError(symbol)


class _Reader:
    """Each method returns a function of the variables."""

    def __init__(self, latex, marker):
        self.tokens, self.marker = [*(each for each in _TOKEN.findall(latex) if each != r"\,"), ""], marker

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens[0] in wanted else None

    def whole(self):
        result = self.sum()
        assert self.tokens == [""], self.tokens
        return result

    def sum(self):
        terms = [(self.take("-"), self.product())]
        while sign := self.take("+", "-"):
            terms.append((sign, self.product()))
        return lambda at: sum(-term(at) if sign == "-" else term(at) for sign, term in terms)

    def product(self):
        factors = []
        while self.tokens[0] not in _ENDS:
            factors.append((self.take(r"\cdot", r"\times", "/"), self.power()))
        assert factors, self.tokens
        return lambda at: math.prod(1 / factor(at) if sign == "/" else factor(at) for sign, factor in factors)

    def power(self):
        base = self.atom()
        if not self.take("^"):
            return base
        exponent = self.atom()
        return lambda at: base(at) ** exponent(at)

    def arguments(self):
        found = [self.sum()]
        while self.take(","):
            found.append(self.sum())
        assert self.take(")", "}"), self.tokens
        return found

    def atom(self):
        token = self.tokens.pop(0)
        if token in "({":
            return self.arguments()[0]
        if token[0].isdigit():
            return lambda at: float(token.replace(r"\,", ""))
        if token in (r"\frac", r"\binom"):
            top, bottom = self.atom(), self.atom()
            return lambda at: top(at) / bottom(at) if token == r"\frac" else math.comb(int(top(at)), int(bottom(at)))
        if token == r"\sqrt":
            inside = self.atom()
            return lambda at: math.sqrt(inside(at))
        if token.startswith(r"\frac"):
            inside = self.product()
            return lambda at: (inside(at | {"t": at["t"] + 1e-5}) - inside(at | {"t": at["t"] - 1e-5})) / 2e-5
        if token.startswith(r"\int"):
            inside, _, variable = self.product(), self.take(r"\mathrm{d}"), self.tokens.pop(0)
            return lambda at: quad(
                lambda x: inside(at | {variable: x}), 0, at["t"] if token.endswith("^t") else _FOR_EVER, epsrel=1e-6
            )[0]
        if token.startswith(r"\sum"):
            (low,), _, high, inside = self.arguments(), self.take("^"), self.atom(), self.product()
            return lambda at: sum(inside(at | {"k": k}) for k in range(int(low(at)), int(high(at)) + 1))
        if token in _FUNCTIONS or _BARE.fullmatch(token):
            is_constant = (token, None) in self.marker.meanings
            given = self.arguments() if not is_constant and self.take("(") else []
            if token in _FUNCTIONS:
                return lambda at: _FUNCTIONS[token](*(each(at) for each in given))
            return lambda at: self.marker.call(token, tuple(each(at) for each in given))
        constants = {"e": math.e, r"\pi": math.pi, r"\infty": math.inf}
        return lambda at: constants[token] if token in constants else at[token]
