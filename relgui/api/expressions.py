"""Formulas as SymPy expressions. Their Python form is read node by node, and never executed."""

import ast
import operator
from collections.abc import Collection

import sympy

from relgui.core.notation.text import FUNCTIONS
from relgui.core.problems import InputError
from relgui.core.symbols import Expr
from relgui.files.foreign.recursion import Calls, recurse

_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_FUNCTIONS = {name: getattr(sympy, name) for name in ("exp", "sqrt", "factorial", *FUNCTIONS) if name != "max"}
_FUNCTIONS |= {"comb": sympy.binomial, "max": sympy.Max}
_HIGHEST_ROOT = 100
"""For an exponent such as 1.234567, SymPy would seek an exact millionth root."""


def expression_of(python: str, parameters: Collection[str], *, exact: bool = True) -> Expr:
    """What `PythonNotation` has written. Its decimals become fractions if it is `exact`."""
    try:
        tree = ast.parse(python, mode="eval").body
    except (RecursionError, MemoryError, SyntaxError):
        raise InputError("The closed form is nested too deeply for SymPy.") from None
    # A parameter named pi gains an underscore only where the number is there too.
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    constants = {} if "pi" in parameters and "pi_" not in names else {"pi": sympy.pi}

    def each_of(*nodes: ast.expr) -> Calls[list[Expr]]:
        found = []
        for node in nodes:
            found.append((yield read(node)))
        return found

    def read(node: ast.expr) -> Calls[Expr]:
        match node:
            case ast.Constant(int(number)):
                return sympy.Integer(number)
            case ast.Constant(float(number)):
                digits = ast.get_source_segment(python, node)
                return sympy.oo if number > 1e308 else sympy.Rational(digits) if exact else sympy.Float(digits)
            case ast.Name(name):
                return constants.get(name, sympy.Symbol(name))
            case ast.UnaryOp(ast.USub(), operand):
                return -(yield read(operand))
            case ast.BinOp(left, ast.Pow(), right):
                base, power = yield each_of(left, right)
                return base ** (power.evalf(17) if power.is_Rational and power.q > _HIGHEST_ROOT else power)
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](*(yield each_of(left, right)))
            case ast.Call(ast.Name("sum"), [ast.GeneratorExp(body, [ast.comprehension(index, ast.Call(_, ends))])]):
                term, letter, low, high = yield each_of(body, index, *ends)
                return sympy.Sum(term, (letter, low, high - 1))
            case ast.Subscript(ast.Call(ast.Name("quad"), [ast.Lambda(own, body), *ends])):
                term, low, high = yield each_of(body, *ends)
                return sympy.Integral(term, (sympy.Symbol(own.args[0].arg), low, high))
            case ast.Call(ast.Name("limit"), [ast.Lambda(own, body), end]):
                term, goal = yield each_of(body, end)
                return sympy.Limit(term, sympy.Symbol(own.args[0].arg), goal)
            case ast.Call(ast.Name(name), arguments) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*(yield each_of(*arguments)))
        raise InputError("This closed form cannot be given to SymPy.")

    return recurse(read(tree))
