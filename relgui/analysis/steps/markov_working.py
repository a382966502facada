"""The steps of a small Markov graph, with the closed form of each solution beside its numbers."""

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from relgui.analysis.formulas.formula import MOST_CHARACTERS_READ
from relgui.analysis.steps.markov_equations import Equations, aligned, bracketed_rows
from relgui.analysis.steps.markov_texts import chance_latex, duration_latex, texts_for
from relgui.analysis.steps.step import Step
from relgui.core.display import number_text
from relgui.core.latex import number_latex, text_latex
from relgui.core.notation import written
from relgui.core.problems import InputError
from relgui.core.symbols import Expr, Symbols
from relgui.markov.classes import closed_classes, reachable
from relgui.markov.symbolic import ChainFormulas, symbolic_chain
from relgui.markov.symbolic.decimals import inverted_in_decimals
from relgui.model.diagram import ItemKey
from relgui.solvers.chain_system import ChainSystem

Value = TypeVar("Value")
Solved: TypeAlias = tuple[list[str] | None, str]
"""The formulas and where they hold, or else why there are none."""
Solving: TypeAlias = Generator[Solved | None, None, Value]
"""Yields None before each search for a closed form, which may overrun, and its outcome after it."""


class Working:
    def __init__(self, system: ChainSystem, time: float, known: Sequence[Solved]) -> None:
        """`known` holds the outcomes of the first searches, which are not made again."""
        self._known = iter(known)
        graph, texts = system.model.graph, texts_for(system.discrete)
        self._system, self._graph, self._texts, self._time = system, graph, texts, time
        self._symbols = Symbols(system.scope)
        chain = symbolic_chain(graph, self._symbols)
        self._chain = chain
        self._write = Equations(chain, [state.name for state in graph.states], system.project.parameters)
        self._states = range(chain.size)
        self._up = [state for state in self._states if chain.up[state]]
        self._at = number_latex(number_text(time))

    def steps(self) -> Iterator[Step | Solved | None]:
        texts, write, can_fail = self._texts, self._write, len(self._up) < len(self._states)
        yield self._start()
        yield self._matrix()
        yield Step(texts.over_time.title, texts.over_time.text, write.over_time())
        yield Step(texts.transform.title, texts.transform.text, write.transforms())
        yield (yield from self._solved_transforms())
        yield (yield from self._state_probabilities())
        if self._system.repairable:
            yield (yield from self._availability())
        yield self._balance()
        yield (yield from self._long_run())
        if can_fail and self._up:
            yield (yield from self._reliability())
            yield from self._mean_time()

    def _start(self) -> Step:
        def described(number: int) -> str:
            state = self._graph.states[number]
            return f"{f'{number}: ' if self._write.numbered else ''}{state.name}{'' if state.up else ' (down)'}"

        text = (
            f"The states in order are {'; '.join(map(described, self._states))}. P(0) holds their chances at the start."
        )
        starts = self._lit(np.flatnonzero(self._system.chain.initial).tolist())
        return Step("States and initial vector", text, f"P(0) = {self._write.initial()}", lit=starts)

    def _matrix(self) -> Step:
        chain, part = self._system.chain, self._texts.matrix
        latex = f"{part.in_general} = {self._write.matrix()}"
        if any(weight.free_symbols for weight in self._chain.moves.values()):
            values = np.diag(-chain.exits if chain.stay is None else chain.stay) + 0.0
            values[chain.sources, chain.targets] = chain.weights
            latex += " = " + bracketed_rows([number_latex(number_text(value)) for value in row] for row in values)
        return Step(part.title, part.text, latex)

    def _solved_transforms(self) -> Solving[Step]:
        write = self._write

        def solved(formulas: ChainFormulas) -> list[str]:
            scale = write.variable if self._system.discrete else 1
            return [write.ratio(scale * each) for each in formulas.state_transforms(write.variable)]

        found, remark = yield from self._attempt(solved)
        latex = aligned((write.transformed(state), each) for state, each in enumerate(found or ())) if found else ""
        return Step("Solved transforms", f"The linear equations, solved for each state. {remark}".strip(), latex, 1)

    def _state_probabilities(self) -> Solving[Step]:
        found, remark = yield from self._formulas_of(ChainFormulas.states)
        if found is None and (found := (yield from self._formulas_of(self._states_in_decimals))[0]):
            remark += " These are the solutions with the present values, rounded to six digits."
        chances = self._system.item_values(self._time).values()
        rows = [(self._write.of_state("P", state, "t"), each) for state, each in enumerate(found or ())]
        rows += [
            (self._write.of_state("P", state, self._at), chance_latex(*each)) for state, each in enumerate(chances)
        ]
        return Step("State probabilities", f"{self._texts.inversion} {remark}".strip(), aligned(rows), 1)

    def _states_in_decimals(self, formulas: ChainFormulas) -> list[Expr]:
        variable = self._write.variable
        transforms = map(self._symbols.present_value, formulas.state_transforms(variable))
        return [inverted_in_decimals(each, variable, self._system.discrete) for each in transforms]

    def _availability(self) -> Solving[Step]:
        up, down = self._system.availability(np.array([self._time])).value
        found, remark = yield from self._formulas_of(lambda formulas: [formulas.availability()])
        rows = [("A(t)", self._over_up("P", "t"), *(found or ())), (f"A({self._at})", chance_latex(up[0], down[0]))]
        return Step(
            "Availability", f"The sum over the up states. {remark}".strip(), aligned(rows), 1, self._lit(self._up)
        )

    def _balance(self) -> Step:
        chain, part = self._system.chain, self._texts.balance
        classes = np.unique(closed_classes(chain)[reachable(chain)])
        several = np.count_nonzero(classes >= 0) > 1
        text = f"{part.text} {self._texts.several_endings}" if several else part.text
        return Step(part.title, text, self._write.balance())

    def _long_run(self) -> Solving[Step]:
        system, shares = self._system, self._system.solver.long_run_states.value
        found, remark = yield from self._formulas_of(ChainFormulas.steady_states)
        rows = [
            _sides(
                self._write.of_state(r"\pi", state), found, state, chance_latex(share, np.delete(shares, state).sum())
            )
            for state, share in enumerate(shares)
        ]
        if system.repairable:
            found, _ = yield from self._formulas_of(lambda formulas: [formulas.steady_availability()])
            run = system.long_run().value
            left = r"A_{\infty}"
            rows.append(
                (left, *_sides(self._over_up(r"\pi"), found, 0, chance_latex(run.availability, run.unavailability)))
            )
        if rewards := system.steady_rewards():
            rows += [
                (f"E[{text_latex(name)}]", number_latex(number_text(mean))) for name, mean in rewards.value.items()
            ]
            remark += " The mean of a reward weighs each state's value by its share."
        return Step(
            "Long-run probabilities", f"Each state's share of the time. {remark.strip()}".strip(), aligned(rows), 1
        )

    def _reliability(self) -> Solving[Step]:
        chances = self._system.life().chances_at(self._time)
        found, remark = yield from self._formulas_of(lambda formulas: [formulas.reliability()])
        rows = [("R(t)", each) for each in found or ()]
        rows.append((f"R({self._at})", chance_latex(*chances)))
        return Step("Reliability", f"{self._texts.reliability} {remark}".strip(), aligned(rows), 0, self._lit(self._up))

    def _mean_time(self) -> Iterator[Step | Solved | None]:
        part, mean = self._texts.mean_times, self._system.life().mean().value
        if np.isinf(mean):
            yield Step("MTTF", "The chain may stay up for ever, so the mean is infinite.", r"\text{MTTF} = \infty")
            return
        yield Step(part.title, part.text, self._write.mean_times(self._up), 0, self._lit(self._up))
        found, remark = yield from self._formulas_of(lambda formulas: [*formulas.mean_up_times(), formulas.mttf()])
        rows = [(self._write.of_state("T", state), found[state]) for state in self._up] if found else []
        total = _sides(self._over_up("T"), found, -1, duration_latex(self._system, mean))
        yield Step(
            "MTTF", f"The sum of the mean times. {remark}".strip(), aligned([*rows, (r"\text{MTTF}", *total)]), 1
        )

    def _over_up(self, letter: str, argument: str = "") -> str:
        return " + ".join(self._write.of_state(letter, state, argument) for state in self._up)

    def _lit(self, states: Sequence[int]) -> frozenset[ItemKey]:
        return frozenset(self._graph.states[state].id for state in states)

    def _formulas_of(self, solve: Callable[[ChainFormulas], list[Expr]]) -> Solving[Solved]:
        return self._attempt(lambda formulas: [self._write.write(each) for each in solve(formulas)])

    def _attempt(self, solve: Callable[[ChainFormulas], list[str]]) -> Solving[Solved]:
        if (solved := next(self._known, None)) is None:
            yield None
            yield (solved := self._solved(solve))
        return solved

    def _solved(self, solve: Callable[[ChainFormulas], list[str]]) -> Solved:
        formulas = ChainFormulas(self._chain, self._symbols)
        try:
            found = solve(formulas)
        except InputError as error:
            return None, str(error)
        if max(map(len, found)) > MOST_CHARACTERS_READ or sum(map(len, found)) > 4 * MOST_CHARACTERS_READ:
            return None, "The closed form is too long to read."
        parameters = self._system.project.parameters
        conditions = " and ".join(written(each, parameters).text for each in formulas.conditions)
        return found, conditions and f"The formulas hold for {conditions}."


def _sides(left: str, formulas: list[str] | None, index: int, value: str) -> tuple[str, ...]:
    """A formula that is just its value is not said twice."""
    return (left, value) if not formulas or formulas[index] == value else (left, formulas[index], value)
