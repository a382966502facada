"""The one door to the steps of any diagram."""

from collections.abc import Iterator

from relgui.analysis.steps.markov import markov_steps
from relgui.analysis.steps.step import Step
from relgui.analysis.systems import generic, open_system
from relgui.model.project import Project
from relgui.solvers.chain_system import ChainSystem
from relgui.solvers.component_system import ComponentSystem


def worked_steps(project: Project, name: str | None, time: float | None = None) -> Iterator[tuple[Step, ...]]:
    """All the steps so far, each time that more are ready. Numbers are for `time`, by default the mission time."""
    if isinstance(open_system(generic(project, name), name), ComponentSystem):
        from relgui.analysis.steps.blocks import block_steps

        found: list[Step] = []
        for step in block_steps(project, name, time):
            found.append(step)
            # A long working would spend its time on sending all its steps again and again.
            if len(found) <= 60 or len(found) % 250 == 0:
                yield tuple(found)
        yield tuple(found)
        return
    system = open_system(project, name)
    assert isinstance(system, ChainSystem)
    steps: tuple[Step, ...] = ()
    for step in markov_steps(system, time):
        steps = (*steps, step)
        yield steps
