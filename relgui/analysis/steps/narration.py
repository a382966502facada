"""Tells the solver's record of a block diagram as a textbook would."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from relgui.analysis.steps import equations
from relgui.analysis.steps.chances import Chance
from relgui.analysis.steps.equations import Operand
from relgui.analysis.steps.step import Step
from relgui.analysis.steps.terms import Terms, listed
from relgui.core.typed import sentence
from relgui.logic.evaluation import FAILS, FIRST_PART, WORKS
from relgui.logic.reduction.net import Sketch
from relgui.logic.reduction.trace import Action, Event

_MOST_PIECES_NAMED = 6


@dataclass
class _Scope:
    """The whole system, one case of a pivot, or one piece of a split."""

    name: str
    number: str = ""
    opening: int | None = None
    """The place of its first step, until that has been given the tidied diagram."""
    inner: list[Operand] = field(default_factory=list)
    """The results of its own cases or pieces."""
    piece_word: str = ""
    split: int = 0
    """The place of the step that splits it into pieces."""
    is_silent: bool = False
    is_concluded: bool = False
    sketch: Sketch | None = None


class Narrator:
    def __init__(self, named: Terms, whole: str, number: str = "", opening: Step | None = None) -> None:
        """`number` goes before those of the cases. An `opening` step is given the tidied diagram."""
        self.steps = [opening] if opening else []
        self._terms, self._scopes = named, [_Scope(whole, number, 0 if opening else None)]
        self._tellers: dict[Action, Callable[[Event], None]] = {
            "tidy": self._tidy, "merge": self._merge, "split": self._split, "piece": self._piece, "join": self._join,
            "pivot": self._pivot, "case": self._case, "end": self._end, "weigh": self._weigh, "recall": self._recall,
            "core": self._core,
        }  # fmt: skip

    def tell(self, event: Event) -> None:
        if not self._scope.is_silent or event.action == "end":
            self._tellers[event.action](event)

    @property
    def _scope(self) -> _Scope:
        return self._scopes[-1]

    def _add(self, step: Step, sketch: Sketch | None = None, marked: Collection[int] = ()) -> None:
        self.steps.append(self._terms.drawn(replace(step, depth=len(self._scopes) - 1), sketch, marked))

    def _tidy(self, event: Event) -> None:
        named, scope = self._terms, self._scope
        terms = list(dict.fromkeys(event.terms))
        left = event.sketch.term.values() if event.sketch else ()
        names = listed([named.name(term) + (" (in one place)" if term in left else "") for term in terms])
        text = f"Bypassed or on no path, and so left out: {names}." if terms else ""
        if scope.opening is not None:
            opening = self.steps[scope.opening]
            opening = replace(opening, text=f"{opening.text} {text}".strip())
            self.steps[scope.opening], scope.opening = named.drawn(opening, event.sketch), None
        elif terms:
            self._add(Step(f"Leave out {named.names(terms)}", text, lit=named.lit(terms)), event.sketch)
        scope.sketch = event.sketch

    def _merge(self, event: Event) -> None:
        named, result = self._terms, event.result
        terms = [term for term in event.terms if term != WORKS]
        need = event.need - (len(event.terms) - len(terms))
        if result < FIRST_PART or len(terms) < 2:
            spare = [term for term in terms if term != result]
            text = "Plain links give the voter all the inputs that it needs."
            return self._add(Step(f"Leave out {named.names(spare)}", text), event.sketch) if spare else None
        names, operands = named.names(terms), [named.operand(term) for term in terms]
        how, rule = _rule(need, operands, named.chance)
        name = named.group(result, terms, "S" if need == len(terms) else "P" if need == 1 else "K")
        text = f"{names} {rule} Call the group {name}."
        latex = equations.at_least(need, operands, named.operand(result))
        return self._add(Step(f"{name}: {names} {how}", text, latex, lit=named.lit(terms)), event.sketch, [result])

    def _split(self, event: Event) -> None:
        scope = self._scope
        scope.piece_word, scope.inner = "stage" if event.manner == "series" else "branch", []
        scope.split = len(self.steps)
        title = f"Split into {event.need:,} {'stages' if event.manner == 'series' else 'branches'}"
        cause = "Every path passes each stage in turn" if event.manner == "series" else "They meet only at their ends"
        self._add(
            Step(
                title,
                f"{cause}, and they share no part. So each can be solved alone.",
                lit=self._terms.lit(event.terms),
            ),
            event.sketch,
        )

    def _piece(self, event: Event) -> None:
        outer, named = self._scope, self._terms
        number = f"{outer.number}{len(outer.inner) + 1}"
        scope = _Scope(f"{outer.piece_word} {number}", f"{number}.", len(self.steps), is_silent=len(event.terms) < 2)
        if not scope.is_silent:
            terms = list(dict.fromkeys(event.terms))
            step = Step(scope.name.capitalize(), f"It holds {named.names(terms)}.", lit=named.lit(terms))
            self._add(step, event.sketch)
        elif event.terms and len(outer.inner) < _MOST_PIECES_NAMED:
            split, alone = self.steps[outer.split], f"{scope.name.capitalize()} is just {named.name(event.terms[0])}."
            self.steps[outer.split] = replace(split, text=f"{split.text} {alone}")
        self._scopes.append(scope)

    def _join(self, event: Event) -> None:
        scope, named = self._scope, self._terms
        how, rule = _rule(event.need, scope.inner, named.chance)
        text = f"{listed([each.name for each in scope.inner])} {rule}"
        latex = equations.at_least(event.need, scope.inner, named.operand(event.result, scope.name))
        title = f"The {'stages' if scope.piece_word == 'stage' else 'branches'} {how}"
        step = Step(title, sentence(text) if text.startswith(scope.piece_word) else text, latex)
        self._conclude(step, event, scope.sketch)

    def _pivot(self, event: Event) -> None:
        scope, named, (term,) = self._scope, self._terms, event.terms
        scope.inner, name = [], named.name(term)
        repeated = event.sketch is not None and list(event.sketch.term.values()).count(term) > 1
        cause = (
            f"{name} is one part drawn in several places, so those places do not fail independently."
            if repeated
            else "Nothing that is left is in series or in parallel."
        )
        cases = [named.operand(term, f"case {scope.number}{number}") for number in (1, 2)]
        latex = equations.pivot_rule(named.operand(term, scope.name), named.operand(term), *cases)
        text = f"{cause} Take two cases: {name} {named.chance.holds}, or it {named.chance.fails}."
        self._add(Step(f"Pivot on {name}", text, latex, lit=named.lit([term])), event.sketch, [term])

    def _case(self, event: Event) -> None:
        outer, name = self._scope, self._terms.name(event.terms[0])
        number = f"{outer.number}{len(outer.inner) + 1}"
        chance = self._terms.chance
        state, effect = (
            (chance.holds, "becomes a plain link") if event.result == WORKS else (chance.fails, "is taken away")
        )
        scope = _Scope(f"case {number}", f"{number}.", len(self.steps))
        step = Step(f"Case {number}: {name} {state}", f"{name} {effect}.", lit=self._terms.lit(event.terms))
        self._add(step, event.sketch)
        self._scopes.append(scope)

    def _end(self, event: Event) -> None:
        scope, named, result = self._scopes.pop(), self._terms, event.result
        own = named.operand(result, None if scope.is_silent else scope.name)
        self._scope.inner.append(own)
        if scope.is_silent or scope.is_concluded:
            return
        last = self.steps[-1]
        remark = {WORKS: " A plain link leads from source to sink.", FAILS: " No path is left."}.get(result, "")
        line = equations.conclusion(own, None if remark else named.operand(result))
        self.steps[-1] = replace(last, text=last.text + remark, latex=equations.rows(last.latex, line))

    def _weigh(self, event: Event) -> None:
        scope, named = self._scope, self._terms
        pivot = named.operand(event.terms[0])
        text = (
            f"Weigh each case by its chance: that {pivot.name} {named.chance.holds}, and that it {named.chance.fails}."
        )
        latex = equations.weighed(named.operand(event.result, scope.name), pivot, *scope.inner)
        self._conclude(Step(f"Combine the cases of {pivot.name}", text, latex), event, event.sketch, event.terms[:1])

    def _recall(self, event: Event) -> None:
        named, name = self._terms, self._terms.name(event.result)
        latex = equations.conclusion(named.operand(event.result, self._scope.name), named.operand(event.result))
        step = Step(f"The same as {name}", "This diagram has been solved already.", latex)
        self._conclude(step, event._replace(terms=(event.result,)), event.sketch)

    def _core(self, event: Event) -> None:
        text = (
            f"No reduction applies to these {len(event.terms):,} blocks and groups, and their pivots are too many to "
            f"show. They were done in bulk, by {event.manner}: {event.need:,} distinct cases, each weighed by the rule "
            "below. Nothing was left out or approximated."
        )
        rule = r"R = R_x \, R_{x \text{ works}} + (1 - R_x) \, R_{x \text{ has failed}}"
        conclusion = equations.conclusion(self._terms.operand(event.result, self._scope.name))
        latex = equations.rows(rule.replace("R", self._terms.chance.letter), conclusion)
        self._conclude(Step(f"A dense core of {len(event.terms):,} blocks", text, latex), event, event.sketch)

    def _conclude(self, step: Step, event: Event, sketch: Sketch | None, marked: Collection[int] = ()) -> None:
        self._terms.introduce(event.result, event.terms, self._scope.name)
        self._scope.is_concluded = True
        self._add(replace(step, lit=self._terms.lit(marked or event.terms)), sketch, marked)


def _rule(need: int, operands: list[Operand], chance: Chance) -> tuple[str, str]:
    """A few words for a title, and the end of a sentence whose subject is the operands."""
    every = "both" if len(operands) == 2 else "all"
    if need == len(operands):
        return "in series", f"are in series: {every} must {chance.hold}."
    if need == 1:
        return "in parallel", f"are in parallel: {chance.in_parallel.format(every)}."
    alike = equations.are_alike(operands)
    way = "Their chances are equal, so the count is binomial." if alike else "Each way of having enough is added up."
    enough = f"at least {need} of the {len(operands)} must {chance.hold}"
    return f"vote {need} of {len(operands)}", f"feed a voter: {enough}. {way}"
