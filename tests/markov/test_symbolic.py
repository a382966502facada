import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from relgui.core.notation import written
from relgui.core.quantities import Scope
from relgui.core.symbols import NoClosedFormError, Symbols, T
from relgui.kinds.markov.values import values_of
from relgui.laws.phase_type import PhaseType
from relgui.markov.solver import ChainSolver
from relgui.markov.symbolic import ChainFormulas, symbolic_chain
from tests.markov.chains import drawn


def formulas_of(graph, **parameters):
    symbols = Symbols(Scope(parameters))
    return ChainFormulas(symbolic_chain(graph, symbols), symbols)


def assert_agrees_with_numbers(graph, **parameters):
    """Returns whether there were formulas in time."""
    formulas, symbols = formulas_of(graph, **parameters), Symbols(Scope(parameters))
    chain, time = values_of(graph, symbols.scope).chain, np.array([6.0])

    def check(found, expected):
        values = [float(symbols.present_value(sympy.S(each)).xreplace({T: 6}).evalf(40)) for each in found]
        assert_allclose(values, expected, rtol=1e-10, atol=1e-30)

    solver, life = ChainSolver(chain), PhaseType(chain)
    check(formulas.steady_states(), solver.long_run_states.value)
    check([formulas.mttf(), formulas.steady_availability()], [life.mean().value, solver.long_run().value[0]])
    try:
        check([formulas.reliability()], life.curves(time).reliability)
        check([formulas.availability()], solver.availability(time).value[0])
        check(formulas.states(), solver.states(time).value[0])
    except NoClosedFormError as error:
        assert "polynomial of degree" in str(error)
        return False
    return True


@st.composite
def graphs(draw):
    """`a` equals `b` and `z` is 0, so that special cases are met."""
    names = "ABCDE"[: draw(st.integers(2, 5))]
    ends = st.sampled_from([source + target for source in names for target in names if source != target])
    weights = st.sampled_from(["a", "a", "b", "c", "2*c", "1/m", "z", 0.25])
    arrows = draw(st.dictionaries(ends, weights, min_size=2, max_size=len(names) + 1))
    time = draw(st.sampled_from(["continuous", "discrete"]))
    return drawn(arrows, down=draw(st.sets(st.sampled_from(names), min_size=1, max_size=2)), time=time, names=names)


@settings(max_examples=40)
@given(graphs())
def test_formulas_of_random_chains_agree_with_the_numbers(graph):
    assert_agrees_with_numbers(graph, a=0.2, b=0.2, c=0.1, m=7, z=0)


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(
    "arrows",
    [
        {"AB": "a", "BC": "a", "CA": "b"},
        {"AB": "a", "BC": "a", "CA": "4*a"},
        {"AB": "a", "BC": "a", "CA": "c"},
        {"AB": "a", "BA": "b", "BC": "a", "CD": "a", "DC": "b", "DE": "a"},
        {"AB": "sqrt(a)", "BC": "exp(-1)"},
    ],
    ids=["complex roots", "double root", "double root at present", "repeated surds", "irrational rates"],
)
def test_hard_roots(arrows, time):
    assert assert_agrees_with_numbers(drawn(arrows, down="C", time=time), a=0.2, b=0.3, c=0.8)


def test_formulas_read_as_in_a_textbook():
    tmr = formulas_of(drawn({"AB": "3*lam", "BC": "2*lam"}, down="C"), lam=1)
    assert [written(each).text for each in (tmr.mttf(), tmr.reliability())] == ["5/(6λ)", "3e^(−2λt) − 2e^(−3λt)"]
    unit = formulas_of(drawn({"AB": "1/mttf", "BA": "1/mttr"}, down="B"), mttf=100, mttr=2)
    assert written(unit.steady_availability()).python == "mttf/(mttf + mttr)"


def test_equal_rates_are_solved_as_their_own_case():
    graph = drawn({"AB": "l1", "BC": "l2"}, down="C")
    equal = formulas_of(graph, l1=3, l2=3)
    assert written(equal.mttf()).text == "(l₁ + l₂)/(l₁l₂)"
    assert equal.conditions == []
    assert written(equal.reliability()).text == "(1 + l₁t)e^(−l₁t)"
    assert str(equal.conditions) == "[Eq(l2, l1)]"
    assert "l₁ − l₂" in written(formulas_of(graph, l1=3, l2=4).reliability()).text
    assert written(formulas_of(graph, l1="l2", l2=3).reliability()).text == "(1 + l₂t)e^(−l₂t)"


def test_a_rate_of_zero_stays_in_the_formula_unless_it_changes_the_ending():
    covered = formulas_of(drawn({"AB": "c*lam", "AC": "(1-c)*lam", "BC": "lam"}, down="C"), c=1, lam=2)
    assert (written(covered.mttf()).text, covered.conditions) == ("(1 + c)/λ", [])
    never = formulas_of(drawn({"AB": "lam"}, down="B"), lam=0)
    assert (never.steady_availability(), never.mttf(), str(never.conditions)) == (1, sympy.oo, "[Eq(lam, 0)]")


def test_the_first_steps_of_a_discrete_chain_may_lie_outside_the_formula():
    formulas = formulas_of(drawn({"AB": 1, "BC": "p"}, down="C", time="discrete"), p=0.1)
    assert written(formulas.reliability()).text == "(1 − p)^(t − 1)"
    assert formulas.conditions == [T >= 1]


def test_a_large_chain_is_refused_at_once():
    ring = {(f"S{index}", f"S{(index + 1) % 40}"): 1 for index in range(40)}
    with pytest.raises(NoClosedFormError, match="40 states"):
        formulas_of(drawn(ring)).steady_states()
