"""The step that splits each common-cause group into independent parts."""

import math
from collections.abc import Iterator

from relgui.analysis.steps.equations import Form, equal, number, rows
from relgui.analysis.steps.exercise import Exercise
from relgui.analysis.steps.step import Step
from relgui.analysis.steps.terms import listed
from relgui.core.display import count_text, quantity_text
from relgui.core.latex import text_latex
from relgui.kinds.common_causes import Group, copies_of, groups_of
from relgui.model.diagram import Vertex
from relgui.system.model import Component

_MOST_GROUPS = 12
_MGL = r"f(k) = \frac{\rho_{2} \cdots \rho_{k} \, (1 - \rho_{k+1})}{\binom{n-1}{k-1}}"
_ALPHA = r"f(k) = \frac{k \, \alpha_{k}}{\binom{n-1}{k-1} \, (\alpha_{1} + 2 \alpha_{2} + \cdots + n \, \alpha_{n})}"


def split_steps(exercise: Exercise) -> Iterator[Step]:
    groups = groups_of(exercise.system.diagram.counted(exercise.system.scope))
    for group in groups[:_MOST_GROUPS]:
        if parts := [part for part in exercise.parts if part.cause and part.cause.group == group.written.name]:
            yield _split(exercise, group, parts)
    if rest := [group.written.name for group in groups[_MOST_GROUPS:]]:
        yield Step(f"{count_text(len(rest), 'more group')}", f"Split in the same way: {listed(rest)}.")


def _split(exercise: Exercise, group: Group, parts: list[Component]) -> Step:
    cause, size, sets = group.written, group.size, [part for part in parts if part.is_set]
    shares = {f"f({count})": share for count, share in group.shares().items()}
    has_own_beta = cause.beta_detected is not None and any(part.test for part in parts)
    if has_own_beta:
        shares |= {f"f_{{D}}({count})": group.detected_share(count) or 0 for count in (1, size)}
    letter, start = (r"\rho", 2) if cause.mgl else (r"\alpha", 1)
    factors = {f"{letter}_{{{count}}}": each for count, each in enumerate(cause.mgl or cause.alpha or (), start)}
    quantities = factors | shares
    forms: list[Form | None] | None = exercise.algebra("algebra:quantity_forms", list(quantities.values()))
    lines = {}
    for (symbol, quantity), form in zip(quantities.items(), forms or [None] * len(quantities), strict=True):
        if exercise.letters:
            lines[symbol] = equal(symbol, form.latex if form else text_latex(quantity_text(quantity)))
        else:
            letters = form.latex if form and not form.is_number else ""
            lines[symbol] = equal(symbol, letters, number(exercise.system.scope.value(quantity)))
    given = r" \qquad ".join(f"{{{lines[symbol]}}}" for symbol in factors if " = " in lines[symbol])
    rule = r"Q_{k}(t) = f(k) \, Q(t)" if group.by_probability else "R_{k}(t) = R(t)^{f(k)}"
    latex = rows(_MGL if cause.mgl else _ALPHA if cause.alpha else "", given, *(lines[each] for each in shares), rule)
    sentences = [*_explained(exercise, group, sets), *_split_said(group, has_own_beta)]
    lit = frozenset(id for part in parts for id in part.origin.ids)
    return Step(f"Common cause: {cause.name}", " ".join(sentences), latex, lit=lit)


def _explained(exercise: Exercise, group: Group, sets: list[Component]) -> Iterator[str]:
    cause, size = group.written, group.size
    yield (
        f"The members are {listed([_member(each) for each in group.members])}. The share f(k) of a member's "
        "failures takes one particular set of k members. Each set is a hidden, independent part, and a member works "
        "while its own part, marked (own), and all its sets do."
    )
    if cause.beta is not None:
        yield f"With a beta factor, f(1) = 1 − β and f({size}) = β."
    else:
        counts = ", ".join(f"{math.comb(size, count)} with {count}" for count in range(2, size + 1))
        model = "multiple Greek letters, with ρ = 0 after the last" if cause.mgl else "alpha factors"
        yield f"The shares come from {model}, for n = {size}."
        yield f"Of the sets, there are {counts} members. One with f = 0 does not exist."
    if len(sets) == 1:
        yield f"The common-cause failure is called {exercise.name_of(sets[0])}."
    elif numbers := exercise.member_numbers.get(cause.name):
        yield f"In the names of the sets, {', '.join(f'{each} is {id}' for id, each in numbers.items())}."
    elif not sets:
        yield "No failure is shared at these values, so the members are independent."


def _member(member: Vertex) -> str:
    return f"{copies:,} copies of {member.name}" if (copies := copies_of(member)) > 1 else member.name


def _split_said(group: Group, has_own_beta: bool) -> Iterator[str]:
    if group.by_probability:
        yield "A part has its share of a member's probability Q of having failed."
    else:
        yield "A part has its share of a member's hazard: with a constant rate λ, its rate is f(k)·λ."
    if has_own_beta:
        yield "The share d that diagnostics find is split by f_D, so a part's whole share is d·f_D + (1 − d)·f."
