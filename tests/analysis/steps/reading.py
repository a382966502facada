"""Reads a step's LaTeX back as numbers, so that what is printed is what is tested."""

import re

import numpy as np

_TOKEN = re.compile(r"\\(?:begin|end)\{bmatrix\}|\\text\{[^{}]*\}|\\\\|\\[A-Za-z]+|[0-9]+(?:\.[0-9]+)?|\S")
_FUNCTIONS = {r"\sqrt": np.emath.sqrt, r"\cos": np.cos, r"\sin": np.sin, r"\arccos": np.emath.arccos, r"\ln": np.log}
_ENDS = ("+", "-", "=", ")", "}", "&", r"\\", r"\end{bmatrix}", "")


def equations(latex, known):
    """The values of each equation's sides. In `known`, P_A is a symbol, P_A() a function and dP_A() its slope."""
    latex = re.sub(r"(\\\\|\\;) \\text\{(where|and)\} \\;", r"\\\\", latex.replace(r"\approx", "="))
    latex = re.sub(r"\\left|\\right|\\; \\text\{[^{}]*\}", "", re.sub(r"(?<=[0-9])\\,(?=[0-9])", "", latex))
    latex = re.sub(r"\\frac\{d(P_.*?\(t\))\}\{dt\}", r"\\d \1", latex.replace(r"\,", " ").replace(r"\\ =", "="))
    tokens, found = _TOKEN.findall(latex), []
    _define(tokens, known := dict(known))
    reader = _Reader(tokens, known)
    while reader.next:
        found.append(reader.parted("=", reader.sum))
        assert reader.skip(r"\\") or not reader.next, latex
    return found


def _define(tokens, known):
    """Adds the letters that a row defines, such as D = ..., though they are used before it."""
    starts = [index + 1 for index, token in enumerate(tokens) if token == r"\\"]
    for start in starts:
        if tokens[start] not in ("r", "D", "W", "A", "R"):
            continue
        equals = tokens.index("=", start)
        name, _, argument = "".join(map(_plain, tokens[start:equals])).replace("{", "").replace("}", "").partition("(")
        if name + ("()" if argument else "") not in known:
            value = _Reader(tokens[equals + 1 :], known).sum()
            known |= {f"{name}()": lambda _, value=value: value} if argument else {name: value}


def equations_held(latex, known):
    """How many there are. The sides of each must agree to the six digits that are printed."""
    found = equations(latex, known)
    for first, *others in found:
        for other in others:
            np.testing.assert_allclose(other, first, rtol=2e-5, atol=1e-6, err_msg=latex)
    return len(found)


class _Reader:
    def __init__(self, tokens, known):
        self.tokens, self.known = tokens[::-1], {"e": np.e, "infty": np.inf, "pi": np.pi} | known

    @property
    def next(self):
        return self.tokens[-1] if self.tokens else ""

    def skip(self, token):
        return self.next == token and self.tokens.pop()

    def parted(self, mark, read):
        values = [read()]
        while self.skip(mark):
            values.append(read())
        return values

    def sum(self):
        total = 0 if self.next == "-" else self.product()
        while self.next in ("+", "-"):
            total = total + (1 if self.tokens.pop() == "+" else -1) * self.product()
        return total

    def product(self):
        value = self.power()
        while self.next not in _ENDS:
            self.skip(r"\cdot") or self.skip(r"\times")
            value = value / self.power() if self.skip("/") else np.dot(value, self.power())
        return value

    def power(self):
        base = self.atom()
        if not self.skip("^"):
            return base
        return np.linalg.matrix_power(base, int(self.atom())) if np.ndim(base) else base ** self.atom()

    def atom(self):
        token = self.tokens.pop()
        if token in "({":
            value = self.sum()
            assert self.tokens.pop() in ")}"
            return value
        if token == r"\begin{bmatrix}":
            rows = self.parted(r"\\", lambda: self.parted("&", self.sum))
            assert self.skip(r"\end{bmatrix}")
            return np.array(rows)
        if token == r"\frac":
            return self.atom() / self.atom()
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self.atom())
        return float(token) if token[0].isdigit() else self.named(token)

    def named(self, token):
        name = "d" + self.tokens.pop() if token == r"\d" else _plain(token)
        if self.tokens[:-4:-1] in (["^", "{", "*"], ["^", "{", "D"]):
            name += self.until("}")[2:]
        if self.skip("["):
            name += f"[{self.until(']')}]"
        if self.skip("_"):
            name += "_" + self.until("}")[1:]
        return (
            self.known[f"{name}()"](self.atom()) if self.next == "(" and f"{name}()" in self.known else self.known[name]
        )

    def until(self, end):
        return "".join(map(_plain, iter(self.tokens.pop, end)))


def _plain(token):
    return re.sub(r"\\text\{(.*)\}|\\", r"\1", token)
