"""The working of a Markov graph: its matrix, its equations, and their solutions."""

from collections.abc import Iterator
from typing import Any

from relgui.analysis.formulas.time_limit import within
from relgui.analysis.steps.markov_texts import chance_latex, duration_latex, texts_for, values_wanted
from relgui.analysis.steps.step import Step
from relgui.analysis.systems import generic, open_system
from relgui.analysis.times import moment_of
from relgui.model.project import Project
from relgui.solvers.chain_system import ChainSystem

MOST_STATES_WRITTEN = 16
SECONDS_FOR_A_SOLUTION = 5.0


def markov_steps(project: Project, name: str, time: float | None = None) -> Iterator[Step]:
    """The formulas, with the solver's own numbers at `time` or the mission time unless letters lack values."""
    system, letters = _system(project, name)
    if (size := len(system.model.graph.states)) > MOST_STATES_WRITTEN:
        reason = f"With {size:,} states the equations are too many to read, so they stand in matrix form."
        yield from _outline(system, letters, reason)
        return
    arguments = (project, name, None if letters else moment_of(system, time))
    known, shown = list[Any](), 0
    # After a search has overrun, the working begins again without the searches whose outcome is known.
    while True:
        steps, is_searching = 0, False
        try:
            for item in within(SECONDS_FOR_A_SOLUTION, _worked, *arguments, known):
                is_searching = item is None
                if isinstance(item, Step):
                    steps += 1
                    if steps > shown:
                        shown = steps
                        yield item
                elif item is not None:
                    known.append(item)
            return
        except TimeoutError:
            if not is_searching:
                reason = "The equations take too long to write out, so they stand in matrix form."
                yield from _outline(system, letters, reason)
                return
            known.append(((), "No closed form was found in the time allowed."))


def _system(project: Project, name: str) -> tuple[ChainSystem, list[str]]:
    """With the letters that lack a value. If there are any, its numbers rest on stand-ins."""
    system = open_system(generic(project, name), name)
    assert isinstance(system, ChainSystem)
    return system, project.letters_of(project.diagram(name))


def _worked(project: Project, name: str, time: float | None, known: list[Any]) -> Iterator[Any]:
    from relgui.analysis.steps.markov_working import Working
    from relgui.core.symbols import NoClosedFormError

    system, letters = _system(project, name)
    try:
        working = Working(system, letters, time, known)
    except NoClosedFormError as error:
        yield from _outline(system, letters, f"{error} So the equations stand in matrix form.")
    else:
        yield from working.steps()


def _outline(system: ChainSystem, letters: list[str], reason: str) -> Iterator[Step]:
    texts = texts_for(system.discrete)
    text = f"{texts.matrix.text} {reason} The Matrix tab holds every entry. {values_wanted(letters)}"
    yield Step(texts.matrix.title, text.strip())
    for part in filter(None, (texts.over_time, texts.powers, texts.transform, texts.balance)):
        yield Step(*part)
    if not letters:
        run = system.long_run()
        latex = rf"A_{{\infty}} = {chance_latex(run.value.availability, run.value.unavailability)}"
        yield Step("Long-run availability", f"The sum of the up states' shares; {run.method}.", latex, 1)
    yield Step(*texts.mean_times)
    if not letters:
        mean = system.life().mean()
        latex = rf"\text{{MTTF}} = {duration_latex(system, mean.value)}"
        yield Step("MTTF", f"The sum of the mean times; {mean.method}.", latex, 1)
