"""The working of a structure function: as drawn, in its two minimal forms, and its dual. None of it needs laws."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from relgui.analysis.opened_logic import checked_for_logic, logic_of
from relgui.analysis.set_chances import SetKind
from relgui.analysis.sets import all_sets, part_names
from relgui.analysis.steps import boolean
from relgui.analysis.steps.boolean import Function, Sign
from relgui.analysis.steps.step import Step
from relgui.core.display import natural_order
from relgui.core.latex import name_latex
from relgui.core.problems import InputError
from relgui.kinds.common_causes import Group, HiddenPart, groups_of
from relgui.logic.structure import Structure, reached
from relgui.model.project import Project

MOST_PARTS = 24
MOST_SETS = 24
_FUNCTION, _DUAL = r"\varphi", r"\varphi^{D}"
_SIGNS: dict[SetKind, Sign] = {"paths": "or", "cuts": "and"}
_LAWS: dict[SetKind, tuple[str, str, str]] = {
    "paths": (
        "multiply out by x(y + z) = xy + xz", "drop repeats by xx = x and x + x = x", "absorb by x + xy = x",
    ),
    "cuts": (
        "split the sums by x + yz = (x + y)(x + z)", "drop repeats by x + x = x and xx = x",
        "absorb by x(x + y) = x",
    ),
}  # fmt: skip
_RESULTS = {"paths": "Each product is a minimal path.", "cuts": "Each factor is a minimal cut."}


def structure_steps(project: Project, name: str) -> list[Step]:
    """Empty if the diagram has no structure function, a single part, or too many to write out."""
    try:
        structure = logic_of(project, name)
        if not 1 < len(structure.parts) <= MOST_PARTS:
            return []
        sets = {kind: all_sets(structure, kind, MOST_SETS) for kind in _SIGNS}
    except InputError:
        return []
    drawn, names = _as_drawn(structure, common_sets(project, name)), variable_names(project, name)
    if drawn is None and all(each is None for each in sets.values()):
        return []
    working = BooleanWorking(drawn, names, sets["paths"], sets["cuts"])
    start = replace(working.start(), topic="structure")
    return [start, *(working.minimal_form(kind) for kind in _SIGNS), working.dual()]


def common_sets(project: Project, name: str) -> list[tuple[Group, list[HiddenPart]]]:
    """Each common-cause group with its sets, as far as they exist."""
    if not (diagram := project.diagram(name)).causes:
        return []
    known = checked_for_logic(project, name)
    return [(group, group.sets(known)) for group in groups_of(diagram.counted(known.scope))]


def variable_names(project: Project, name: str) -> dict[str, str]:
    """By id, with the parts of a common-cause group named as in the other steps."""
    names = part_names(project, name)
    for group, sets in common_sets(project, name):
        names |= {own.id: f"{names[own.id]} (own)" for own in group.own_parts(apart=True) if sets and own.id in names}
        if len(sets) == 1:
            names[sets[0].id] = f"CCF {group.written.name}"
    return names


def _as_drawn(structure: Structure, groups: list[tuple[Group, list[HiddenPart]]]) -> Function | None:
    """A common cause that is a cut by itself is written once, as a factor."""
    ids = (each.id for _, sets in groups for each in sets if each.id in structure.parts)
    fatal = [id for id in ids if structure.sink not in reached(structure, [id])]
    vertices = tuple(each._replace(part=None) if each.part in fatal else each for each in structure.vertices)
    rest = boolean.as_drawn(structure._replace(vertices=vertices))
    return boolean.joined("and", [rest, *fatal]) if rest is not None and fatal else rest


class BooleanWorking:
    def __init__(
        self,
        drawn: Function | None,
        names: Mapping[str, str],
        paths: list[tuple[str, ...]] | None,
        cuts: list[tuple[str, ...]] | None,
    ) -> None:
        self._drawn, self._names, self._sets = drawn, names, {"paths": paths, "cuts": cuts}

    def start(self) -> Step:
        text = 'φ is 1 while the system works, and x while its part does. A product means "and", and + means "or". '
        if self._drawn is None:
            return Step("Structure function", f"{text}As it is drawn, the function is too long to write out.")
        text += "Series gives a product, parallel a sum, and a vote the sum of its combinations."
        return Step("Structure function", text, self._equation(_FUNCTION, [self._drawn]))

    def minimal_form(self, kind: SetKind) -> Step:
        title, sets = f"Minimal form by {kind}", self._sets[kind]
        if sets is None:
            return Step(title, f"There are more than {MOST_SETS} minimal {kind}. The Cut sets tab lists them.", depth=1)
        text, latex = self._simplified(_FUNCTION, kind, sets)
        return Step(title, f"{text} {_RESULTS[kind]}", latex, 1)

    def _simplified(self, left: str, kind: SetKind, sets: list[tuple[str, ...]]) -> tuple[str, str]:
        """The laws that lead from the function as drawn to this minimal form, and the lines."""
        sign = _SIGNS[kind]
        lines = None if self._drawn is None else boolean.multiplied_out(self._drawn, sign)
        if self._drawn is None or lines is None:
            return "The lines between are too long to write out.", self._equation(left, [boolean.from_sets(sign, sets)])
        multiply, drop, absorb = _LAWS[kind]
        used, lines = [multiply] if lines else [], [self._drawn, *lines]
        terms = list(boolean.sets_of(lines[-1], sign))
        distinct: dict[frozenset[str], list[str]] = {}
        for term in terms:
            distinct.setdefault(frozenset(term), list(dict.fromkeys(term)))
        minimal = [term for members, term in distinct.items() if not any(other < members for other in distinct)]
        for law, fewer in ((drop, list(distinct.values())), (absorb, minimal)):
            if fewer != terms:
                used.append(law)
                lines.append(boolean.from_sets(sign, terms := fewer))
        text = f"Line by line: {'; '.join(used)}." if used else "As it is drawn, the function has this form already."
        return text, self._equation(left, lines)

    def dual(self) -> Step:
        paths, cuts = self._sets["paths"], self._sets["cuts"]
        lines = [] if self._drawn is None else [boolean.dual(self._drawn)]
        forms: tuple[tuple[Sign, list[tuple[str, ...]] | None], ...] = (("or", cuts), ("and", paths))
        for sign, sets in forms:
            if sets is not None and not any(is_written(line, sign, sets) for line in lines):
                lines.append(boolean.from_sets(sign, sets))
        text = (
            'The dual is 1 − φ(1 − x): exchange "and" and "or". Its minimal paths are the cuts of φ, and its minimal '
            'cuts the paths. With x read as "has failed", it is 1 when the system has failed.'
        )
        if paths is not None and paths == cuts:
            text += " This function is its own dual."
        return Step("Dual function", text, self._equation(_DUAL, lines), 1)

    def _equation(self, left: str, lines: Sequence[Function]) -> str:
        ordered = (line if line is self._drawn else self._in_order(line) for line in lines)
        return f"{left} = " + r" \\ = ".join(map(self._latex, ordered))

    def _in_order(self, function: Function) -> Function:
        """With the parts of each plain set by name, so that repeats stand side by side."""
        if isinstance(function, str):
            return function
        if all(isinstance(each, str) for each in function.operands):
            ids = sorted(boolean.variables(function), key=lambda id: natural_order(self._names[id]))
            return boolean.joined(function.sign, ids)
        return boolean.joined(function.sign, map(self._in_order, function.operands))

    def _latex(self, function: Function, is_factor: bool = False) -> str:
        if isinstance(function, str):
            return name_latex(f"x[{self._names[function]}]")
        if function.sign == "and":
            return " ".join(self._latex(each, True) for each in function.operands) or "1"
        terms = " + ".join(map(self._latex, function.operands)) or "0"
        return f"({terms})" if is_factor else terms


def is_written(line: Function, sign: Sign, sets: list[tuple[str, ...]]) -> bool:
    """Whether the line is this minimal form, in whatever order."""
    terms = sorted(map(sorted, boolean.sets_of(line, sign)))
    return boolean.multiplied_out(line, sign) == [] and terms == sorted(map(sorted, sets))
