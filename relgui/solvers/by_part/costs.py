"""What each single part costs in the long run: the down time that it would save if perfect, and its outages.

Independent parts are weighed by one backward pass through the plan. Only what is dependent is solved again.

Arrays end with an axis of cases: the result itself and, once anything is simulated, draws from each estimate's band.
The spread of those draws gives the band of the whole.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np

from relgui.core.deferred import Deferred
from relgui.core.problems import InputError, located
from relgui.core.progress import report
from relgui.core.result import Floats, Method, Result, weakest
from relgui.solvers.by_part.parts import changed, level_parts, perfect, single_parts, sub_diagram
from relgui.solvers.modes import Modes, combined
from relgui.solvers.monte_carlo.batches import SEED, NoOutageError
from relgui.solvers.monte_carlo.estimates import SCORE
from relgui.solvers.periodic import Cycle, stretches
from relgui.solvers.process import Process
from relgui.solvers.select import BestMethods
from relgui.solvers.solver import NotCoveredError
from relgui.system.model import Component, StandbyGroup, SystemModel

Value = TypeVar("Value")
MOST_SOLVED_AGAIN = 200
MOST_SIMULATED_AGAIN = 20
_DRAWS = 2000
_ROUNDING = 1e-13
_MOST_IN_STEP = 5_000_000
"""Single parts times the instants of a common period."""
_joint_chain = Deferred("solvers.by_part.joint_chain:JointChain")
_simulated_shares = Deferred("solvers.by_part.simulated:simulated_shares")


def downtime_saved(model: SystemModel, solver: BestMethods, opened: bool = True) -> tuple[Result[Floats], list[str]]:
    """For each single part, 1 − U(it is perfect)/U; and the reasons why some are NaN."""
    costs = _Costs(solver, opened)
    return costs.ratios(costs.savings(model), costs.modes(model).down), costs.reasons


def outage_shares(model: SystemModel, solver: BestMethods, opened: bool = True) -> Result[Floats]:
    """For each single part, the share of the outages that begin with its failure. NaN if there are none."""
    costs = _Costs(solver, opened)
    return costs.ratios(costs.outages(model), costs.modes(model).flow)


class _Costs:
    """`savings` and `outages` are by single part, then by way of failing (open and short), then by case."""

    def __init__(self, solver: BestMethods, opened: bool) -> None:
        self._solver, self._opened = solver, opened
        self._random, self._methods = np.random.default_rng(SEED), list[Method]()
        self._known: dict[tuple[str, SystemModel | Component], Any] = {}
        self.reasons: list[str] = []

    def ratios(self, amounts: Floats, whole: Floats) -> Result[Floats]:
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.where(whole > 0, amounts.sum(axis=1) / whole, np.nan).clip(max=1.0)
        if ratios.shape[1] == 1:
            return Result(ratios[:, 0], weakest(self._methods))
        low, high = np.quantile(ratios[:, 1:][:, np.broadcast_to(whole, _DRAWS + 1)[1:] > 0], [0.025, 0.975], axis=1)
        value = ratios[:, 0]
        return Result(value, weakest(self._methods), (np.minimum(low, value), np.maximum(high, value)))

    def modes(self, subject: SystemModel | Component) -> Modes:
        return self._once("modes", subject, self._modes)

    def savings(self, subject: SystemModel | Component) -> Floats:
        return self._once("savings", subject, self._savings)

    def outages(self, subject: SystemModel | Component) -> Floats:
        return self._once("outages", subject, self._outages)

    def _once(self, what: str, subject: Any, make: Callable[[Any], Value]) -> Value:
        if (what, subject) not in self._known:
            self._known[what, subject] = make(subject)
        value: Value = self._known[what, subject]
        return value

    def _inside(self, part: Component) -> SystemModel | None:
        """The model of the several single parts that it holds."""
        if isinstance(part.inner, StandbyGroup):
            return part.alone()
        return sub_diagram(part) if self._opened else None

    def _on_plan(self, model: SystemModel) -> bool:
        """Whether its components are independent in the long run."""

        def decide(model: SystemModel) -> bool:
            lone_group = len(model.parts) == 1 and isinstance(next(iter(model.parts.values())).inner, StandbyGroup)
            if lone_group or model.crews is not None or model.simulate:
                return False
            if not model.simulated:
                with suppress(NotCoveredError):
                    process = self._solver.model_process(model)
                    process.long_run()
                    return len(process.cycles) < 2
            # A simulation does not tell open from short, nor at which instants it keeps step with others.
            return not model.has_shorts and not any(map(self._may_be_periodic, model.all_parts()))

        return self._once("on plan", model, decide)

    def _may_be_periodic(self, part: Component) -> bool:
        if (repair := part.repair) is None or not repair.distribution.kinks():
            return False
        return part.life is None or Cycle.of(part.life.distribution, repair.distribution) is not None

    def _modes(self, subject: SystemModel | Component) -> Modes:
        if isinstance(subject, SystemModel):
            if not self._on_plan(subject):
                return self._drawn(self._solved(subject))
            parts = _stacked(self.modes(subject.parts[key]) for key in subject.plan.parts)
            return combined(subject.plan, list(parts), parts.shape[-1], subject.has_shorts)
        if inside := self._inside(subject):
            return self.modes(inside)
        if not (isinstance(subject.inner, SystemModel) and subject.inner.simulated):
            with suppress(NotCoveredError):
                return self._drawn(self._solver.process_of(subject).long_run())
        return self._drawn(self._solved(subject.alone()))

    def _solved(self, model: SystemModel) -> Result[Modes]:
        return self._solver.once(("long run", model), lambda: self._solver.system_process(model).long_run())

    def _drawn(self, result: Result[Modes]) -> Modes:
        self._methods.append(result.method)
        if result.band is None:
            return result.value
        value, (low, high) = result.value, result.band
        down, flow = (self._cases(*(getattr(each, name) for each in (value, low, high))) for name in ("down", "flow"))
        down = down[0].clip(max=1.0)
        return Modes.of((value.working + (value.down - down)).clip(0), down, flow[0])

    def _cases(self, values: Floats, lows: Floats, highs: Floats) -> Floats:
        """A row for each estimate: itself, and then draws of which 95 % lie in its band."""
        scores = self._random.standard_normal((len(values), _DRAWS + 1)) / SCORE
        scores[:, 0] = 0
        widths = np.where(scores < 0, (values - lows)[:, None], (highs - values)[:, None])
        return np.asarray(values[:, None] + scores * widths).clip(0)

    def _weighed(self, model: SystemModel, amounts: Callable[[Component], Floats]) -> Floats:
        """The amounts of each component's single parts, times the chance that this component decides."""
        weights = _weights(model, self.modes)
        return _joined(amounts(part) * weights[key] for key, part in model.parts.items())

    def _savings(self, subject: SystemModel | Component) -> Floats:
        if isinstance(subject, SystemModel):
            return self._weighed(subject, self.savings) if self._on_plan(subject) else self._solved_again(subject)
        inside = self._inside(subject)
        return self.savings(inside) if inside else np.array([self.modes(subject)[1:3]])

    def _solved_again(self, model: SystemModel) -> Floats:
        parts, whole, modes = single_parts(model, self._opened), self._solved(model), self.modes(model)
        simulated, rows = whole.band is not None, []
        for number, part in enumerate(parts):
            if len(parts) > (limit := MOST_SIMULATED_AGAIN if simulated else MOST_SOLVED_AGAIN):
                raise InputError(
                    f"{_title(model)} must be {'simulated' if simulated else 'solved'} again for each of its "
                    f"{len(parts):,} parts to find the down time saved, and the limit is {limit}."
                )
            report("Working out the down time by part", number / len(parts))
            try:
                with located(f"With '{part.name}' perfect"):
                    result = self._solved(changed(model, [part.path], perfect))
            except NoOutageError as error:
                rows.append(self._all_saved(model, error))
                continue
            except InputError as error:
                rows.append(self._unknown(error))
                continue
            simulated |= result.band is not None
            saved = np.array(modes[1:3]) - np.array(self._drawn(result)[1:3])
            doubt = max(_ROUNDING, whole.method.tolerance or 0.0, result.method.tolerance or 0.0)
            rows.append(np.where(np.abs(saved) > doubt * modes.down, saved, 0.0)[None])
        return _joined(rows)

    def _all_saved(self, model: SystemModel, error: NoOutageError) -> Floats:
        """What a like simulation does not see at all is less than the error of the one that saw the whole."""
        whole, modes = self._solved(model), self.modes(model)
        if whole.band is None:
            return self._unknown(error)
        left = self._cases(np.zeros(1), np.zeros(1), whole.band[1].down - whole.value.down)[0]
        return np.array([[modes.down - left, np.zeros_like(left)]])

    def _unknown(self, error: InputError) -> Floats:
        self.reasons.append(str(error))
        return np.full((1, 2, 1), np.nan)

    def _outages(self, subject: SystemModel | Component) -> Floats:
        if isinstance(subject, Component):
            inside = self._inside(subject)
            return self.outages(inside) if inside else np.array([self.modes(subject)[3:]])
        if self._on_plan(subject):
            return self._weighed(subject, self.outages)
        modes = self.modes(subject)
        if not modes.flow.any():
            return np.zeros((len(single_parts(subject, self._opened)), 2, 1))
        try:
            if subject.simulated:
                raise NotCoveredError("as asked")
            return self._dependent_outages(subject)[:, :, None]
        except NotCoveredError as reason:
            if subject.has_shorts and modes.shorting.any() and modes.opening.any():
                raise InputError(f"{_title(subject)} fails open and short, and must be simulated: {reason}.") from None
            shares: Result[Floats] = _simulated_shares(subject, self._solver, str(reason), self._opened)
            self._methods.append(shares.method)
            assert shares.band is not None
            return np.asarray(self._cases(shares.value, *shares.band)[:, None] * np.array(modes[3:]))

    def _dependent_outages(self, model: SystemModel) -> Floats:
        """By single part and way of failing. Raises NotCoveredError."""
        if len((process := self._solver.model_process(model)).cycles) > 1:
            return self._in_step(model, process)
        joint = model.crews is None or model.has_shorts
        others = {key: part for key, part in model.parts.items() if not (joint or part.crew_users)}
        chain = _joint_chain(model, [key for key in model.parts if key not in others], self._solver, self._opened)
        self._methods.append(chain.method)
        if not others:
            return np.asarray(chain.outages())
        if any(self.outages(part).shape[-1] > 1 for part in others.values()):
            raise NotCoveredError("crews are shared, beside parts that must be simulated")
        chances = {key: (self.modes(part).working[0], self.modes(part).down[0]) for key, part in others.items()}
        flows, weights = chain.outages_among(chances)
        found, start = np.column_stack([flows, np.zeros(len(flows))]), 0
        for key, part in model.parts.items():
            size = len(single_parts(part.alone(), self._opened))
            if key in others:
                found[start : start + size] = weights[key] * self.outages(part)[:, :, 0]
            start += size
        return found

    def _in_step(self, model: SystemModel, process: Process) -> Floats:
        """Averaged over the common period. Parts that fail in one instant share the outage by what each adds to it."""
        process.long_run()
        if model.crews is not None:
            raise NotCoveredError("blocks keep step with each other, among others that share crews")
        cycles = list(dict.fromkeys(process.cycles))
        lengths, down = stretches(cycles, _MOST_IN_STEP // len(single_parts(model, self._opened)))
        before = {cycle: np.roll(chances, 1) for cycle, chances in down.items()}
        midway = {cycle: (down[cycle] + before[cycle]) / 2 for cycle in cycles}
        during, at_changes = (partial(self._given, given, {}) for given in (down, midway))

        def steady(part: Component) -> Floats:
            return np.array([during(part)[3:]]) if self._solver.process_of(part).cycles else self.outages(part)

        def sudden(part: Component) -> Floats:
            chances = np.array([during(part)[1:3]])
            count = 1 if self._solver.process_of(part).cycles else len(self.outages(part))
            return np.repeat(chances - np.roll(chances, 1, axis=-1), count, axis=0).clip(0)

        def weighed(
            model: SystemModel, modes: Callable[[Component], Modes], of: Callable[[Component], Floats]
        ) -> Floats:
            weights, rows = _weights(model, modes), []
            for key, part in model.parts.items():
                inside = self._solver.process_of(part).cycles and self._inside(part)
                rows.append(weights[key] * (weighed(inside, modes, of) if inside else of(part)))
            return _joined(rows)

        flows = weighed(model, during, steady)
        system = process.long_run_given(down, {}).value.down
        added = weighed(model, at_changes, sudden)
        sums = added.sum(axis=(0, 1))
        outages = added / np.where(sums > 0, sums, 1.0) @ (system - np.roll(system, 1)).clip(0)
        return np.asarray((flows @ lengths + outages) / lengths.sum())

    def _given(self, down: Mapping[Cycle, Floats], known: dict[Process, Result[Modes]], part: Component) -> Modes:
        if (process := self._solver.process_of(part)) not in known:
            known[process] = process.long_run_given(down, known)
        return known[process].value


def _weights(model: SystemModel, modes: Callable[[Component], Modes]) -> dict[str, Floats]:
    """By key, the chances that a component decides whether the model is open, and whether it is short."""
    plan = model.plan
    working, opened, short, _, _ = _stacked(modes(model.parts[key]) for key in plan.parts).transpose(1, 0, 2)
    opening = plan.birnbaum(working + short, opened)
    shorting = plan.birnbaum(short, working + opened) if model.has_shorts else np.zeros_like(opening)
    return dict(zip(plan.parts, np.stack([opening, shorting], axis=1), strict=True))


def _stacked(modes: Iterable[Modes]) -> Floats:
    return _joined((np.array(each)[None] for each in modes), 5)


def _joined(blocks: Iterable[Floats], width: int = 2) -> Floats:
    """One block of rows below the other. Those with a single case are repeated for all."""
    every = [np.zeros((0, width, 1)), *blocks]
    cases = max(block.shape[-1] for block in every)
    return np.concatenate([each if each.shape[-1] == cases else each.repeat(cases, axis=-1) for each in every])


def _title(model: SystemModel) -> str:
    return f"Diagram '{model.name}'" if model.name else [*level_parts(model)][-1].origin.vertex.title
