"""A block diagram as a system: by the best method that covers it, and by simulation where none does."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from relgui.analysis.system import System, UpDown, without_repair
from relgui.blocks.assembly import ASKED_FOR, Assembly, Group, Library, NotCoveredError, assemble
from relgui.blocks.assumptions import assumptions_of
from relgui.blocks.modes import Modes
from relgui.laws.breakpoints import Breakpoints, cycle_breakpoints, life_breakpoints
from relgui.laws.life import Life
from relgui.model.problems import InputError
from relgui.model.project import BlockDiagram, Project
from relgui.model.result import Floats, LongRun, Result

if TYPE_CHECKING:
    from relgui.blocks.repair.process import Process

Value = TypeVar("Value")


class BlockSystem(System):
    """`assembly` holds the plan, the parts and their lives. Nothing is compiled while the diagram is `simulated`."""

    diagram: BlockDiagram

    def __init__(self, project: Project, diagram: BlockDiagram) -> None:
        super().__init__(project, diagram)
        self.assembly = assemble(Library(project, self.scope), diagram)
        self._simulation: Process | None = None

    @cached_property
    def simulated(self) -> bool:
        """Whether it, or a diagram that it uses, is set to be simulated."""
        return any(assembly.diagram.simulate for assembly in self.assembly.nested())

    @property
    def repairable(self) -> bool:
        return self.assembly.repairable

    def life(self) -> Life:
        return self._life

    def life_with_repair(self) -> Life:
        return self._life_with_repair if self.repairable else self._life

    def availability(self, times: Floats) -> Result[UpDown]:
        if not self.repairable:
            return without_repair(self._life, times)
        result = self._ask(lambda process: process.at(times))
        ends = [UpDown(modes.working, modes.down) for modes in (result.value, *(result.band or ()))]
        return Result(ends[0], result.method, result.band and (ends[1], ends[2]))

    def long_run(self) -> Result[LongRun]:
        if isinstance(self._long_run, InputError):
            raise self._long_run
        return self._long_run

    def failure_modes(self, times: Floats) -> Result[tuple[Floats, Floats]] | None:
        if not self.assembly.has_shorts:
            return None
        from relgui.blocks.open_short import OpenShortLife
        from relgui.blocks.simulation.lives import SimulatedLife

        assert isinstance(self._life, OpenShortLife | SimulatedLife)
        return self._life.failure_modes(times)

    def item_values(self, time: float) -> dict[str, tuple[float, float]]:
        """A switch shows its whole group, and a block in a branch what it would do running from time 0."""
        times, values = np.array([time]), {}
        known: dict[int, tuple[Life, tuple[float, float]]] = {}
        pending = [self.assembly]
        for assembly in pending:
            for part in assembly.parts.values():
                if self.simulated and isinstance(part.inner, Assembly):
                    continue
                life = part.life
                if id(life) not in known:
                    curves = life.curves(times)
                    known[id(life)] = life, (float(curves.reliability[0]), float(curves.unreliability[0]))
                if isinstance(part.inner, Group):
                    pending += part.inner.branches
                for shown in part.ids[: 1 if isinstance(part.inner, Group) else None]:
                    values[shown] = known[id(life)][1]
        return values

    def settling_time(self) -> float | None:
        return self._ask(lambda process: process.settling_time()) if self.repairable else None

    def breakpoints(self, stop: float, step: float, *, repair: bool) -> Breakpoints:
        if not (repair and self.repairable):
            return life_breakpoints(self._life, stop, step)
        parts = [part for each in self.assembly.nested() for part in each.parts.values()]
        laws = dict.fromkeys((part.library.law(part.node.life), part.repair) for part in parts if part.node.life)
        found = [
            life_breakpoints(life, stop, 0.0) if repair is None else cycle_breakpoints(life, repair, stop, step)
            for life, repair in laws
        ]
        return Breakpoints(*(np.concatenate([[], *(each[field] for each in found)]) for field in (0, 1)))

    def assumptions(self) -> list[str]:
        return assumptions_of(self.assembly)

    @cached_property
    def _life(self) -> Life:
        if not self.simulated and (method := self.assembly.life.method()).kind != "simulated":
            return self.assembly.life
        from relgui.blocks.simulation.lives import SimulatedLife

        return SimulatedLife(self.assembly, ASKED_FOR if self.simulated else method.description)

    @cached_property
    def _life_with_repair(self) -> Life:
        from relgui.blocks.repair.first_failure import first_failure

        try:
            self._require_solver()
            return first_failure(self.assembly)
        except NotCoveredError as reason:
            from relgui.blocks.simulation.lives import SimulatedFirstFailure

            return SimulatedFirstFailure(self.assembly, str(reason))

    @cached_property
    def _long_run(self) -> Result[LongRun] | InputError:
        """A refusal is kept too, since several measures ask and each attempt may be a whole simulation."""
        try:
            return self._solve_long_run()
        except InputError as refusal:
            return refusal

    def _solve_long_run(self) -> Result[LongRun]:
        from relgui.blocks.repair.process import Unrepaired

        result = self._ask(lambda process: process.long_run()) if self.repairable else Unrepaired(self._life).long_run()
        if result.band is None:
            return Result(_cycle(result.value, result.value), result.method)
        low, high = result.band
        return Result(_cycle(result.value, result.value), result.method, (_cycle(low, high), _cycle(high, low)))

    @cached_property
    def _process(self) -> "Process | NotCoveredError":
        from relgui.blocks.repair.choice import Processes

        try:
            self._require_solver()
            return Processes(repair=True).of_assembly(self.assembly)
        except NotCoveredError as reason:
            return reason

    def _require_solver(self) -> None:
        if self.simulated:
            raise NotCoveredError(ASKED_FOR)

    def _ask(self, question: Callable[["Process"], Value]) -> Value:
        """A process may find out only when it is asked that it cannot answer."""
        try:
            if isinstance(self._process, NotCoveredError):
                raise self._process
            return question(self._process)
        except NotCoveredError as reason:
            from relgui.blocks.simulation.process import SimulatedProcess

            self._simulation = self._simulation or SimulatedProcess(self.assembly, str(reason))
        return question(self._simulation)


def _cycle(modes: Modes, divisor: Modes) -> LongRun:
    """The mean times take their frequency from `divisor`, so that limits can be paired to give limits."""
    up, down, frequency = float(modes.working[0]), float(modes.down[0]), float(divisor.flow[0])

    def mean_time(share: float) -> float | None:
        return share / frequency if frequency else float("inf") if share else None

    return LongRun(up, down, float(modes.flow[0]), mean_time(up), mean_time(down))
