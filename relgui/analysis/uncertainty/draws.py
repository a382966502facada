"""Seeded draws of the uncertain inputs, and the values of quantities in all the draws at once."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate, combinations, pairwise
from typing import Any

import numpy as np
from msgspec.structs import replace
from scipy.special import ndtri
from scipy.stats import qmc

from relgui.analysis.uncertainty.inputs import Input
from relgui.core.expressions import Number, Quantity, parameters_in
from relgui.core.problems import MOST_NAMES_LISTED, InputError, shortened
from relgui.core.quantities import Domain, fold
from relgui.core.result import Floats
from relgui.kinds.checked import CheckedProject
from relgui.kinds.registry import kind_of
from relgui.laws.table import LAWS
from relgui.model.diagram import Diagram
from relgui.model.law import Law
from relgui.model.project import Project

REPLICATES = 8
"""Independent scramblings, whose scatter tells the error. Draw i belongs to replicate i % 8."""
CHECKED_DRAWS = 1 << 14
MOST_PARAMETERS = 1000
_MOST_SCORES = 1 << 24
_LONG_TAIL = 5.0
_SEED = 61508
_BITS = 30
_ADVICE = "Narrow the uncertainty, or give it a uniform law that stays in range."


class Draws:
    """The first draws are the same however many are asked for. One that puts a key out of range is an InputError."""

    def __init__(self, project: Project, diagrams: Sequence[Diagram], inputs: Sequence[Input]) -> None:
        self.project, self.diagrams, self.inputs, self.scope = project, diagrams, inputs, project.scope()
        starts = list(accumulate((len(each.names) for each in inputs), initial=0))
        self.rows = [slice(*pair) for pair in pairwise(starts)]
        """Of each input, among the scores."""
        self.dimension = starts[-1]
        if self.dimension > MOST_PARAMETERS:
            raise InputError(f"{self.dimension:,} parameters are uncertain, and the limit is {MOST_PARAMETERS:,}.")
        self.most = min(1 << 20, 1 << (_MOST_SCORES // self.dimension).bit_length() - 1)
        seeds = np.random.default_rng(_SEED).spawn(REPLICATES)
        self._engines = [qmc.Sobol(self.dimension, bits=_BITS, seed=seed) for seed in seeds]
        self._scores = self._drawn = np.empty((self.dimension, 0))
        self._values: dict[str, Any] = {}
        self._extend(CHECKED_DRAWS)

    def scores(self, count: int) -> Floats:
        """Standard normal, with a row for each parameter and a column for each draw."""
        self._extend(count)
        return self._scores[:, :count]

    def coordinates(self, count: int) -> Floats:
        """Two tables like the scores, for a surrogate's trend and for its kernel.

        Results tend to be straight in the logarithms of the values. Where these have a long tail, the kernel has the
        scores instead, which lie more evenly.
        """
        trend, kernel = tables = np.array([self.scores(count)] * 2)
        for row in (rows.start for rows in self.rows if rows.stop - rows.start == 1):
            drawn = self._drawn[row, : max(count, CHECKED_DRAWS)]
            drawn = np.log(np.maximum(drawn, 1e-300)) if drawn[:CHECKED_DRAWS].min() >= 0 else drawn
            drawn = (drawn - drawn[:CHECKED_DRAWS].mean()) / (drawn[:CHECKED_DRAWS].std() or 1.0)
            trend[row] = drawn[:count]
            if drawn[:CHECKED_DRAWS].min() > -_LONG_TAIL:
                kernel[row] = drawn[:count]
        return tables

    def outermost(self) -> list[int]:
        """The draws that lie furthest out: for all parameters together and, if they are few, for each one and two."""
        scores = self.scores(CHECKED_DRAWS)
        lines = [scores.sum(axis=0), *(scores if self.dimension <= 16 else ())]
        if self.dimension <= 4:
            lines += [first + sign * second for first, second in combinations(scores, 2) for sign in (1, -1)]
        return sorted({int(index) for line in lines for index in (line.argmin(), line.argmax())})

    def varies(self, quantity: Quantity) -> bool:
        return any(name in self._order for name in self._uses(quantity))

    def values(self, quantity: Quantity, count: int) -> Floats:
        """Its value in each of the first draws."""
        self._extend(count)
        if not self.varies(quantity):
            return np.full(count, self.scope.value(quantity))
        with np.errstate(all="ignore"):
            values: Floats = fold(self.scope.parse(quantity), self)
        return values[:count]

    def project_at(self, draw: int, only: Input | None = None) -> Project:
        """A project without uncertainty, in which the inputs, or only one of them, have the values of that draw."""
        parameters = dict(self.project.parameters)
        for name in (name for each in ([only] if only else self.inputs) for name in each.names):
            value, power = float(self._values[name][draw]), self.scope.dimension(name).power
            parameters[name] = f"{value!r}*(1 {self.scope.time_unit})^({power})" if power else value
        return replace(self.project, parameters=parameters, uncertainty={}, life_data={})

    def refusal(self, draw: int, cause: InputError) -> InputError:
        """For a draw that cannot be solved. It names the input that alone makes the model invalid, or else all."""

        def is_invalid(project: Project) -> bool:
            found = (CheckedProject(project, kind_of).problems(diagram) for diagram in self.diagrams)
            return any(problem.severity == "error" for problems in found for problem in problems)

        alone = next(([each] for each in self.inputs if is_invalid(self.project_at(draw, each))), self.inputs)
        drawn = self._drawn_text([name for each in alone for name in each.names], draw)
        return InputError(f"With the draw {drawn}, there is no result. {cause} {_ADVICE}")

    def number(self, number: Number) -> Any:
        return np.float64(self.scope.number(number))

    def parameter(self, name: str) -> Any:
        return self._values[name] if name in self._values else np.float64(self.scope.value(name))

    def call(self, function: str, argument: Any) -> Any:
        return {"exp": np.exp, "ln": np.log, "sqrt": np.sqrt}[function](argument)

    def _uses(self, quantity: Quantity | None) -> list[str]:
        return [use.name for use in parameters_in(self.scope.parse(quantity))] if isinstance(quantity, str) else []

    @cached_property
    def _order(self) -> dict[str, None]:
        """The parameters that vary, each after those that it uses."""
        varying = {name for each in self.inputs for name in each.names}
        used = self.scope.names_in([*varying, *(text for each in self._used_diagrams for text in each.expressions())])
        uses, order = {name: self._uses(self.project.parameters[name]) for name in used}, dict[str, None]()
        for name in TopologicalSorter(uses).static_order():
            if name in varying or any(other in order for other in uses[name]):
                order[name] = None
        return order

    @cached_property
    def _used_diagrams(self) -> list[Diagram]:
        return [each for diagram in self.diagrams for each in self.project.used_diagrams(diagram)]

    def _extend(self, count: int) -> None:
        if (lacking := count - self._scores.shape[1]) <= 0:
            return
        points = np.stack([engine.random(lacking // REPLICATES).T for engine in self._engines], axis=2)
        # Half a step keeps a point off 0.
        scores = ndtri(points.reshape(self.dimension, lacking) + 2.0 ** -(_BITS + 1))
        drawn = np.vstack([each.draw(scores[rows]) for each, rows in zip(self.inputs, self.rows, strict=True)])
        self._scores, self._drawn = np.hstack([self._scores, scores]), np.hstack([self._drawn, drawn])
        relative = {name: each.relative for each in self.inputs for name in each.names}
        own = dict(zip(relative, self._drawn, strict=True))
        for name in self._order:
            if relative.get(name, True):
                self._values[name] = self.values(self.project.parameters[name] or 0, count) * own.get(name, 1.0)
            else:
                self._values[name] = own[name]
        for (quantity, domain), place in self._keys.items():
            self._check_range(quantity, domain, place, count)

    @cached_property
    def _keys(self) -> dict[tuple[str, Domain], str]:
        """Each quantity that varies, with its key's range and its first place."""
        found: dict[tuple[str, Domain], str] = {}
        for diagram in self._used_diagrams:
            places = [(each, each.title) for each in diagram.vertices]
            places += [(each, f"From '{each.source}' to '{each.target}'") for each in diagram.edges]
            for record, place in [*places, (diagram.with_items((), ()), f"Diagram '{diagram.name}'")]:
                for quantity, domain in _quantities_of(record):
                    if self.varies(quantity):
                        found.setdefault((quantity, domain), place)
        return found

    def _check_range(self, quantity: str, domain: Domain, place: str, count: int) -> None:
        """A range has no gaps, so the lowest and the highest value tell."""
        values = self.values(quantity, count)
        for draw in (int(values.argmin()), int(values.argmax())):
            value = float(values[draw])
            if not (np.isfinite(value) and domain.allows(Decimal(value))):
                uncertain = {name for each in self.inputs for name in each.names}
                drawn = self._drawn_text([name for name in self.scope.names_in([quantity]) if name in uncertain], draw)
                cause = f"must be {domain.requirement}, but is {value:.6g}" if np.isfinite(value) else "has no value"
                raise InputError(f"{place}: '{shortened(quantity)}' {cause} with the draw {drawn}. {_ADVICE}")

    def _drawn_text(self, names: Sequence[str], draw: int) -> str:
        texts = [f"'{name}' = {self._values[name][draw]:.6g}" for name in names[:MOST_NAMES_LISTED]]
        return ", ".join(texts) + (" and others" if len(names) > MOST_NAMES_LISTED else "")


def _quantities_of(record: Any) -> list[tuple[str, Domain]]:
    """Those that are text, also inside laws, each with the range of its key."""
    found: list[tuple[str, Domain]] = []

    def inside(value: Any, domain: Domain) -> Iterator[tuple[str, Domain]]:
        if isinstance(value, Law):
            for key, inner in value.items:
                yield from inside(inner, LAWS[value.kind].keys[key].domain)
        elif isinstance(value, tuple):
            for inner in value:
                yield from inside(inner, domain)
        elif isinstance(value, str):
            yield value, domain

    def note(value: Any, domain: Domain) -> Any:
        found.extend(inside(value, domain))
        return value

    record.with_quantities(note)
    return found
