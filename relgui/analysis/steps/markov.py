"""The working of a Markov graph: its matrix, its equations, and their solutions."""

from collections.abc import Iterator
from typing import Any

from relgui.analysis.formulas.time_limit import within
from relgui.analysis.steps.markov_texts import chance_latex, duration_latex, texts_for
from relgui.analysis.steps.step import Step
from relgui.analysis.systems import open_system
from relgui.analysis.times import mission_time
from relgui.model.project import Project
from relgui.solvers.chain_system import ChainSystem

MOST_STATES_WRITTEN = 16
SECONDS_FOR_A_SOLUTION = 5.0


def markov_steps(system: ChainSystem, time: float | None = None) -> Iterator[Step]:
    """The numbers are the solver's own, at `time` or the mission time; the formulas stand beside them."""
    if (size := len(system.model.graph.states)) > MOST_STATES_WRITTEN:
        yield from _outline(
            system, f"With {size:,} states the equations are too many to read, so they stand in matrix form."
        )
        return
    arguments = (system.project, system.diagram.name, mission_time(system) if time is None else time)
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
                yield from _outline(system, "The equations take too long to write out, so they stand in matrix form.")
                return
            known.append((None, "No closed form was found in the time allowed."))


def _worked(project: Project, name: str, time: float, known: list[Any]) -> Iterator[Any]:
    from relgui.analysis.steps.markov_working import Working
    from relgui.core.symbols import NoClosedFormError

    system = open_system(project, name)
    assert isinstance(system, ChainSystem)
    try:
        working = Working(system, time, known)
    except NoClosedFormError as error:
        yield from _outline(system, f"{error} So the equations stand in matrix form.")
    else:
        yield from working.steps()


def _outline(system: ChainSystem, reason: str) -> Iterator[Step]:
    texts = texts_for(system.discrete)
    yield Step(texts.matrix.title, f"{texts.matrix.text} {reason} The Matrix tab holds every entry.")
    for part in (texts.over_time, texts.transform):
        yield Step(part.title, part.text, part.in_general)
    run, mean = system.long_run(), system.life().mean()
    value = chance_latex(run.value.availability, run.value.unavailability)
    yield Step(texts.balance.title, texts.balance.text, texts.balance.in_general)
    yield Step(
        "Long-run availability", f"The sum of the up states' shares; {run.method}.", rf"A_{{\infty}} = {value}", 1
    )
    yield Step(texts.mean_times.title, texts.mean_times.text, texts.mean_times.in_general)
    yield Step(
        "MTTF",
        f"The sum of the mean times; {mean.method}.",
        rf"\text{{MTTF}} = {duration_latex(system, mean.value)}",
        1,
    )
