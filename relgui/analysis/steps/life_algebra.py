"""The algebra that leads from R(t) to the mean life, the density and the hazard."""

from collections.abc import Sequence

import sympy

from relgui.analysis.formulas.decays import Decays
from relgui.analysis.formulas.derivation import Derivation
from relgui.analysis.formulas.naming import Names
from relgui.analysis.formulas.tidying import TooLongError, factored, shortest, tidy_rate
from relgui.analysis.steps import equations
from relgui.analysis.steps.algebra import Algebra, attempt, few_terms
from relgui.core.symbols import Expr, HeldPower, T
from relgui.system.model import SystemModel


def mean_sides(algebra: Algebra, model: SystemModel) -> tuple[list[str], str]:
    """What the integral of R equals, one side after the other, and a sentence on it."""
    mean = algebra.of_model(model, "mttf")
    if mean == sympy.oo:
        return [r"\infty"], "The system may never fail, so the area is infinite."
    sides, text = attempt(lambda: _term_by_term(algebra, model)) or ([], "")
    total = attempt(lambda: algebra.latex(algebra.equated(mean)))
    if not (sides or total):
        raise TooLongError
    # A number follows anyway, and says more than a fraction of many digits.
    if total and (mean.free_symbols or not sides or algebra.symbols.letters or not mean.is_Rational):
        sides.append(total)
    return list(dict.fromkeys(sides)), text


def density_and_hazard(algebra: Algebra, model: SystemModel) -> tuple[list[str], list[str]]:
    """What −dR/dt equals, and what f/R does."""
    reliability = algebra.of_model(model, "reliability")
    density = algebra.latex(density_of(reliability))
    derivation = Derivation(algebra.project, algebra.name)
    derivation.symbols = algebra.symbols
    quotient = attempt(lambda: rf"\frac{{{density}}}{{{algebra.latex(reliability)}}}")
    hazard = attempt(lambda: algebra.latex(derivation.hazard()))
    is_short = quotient is not None and len(quotient) < 300
    return [density], list(dict.fromkeys(filter(None, [quotient if is_short else "", hazard])))


def density_of(reliability: Expr) -> Expr:
    return shortest(lambda: few_terms(reliability).fall().expression(), lambda: -reliability.diff(T), preference=2.5)


def pieces_of(decays: Decays) -> list[tuple[Expr, int, Expr]]:
    """Each term c·tⁿ·exp(−H) as c, n and H, the slowest first."""
    if not all(each.is_polynomial(T) for each in decays.terms.values()):
        raise TooLongError
    pieces = [
        (factored(factor), power, decay)
        for decay, each in decays.terms.items()
        for (power,), factor in sympy.Poly(each, T, domain="EX").terms()
    ]
    return sorted(pieces, key=lambda piece: (float(piece[2].subs(dict.fromkeys(piece[2].free_symbols, 1))), piece[1]))


def signed_sum(algebra: Algebra, terms: Sequence[tuple[Expr, str]]) -> str:
    """Each coefficient before its LaTeX, in this order."""
    latex = ""
    for coefficient, rest in terms:
        # With a minus in front, its denominator stays as it is in R.
        is_negative = coefficient.as_coeff_Mul()[0].is_negative
        size = -coefficient if is_negative else coefficient
        factor = algebra.latex(size)
        factor = equations.bracketed(factor) if size.is_Add else factor
        sign, factor = "-" if factor.startswith("-") != is_negative else "+", factor.removeprefix("-")
        latex += f" {sign} {rest if rest and factor == '1' else f'{factor} {rest}'.strip()}"
    return latex.removeprefix(" + ").strip()


def _term_by_term(algebra: Algebra, model: SystemModel) -> tuple[list[str], str]:
    pieces = pieces_of(few_terms(algebra.of_model(model, "reliability")))
    integrals, areas = [], []
    for coefficient, power, decay in pieces:
        term = Decays([(decay, T**power)])
        integrals.append((coefficient, rf"\int_0^\infty {algebra.latex(term.expression())} \, \mathrm{{d}}t"))
        area, rate = coefficient * term.integral(), tidy_rate(sympy.expand(decay / T))
        top = abs(coefficient) * sympy.factorial(power)
        if top.is_Integer and not rate.has(T) and rate != 1 and r"\frac" not in algebra.latex(rate):
            # Not yet cancelled, so that each fraction is seen to belong to its integral.
            divisor = equations.power(algebra.latex(rate), power + 1, is_tight=rate.is_Symbol)
            areas.append((sympy.sign(coefficient), rf"\frac{{{algebra.latex(top)}}}{{{divisor}}}"))
        else:
            areas.append((area, ""))
    k = Names(algebra.project.parameters).fresh("kcm")
    if any(decay.has(HeldPower) for *_, decay in pieces):
        rule = "exp(−(t/η)^β) has the area η·Γ(1 + 1/β)"
    else:
        has_powers = any(power for _, power, _ in pieces)
        rule = f"tⁿ·exp(−{k}t) has the area n!/{k}ⁿ⁺¹" if has_powers else f"exp(−{k}t) has the area 1/{k}"
    return [signed_sum(algebra, integrals), signed_sum(algebra, areas)], f"Integrate term by term: {rule}."
