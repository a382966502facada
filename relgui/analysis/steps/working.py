"""The one door to the steps of any diagram."""

from collections.abc import Iterator

from relgui.analysis.steps.markov import markov_steps
from relgui.analysis.steps.step import Step
from relgui.analysis.systems import open_system
from relgui.analysis.times import mission_time
from relgui.model.project import Project
from relgui.solvers.chain_system import ChainSystem
from relgui.solvers.component_system import ComponentSystem


def worked_steps(project: Project, name: str | None, time: float | None = None) -> Iterator[tuple[Step, ...]]:
    """All the steps so far, each time that more are ready. Numbers are for `time`, by default the mission time."""
    system = open_system(project, name)
    if isinstance(system, ComponentSystem):
        from relgui.analysis.steps.blocks import block_steps

        yield tuple(block_steps(system, mission_time(system) if time is None else time))
        return
    assert isinstance(system, ChainSystem)
    steps: tuple[Step, ...] = ()
    for step in markov_steps(system, time):
        steps = (*steps, step)
        yield steps
