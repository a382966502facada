"""Several diagrams side by side as safety functions, all over the same time."""

from collections.abc import Sequence

from relgui.analysis.choose.comparison import Comparison, curves_chart, single, solved_contenders, time_of_comparison
from relgui.analysis.measures.table import MEASURES
from relgui.analysis.overview.plots import PFD
from relgui.analysis.question import UpTo
from relgui.analysis.safety.chart import saw_teeth
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.model.project import Project

PLOTS = {PFD: "PFD(t)", **{name: MEASURES[name].title for name in ("pfd_avg", "pfh")}}
_MEASURES = ("pfd_avg", "sil", "pfh")


def compare_safety(
    project: Project, names: Sequence[str], baseline: str, plotted: str = PFD, time: Quantity | None = None
) -> Comparison:
    """Without a `time`, up to the baseline's mission time. A fault in any other diagram costs only its own row."""
    reference, stop = time_of_comparison(project, baseline, time)
    if reference.discrete:
        raise InputError(f"The baseline '{baseline}' is in discrete time, so it has no SIL or PFH. Choose another.")
    contenders, systems = solved_contenders(
        project,
        names,
        baseline,
        stop,
        lambda query: {name: single(MEASURES[name].compute(query)) for name in _MEASURES},
    )
    chart = saw_teeth(systems, stop) if plotted == PFD else curves_chart(systems, MEASURES[plotted], stop or 1.0, None)
    return Comparison(contenders, _MEASURES, "availability", UpTo(stop), project.time_unit, chart)
