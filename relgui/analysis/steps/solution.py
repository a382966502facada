"""The working of a block diagram or a fault tree, with the answer to its question first."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from relgui.analysis.question import Question, question_of
from relgui.analysis.registry import analyses_of
from relgui.analysis.steps.causes import split_steps
from relgui.analysis.steps.counts import counts_said, counts_without_value, general_steps
from relgui.analysis.steps.exercise import Exercise
from relgui.analysis.steps.safety import safety_steps
from relgui.analysis.steps.step import Step
from relgui.model.project import Project


def component_steps(project: Project, name: str | None, time: float | None = None) -> Iterator[Step]:
    """Numbers are for `time`, by default the mission time. There are none where a letter has no value."""
    if letters := counts_without_value(project, name):
        yield from general_steps(project, name, letters)
        return
    exercise = Exercise(project, name, time)
    traits, question = exercise.system.traits, question_of(exercise.system)
    own = analyses_of(exercise.system.diagram)
    parts: dict[Question, Callable[[Exercise], Iterator[Step]]] = {}
    if traits.tested or question == "safety":
        parts["safety"] = safety_steps
    if traits.repairable:
        parts["availability"] = own.availability_steps
    parts["reliability"] = own.reliability_steps
    steps = (step for part in (split_steps, parts.pop(question), *parts.values()) for step in part(exercise))
    first = next(steps)
    yield replace(first, text=" ".join([first.text, *counts_said(exercise)]))
    yield from steps
    if exercise.overruns:
        yield Step("Formulas left out", "Some formulas could not be worked out in the time allowed.")
