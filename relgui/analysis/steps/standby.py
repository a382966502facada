"""The steps of a standby group: the ways in which it can be working at t, and the chance of each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from relgui.analysis.steps import equations
from relgui.analysis.steps.equations import Chances, Operand, rows
from relgui.analysis.steps.exercise import RELIABILITY, Chance, Exercise
from relgui.analysis.steps.reduction import Reduction, indented
from relgui.analysis.steps.step import Step
from relgui.analysis.steps.terms import listed
from relgui.laws.families import Competing, Exponential
from relgui.system.model import Component, StandbyGroup, SystemModel

_MOST_GROUPS = 12
_MOST_SPARES = 8
_CASE = Chance("P")


def groups_in(exercise: Exercise) -> list[Component]:
    """Those to work out, the inner ones first: all, or none if they are too many."""
    groups = [part for part in reversed(exercise.parts) if isinstance(part.inner, StandbyGroup)]
    groups.sort(key=lambda part: len(part.origin.ids))
    return groups if exercise.is_small and len(groups) <= _MOST_GROUPS else []


def waiting_units(branch: SystemModel) -> Iterator[Component]:
    """The parts of a branch that wait and fail as a whole, those in its sub-diagrams too."""
    for part in branch.parts.values():
        if isinstance(part.inner, SystemModel) and not part.is_unit:
            yield from waiting_units(part.inner)
        else:
            yield part


def is_one_unit(branch: SystemModel) -> bool:
    parts = list(branch.parts.values())
    return len(parts) == 1 and branch.plan.only_part is not None and parts[0].copies == 1 and parts[0].is_unit


def keeps_its_age(group: StandbyGroup, part: Component) -> bool:
    """Whether its waiting changes how it runs, as it does not with an exponential life."""
    is_memoryless = part.life is not None and isinstance(part.life.distribution, Exponential)
    return group.keep_age and part.dormant is not None and not is_memoryless


class Standby:
    def __init__(self, exercise: Exercise, part: Component) -> None:
        assert isinstance(part.inner, StandbyGroup)
        self._exercise, self._part, self._group, self._name = exercise, part, part.inner, exercise.name_of(part)
        self.branches = [Reduction(exercise, branch, RELIABILITY) for branch in self._group.branches]
        self._running = len(self.branches) if self._group.simplex else self._group.need

    def steps(self) -> Iterator[Step]:
        exercise, group, lit = self._exercise, self._group, frozenset(self._part.origin.ids)
        branches = []
        for number, reduction in enumerate(self.branches, 1):
            name = f"branch {number} of {self._name}"
            yield from reduction.steps(name, f"{self._name}.{number}.")
            branches.append(reduction.last_group() or reduction.result(name))
            if reduction.last_group() is None:
                yield Step(name.capitalize(), "", equations.conclusion(branches[-1]))
        form = exercise.algebra("standby_integrals:group_form", self._part)
        whole = exercise.operand(RELIABILITY, self._name, self._chances(group), form)
        title = f"{self._name}: {'TMR/simplex' if group.simplex else 'standby'}"
        if obstacle := self._obstacle():
            text = f"The integrals are not written out where {obstacle}.{self._method()}"
            yield exercise.with_conditions(Step(title, text, equations.conclusion(whole), lit=lit))
            return
        total = exercise.with_conditions(
            Step(f"{self._name}: add the cases", "The cases exclude each other, so their chances add up.")
        )
        names = [f"one of {self._name}"] if group.simplex else [each.name for each in branches[self._running :]]
        first, *later = self._case_chances()
        cases = [exercise.operand(_CASE, name, chances) for name, chances in zip(names, later, strict=True)]
        switch = exercise.operand(RELIABILITY, f"{self._name} itself", None)
        answer = exercise.algebra("standby_integrals:integrals", group, branches, cases, switch)
        definitions, workings, forms, sum_form = answer or ("", [""] * len(cases), [None] * len(cases), None)
        unbroken = r" \, ".join(each.symbol for each in branches[: self._running])
        rule = " + ".join([unbroken, *(case.symbol for case in cases)])
        numbers = " + ".join(each.value for each in (whole._replace(chances=first), *cases))
        if group.simplex and group.life:
            voter = switch._replace(
                chances=None if exercise.time is None else group.life.distribution.chances_at(exercise.time)
            )
            rule, numbers = rf"{switch.symbol} \, ({rule})", voter.value and rf"{voter.value} \cdot ({numbers})"
        yield Step(title, self._events(branches), rows(f"{whole.symbol} = {rule}", definitions), lit=lit)
        steps = []
        for index, (case, working, form) in enumerate(zip(cases, workings, forms, strict=True), self._running):
            heading, text = self._case_words(branches, index)
            text += "" if form or not working else " No closed form was found for the integral."
            latex = rows(working, case.value and f"{case.moment} = {case.value}")
            ids = (
                lit if group.simplex else frozenset(id for part in self.branches[index].parts for id in part.origin.ids)
            )
            steps.append(exercise.with_conditions(Step(heading, text, latex, lit=ids)))
        if whole.form is None:
            whole, total = whole._replace(form=sum_form), exercise.with_conditions(total)
        text = f"{total.text} From here on, {self._name} counts as one block.{self._method()}"
        yield from indented(
            [*steps, replace(total, text=text, latex=equations.stated(whole, rule, numbers=numbers), lit=lit)]
        )

    def _obstacle(self) -> str:
        """What puts the group beyond these integrals; empty if nothing does."""
        group, solver = self._group, self._exercise.solver
        spares = group.branches[self._running :]
        if len(spares) > _MOST_SPARES:
            return f"there are more than {_MOST_SPARES} spares"
        laws = [law for part in group.all_parts() for law in (part.life, part.dormant) if law]
        if any(law.written.kind == "constant" for law in [*laws, *filter(None, [group.life])]):
            return "a life has a constant length"
        if any(solver.model_life(branch).chances_at(0.0)[1] for branch in group.branches):
            return "a branch can fail in the instant that it starts, as with a fixed or a normal law"
        for branch in spares:
            for part in waiting_units(branch):
                if isinstance(part.inner, StandbyGroup) and any(each.dormant for each in part.inner.all_parts()):
                    return "a group with warm spares waits as a spare itself"
                if keeps_its_age(group, part) and not (is_one_unit(branch) and part.dormant == part.life):
                    return "a spare keeps its age, unless it is a single hot block or exponential"
        if self._running > 1 and len(spares) > 1:
            lives = {part.life for branch in group.branches for part in branch.parts.values()}
            is_exponential = all(life and isinstance(life.distribution, Exponential) for life in lives)
            if not (len(lives) == 1 and is_exponential and all(map(is_one_unit, group.branches))):
                return "several running branches share several spares, unless all are like exponential blocks"
        return ""

    def _chances(self, group: StandbyGroup) -> Chances | None:
        time = self._exercise.time
        return (
            None if time is None else self._exercise.solver.unit_life(replace(self._part, inner=group)).chances_at(time)
        )

    def _case_chances(self) -> list[Chances | None]:
        """That no branch has failed, and then what each spare adds to the group without it."""
        group, solver, time = self._group, self._exercise.solver, self._exercise.time
        sizes = range(self._running + 1, len(group.branches) + 1)
        groups = (
            [replace(group, life=None)]
            if group.simplex
            else [replace(group, branches=group.branches[:size]) for size in sizes]
        )
        if time is None:
            return [None] * (1 + len(groups))
        first = Competing(tuple(map(solver.model_life, group.branches[: self._running]))).chances_at(time)
        totals = [first, *filter(None, map(self._chances, groups))]
        # The smaller of R and Q has the more digits.
        gains = (
            max(up - was_up if up < down else was_down - down, 0.0)
            for (was_up, was_down), (up, down) in pairwise(totals)
        )
        return [first, *((gain, 1 - gain) for gain in gains)]

    def _method(self) -> str:
        return "" if self._exercise.letters else f" Method: {self._exercise.solver.unit_life(self._part).method()}."

    def _events(self, branches: list[Operand]) -> str:
        group, running = self._group, listed([each.name for each in branches[: self._running]])
        if group.simplex:
            voter = " The voter itself must last until t too." if group.life else ""
            return (
                f"Either {running} all survive to t. Or one fails at some time u, one of the other two is kept, and it "
                f"lasts until t: that chance is P. f is the density of a life.{voter}"
            )
        spares = [each.name for each in branches[self._running :]]
        survive, one = (
            (f"{running} survives", "it") if self._running == 1 else (f"{running} all survive", "one of them")
        )
        if not spares:
            return f"There is no spare, so the group works only if {survive} to t."
        spare = spares[0] if len(spares) == 1 else "a spare"
        sentences = [
            f"Either {survive} to t. Or {one} fails at some time u, the switch works, and {spare} lasts the remaining t − u."
        ]
        if len(spares) > 1:
            sentences.append("That spare may fail in turn, and so on.")
        sentences.append("P is the chance that a spare is running at t, and f is the density of a life.")
        if any(part.dormant for branch in group.branches[self._running :] for part in waiting_units(branch)):
            sentences.append("D is the chance that a spare has survived its waiting.")
        if group.delay.value:
            sentences.append("The switch-over time counts only in availability.")
        return " ".join(sentences)

    def _case_words(self, branches: list[Operand], index: int) -> tuple[str, str]:
        """The title and the text of the case in which this branch is running."""
        group = self._group
        if group.simplex:
            return "One branch runs alone", (
                "Any of the three fails first, at u, while the other two still work. Each of those is kept with the "
                "chance ½, and must survive to t. Integrate over all u from 0 to t."
            )
        name, branch, is_first = branches[index].name, group.branches[index], index == self._running
        units = list(waiting_units(branch))
        first = branches[0].name if self._running == 1 else "One running branch"
        events = [f"{first} fails at u" if is_first else f"{name} is called for at u, which has the density g"]
        if group.success.complement:
            events.append("the switch-over succeeds")
        if group.life:
            events.append("the switch itself is still alive")
        if not (is_warm := any(part.dormant for part in units)):
            events.append(f"the cold spare {name} starts as new and lasts t − u")
        elif any(keeps_its_age(group, part) for part in units):
            events.append(f"the hot spare {name}, which has aged since time 0, survives to t")
        elif is_one_unit(branch):
            events.append(
                f"the {'hot' if units[0].dormant == units[0].life else 'warm'} spare {name} has survived its waiting, and then lasts t − u"
            )
        else:
            events.append(f"the branch {name} waits until u and then runs for t − u, which has the chance G")
        if self._running > 1:
            events.append("the other running branches last until t")
        text = f"{'; '.join(events)}. Multiply these, and integrate over all u from 0 to t."
        if is_warm and not is_one_unit(branch):
            text += " In G, each block must survive its own waiting and its own running."
        if not is_first:
            before = branches[index - 1].name
            is_skipped = any(part.dormant for part in waiting_units(group.branches[index - 1]))
            ending = f", or when {before} is called for and found dead" if is_skipped else ""
            failing = "a running branch" if self._running > 1 else "then"
            text += f" {name} is called for when {before} has taken over and {failing} fails{ending}."
        return f"{name} takes over", text
