"""A measure against a parameter."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from relgui.analysis.charts import LineChart
from relgui.analysis.choose import sweep as sweeping
from relgui.analysis.measures.table import MEASURES, measure_named
from relgui.analysis.overview.cells import value_cells
from relgui.analysis.overview.findings import USUAL_DIGITS
from relgui.api.arguments import explained, list_in, misfit, names_in, number_in, time_in
from relgui.api.frames import frame_of
from relgui.api.notebook import Shown, remarks
from relgui.api.projects import Model, project_in
from relgui.core.display import number_text, with_unit
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError, listed
from relgui.core.result import Floats, Result
from relgui.report.parts import Heading, Paragraph, Part, listing

_MOST_ROWS = 11


@dataclass(frozen=True)
class _Listed(sweeping.Span):
    points: tuple[float, ...] = ()

    def values(self, count: int) -> Floats:
        return np.array(self.points)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Shown):
    """`curves` has an array by `values` for each diagram, or for each item of the measure.

    `bands` has the 95 % limits of those that are simulated. `warnings` say why a curve has a gap, which is NaN.
    `time` is the one at which the measure was taken, if it needs one.
    """

    parameter: str
    measure: str
    time: float | None
    values: Floats
    curves: dict[str, Floats]
    bands: dict[str, tuple[Floats, Floats]]
    warnings: tuple[str, ...]
    _chart: LineChart

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each value of the parameter, and a column for each curve and limit.

        Raises:
            InputError: pandas is not installed.

        >>> found = relgui.sweep(relgui.block("Fan", relgui.exponential("lam")), "lam", [0.1, 0.2], "mttf")
        >>> found.to_pandas().round(6).to_dict()
        {'System': {0.1: 10.0, 0.2: 5.0}}
        """
        columns = dict(self.curves)
        for name, (low, high) in self.bands.items():
            columns |= {f"{name}, lower 95 % limit": low, f"{name}, upper 95 % limit": high}
        return frame_of(columns, self.values, self.parameter, measure=self.measure)

    def __repr__(self) -> str:
        span = f"{len(self.values):,} values from {number_text(self.values.min())} to {number_text(self.values.max())}"
        head = f"<Sweep of {self._chart.y_title} in {listed(self.curves, 3)}: {self.parameter!r} at {span}>"
        return "\n".join([head, *self.warnings])

    def _parts(self) -> Iterator[Part]:
        chart, measure = self._chart, MEASURES[self.measure]
        yield Heading(f"{with_unit(chart.y_title, chart.y_unit)} against {chart.x_title}")
        yield from (Paragraph(f"Warning: {warning}") for warning in self.warnings)
        values = chart.series[0].x
        rows = np.unique(np.linspace(0, len(values) - 1, _MOST_ROWS).round()).astype(int)
        columns = [list(map(number_text, values[rows]))]
        for each in chart.series:
            result = Result(each.y[rows], band=each.band and (each.band[0][rows], each.band[1][rows]))
            other = None if each.complement is None or each.band else Result(each.complement[rows])
            columns.append(value_cells(measure, result, other, USUAL_DIGITS))
        header = [chart.x_title, *self.curves]
        yield from listing(header, zip(*columns, strict=True), len(rows), header)
        if len(rows) < len(values):
            yield from remarks([f"These are {len(rows)} of the {len(values):,} values."])
        yield chart


@explained
def sweep(
    project: Model,
    parameter: str,
    values: Iterable[Quantity],
    measure: str,
    *,
    at: Quantity | None = None,
    diagram: str | Iterable[str] | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    against: str | None = None,
) -> Sweep:
    """A measure at each of these values of a parameter, in their order. A notebook shows it as a table and a plot.

    Args:
        project, parameters, against: As for `solve`.
        parameter, measure: Their names. Of a measure with many items, the 12 largest are kept.
        values: 2 to 2,000 numbers, or texts such as "6 mo".
        at: The time, which may use the parameter (default: the mission time).
        diagram: Its name, or a list of names to compare (default: the first).

    Raises:
        InputError: A name is unknown, or the measure cannot be had at any of the values.

    >>> fans = relgui.block("Fan", relgui.fixed(reliability=0.9), copies="n", need=1)
    >>> relgui.sweep(fans, "n", [1, 2, 3], "reliability").curves["System"].round(6).tolist()
    [0.9, 0.99, 0.999]
    """
    project, at = project_in(project, parameters), time_in(at)
    if measure_named(measure) not in sweeping.sweepable("reliability"):
        raise InputError(f"'{measure}' is no number, so it cannot be swept.")
    scope = project.scope()
    given = np.array([scope.value(v) if isinstance(v, str) else number_in(v, "A value") for v in list_in(values)])
    points, order = np.unique(given, return_inverse=True)
    if len(points) < 2 or not np.isfinite(points).all():
        raise misfit("A sweep takes two or more different, finite values", values)
    # A logarithmic axis suits values that crowd at the low end of a wide range.
    is_log = bool(0 < 20 * points[0] <= points[-1] and points[len(points) // 2] < points[-1] / 3)
    span = _Listed(float(points[0]), float(points[-1]), is_log, points=tuple(points.tolist()))
    names = tuple(project.diagram(name).name for name in ([] if diagram is None else names_in(diagram, "diagram")))
    job = sweeping.Sweep(names or (project.diagram().name,), parameter, span, len(points), measure, at, against)
    *_, swept = sweeping.swept(project, job)
    series = swept.chart.series
    curves = {each.name: each.y[order] for each in series}
    bands = {each.name: (each.band[0][order], each.band[1][order]) for each in series if each.band}
    return Sweep(
        parameter, measure, swept.time, given, curves, bands, (swept.fault,) if swept.fault else (), swept.chart
    )
