import math
import random

import pytest
import sympy

from relgui.core.latex import TEXT, name_latex, number_latex, text_latex, unescaped
from relgui.core.notation import written
from relgui.core.quantities import Scope
from relgui.core.symbols import HeldPower, NoClosedFormError, Symbols, T

LAM, MU = sympy.symbols("lam mu", positive=True)


def random_expression(chance, depth):
    if not depth:
        return chance.choice([LAM, MU, T, sympy.Rational(chance.randint(1, 999), chance.choice([1, 3, 20, 1000]))])
    first, second = (random_expression(chance, chance.randrange(depth)) for _ in range(2))
    square = first**2 + 1
    power = HeldPower(square / 50, chance.choice([MU, -MU, sympy.Rational(5, 2), sympy.Rational(-1, 3)]))
    forms = [first + second, first - second, -first * second, second / square, second * sympy.exp(-1 / square)]
    return chance.choice([*forms, *forms, power * second, second / sympy.sqrt(square), -((first - second) ** 3)])


def test_python_notation_keeps_the_value():
    chance, point = random.Random(0), {LAM: 0.3, MU: 1.7, T: 0.9}
    for _ in range(50):
        expression = random_expression(chance, 4)
        found = eval(written(expression).python, {**vars(math), **{str(key): each for key, each in point.items()}})
        assert found == pytest.approx(float(expression.subs(point).evalf()), rel=1e-8, abs=1e-9)


def test_availability_reads_as_in_a_textbook():
    forms = written(MU / (LAM + MU) + LAM / (LAM + MU) * sympy.exp(-(LAM + MU) * T))
    assert forms.latex == r"\frac{\mu}{\lambda + \mu} + \frac{\lambda}{\lambda + \mu} e^{-(\lambda + \mu) t}"
    assert forms.python == "mu/(lam + mu) + lam/(lam + mu)*exp(-(lam + mu)*t)"


def test_awkward_names_stay_apart_and_make_valid_python():
    symbols = Symbols(Scope({"lambda": 1, "λ": 2, "exp": 3, "E": 4}))
    forms = written(sympy.exp(symbols.exact("lambda + λ*exp - E")))
    assert eval(forms.python, {"exp": math.exp, "lambda_": 1, "λ": 2, "exp_": 3, "E": 4}) == math.exp(3)
    assert r"\text{lambda}" in forms.latex


def test_quantities_are_exact_unless_that_would_fill_the_memory():
    symbols = Symbols(Scope({"a": "10/yr", "b": "2*a"}))
    assert symbols.present_value(symbols.exact("b + 0.1")) == sympy.Rational(20, 8760) + sympy.Rational(1, 10)
    with pytest.raises(NoClosedFormError, match="too many digits"):
        symbols.exact("1.0000001^1e7")


def test_a_label_stays_text_in_latex():
    label = r"} \input{x} 50% a_b^~"
    assert unescaped(TEXT.fullmatch(text_latex(label))[1]) == label
    assert name_latex("lam_1") == r"\lambda_{1}"
    assert number_latex("2.5e-7") == r"2.5 \times 10^{-7}"


def test_sums_integrals_and_limits():
    i, n = sympy.symbols("i n", integer=True)
    u = sympy.Symbol("u", positive=True)
    mean = written(sympy.Sum(1 / i, (i, n, 2 * n - 1)) / LAM)
    assert mean.latex == r"\frac{1}{\lambda} \sum_{i = n}^{2 n - 1} \frac{1}{i}"
    assert eval(mean.python, {"n": 2, "lam": 1}) == pytest.approx(5 / 6)
    terms = written(sympy.Sum(sympy.binomial(n, i) * LAM**i / sympy.factorial(i), (i, 0, n)))
    assert terms.text == "Σ[i = 0 … n] C(n, i)·λ^i/i!"
    assert eval(terms.python, {**vars(math), "n": 2, "lam": 1}) == 3.5
    assert written(sympy.Integral(1 + u, (u, 0, T))).latex == r"\int_{0}^{t} (1 + u) \, du"
    assert written(sympy.Limit(sympy.exp(-T), T, sympy.oo)).latex == r"\lim_{t \to \infty} e^{-t}"


def test_no_two_things_look_alike():
    d, e, joined, one = sympy.symbols("d e λd lam1", positive=True)
    assert written(sympy.exp(-e * T)).text == "exp(−e·t)"
    assert written(LAM * sympy.Symbol("s"), ["λs"]).text == "λ·s"
    assert written(LAM * d).text != written(joined).text
    assert written(one, ["λ₁"]).text == "lam1"
