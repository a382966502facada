"""A comparison of safety functions as the columns and cells of a table."""

from relgui.analysis.choose.comparison import Comparison, Contender
from relgui.analysis.measures.gains import gain
from relgui.analysis.measures.table import MEASURES
from relgui.analysis.question import when_text
from relgui.core.display import number_text
from relgui.core.result import Result
from relgui.gui.choose.compare_table import gain_cell, method_cell, result_cell, unsolved_row
from relgui.gui.widgets.table_model import Cell, Column

_DIGITS = 4


def safety_columns(comparison: Comparison) -> list[Column]:
    when = when_text(comparison.time, comparison.time_unit)
    return [
        Column("Diagram", "The first row is the baseline.", stretch=True),
        Column("PFDavg", f"The probability of failure on demand, on average{when}.", True),
        Column("Ratio", "Its PFDavg over the baseline's. Below 1 is better.", True),
        Column("SIL", MEASURES["sil"].explanation, True),
        Column("PFH (/h)", f"The dangerous failures per hour{when}, detected or not.", True),
        Column("Method", "How the least exact figure of the diagram was obtained."),
    ]


def safety_rows(comparison: Comparison, contender: Contender) -> list[list[Cell]]:
    if contender.problem:
        return [unsolved_row(contender, 4)]
    (pfd, sil, pfh), baseline = (contender.results[name] for name in comparison.measures), comparison.contenders[0]
    ratio = gain_cell(gain(pfd, baseline.results["pfd_avg"]))
    ratio = Cell(None, "baseline", tone="muted") if contender is baseline else ratio
    return [
        [Cell(contender.name, tip=contender.name), _cell(pfd), ratio, _cell(sil), _cell(pfh), method_cell(contender)]
    ]


def _cell(result: Result[float] | None) -> Cell:
    return Cell(None, "–") if result is None else result_cell(result, number_text(result.value, _DIGITS))
