"""What an assessor looks for in the report on a safety function."""

from collections.abc import Iterator

import numpy as np

from relgui.analysis.measures.safety import BAND_ALONE
from relgui.analysis.overview.figures import time_text
from relgui.analysis.overview.findings import Finding
from relgui.analysis.overview.leading import at_a_glance
from relgui.analysis.safety.annex_b import DOWN_TIMES
from relgui.analysis.safety.breakdown import CAUSE_COLUMNS, SUBSYSTEM_COLUMNS, breakdown
from relgui.analysis.safety.chart import percent_text
from relgui.analysis.safety.split import BY_CAUSE_RULE, time_in_bands
from relgui.analysis.times import moment_of
from relgui.core.typed import sentence
from relgui.report.parts import Heading, Paragraph, Part, listing
from relgui.system.system import System

ASSUMPTIONS = (
    "Every failure in the model is taken to be dangerous. Safe failures and spurious trips are not modelled.",
    "The PFDavg and its SIL band are for the low-demand mode. Demands come at any time alike, and reveal no failure.",
    BAND_ALONE,
)


def verdict_parts(system: System, findings: list[Finding]) -> Iterator[Part]:
    figures = {each.key: at_a_glance(each, each.title) for each in findings}
    if not figures.keys() >= {"pfd_avg", "risk_reduction", "sil"}:
        return
    pfd, level = figures["pfd_avg"], figures["sil"].result.value
    interval = f" (simulated; 95 % interval {pfd.interval})" if pfd.interval else ""
    band = f"lies in the band of SIL {level:.0f}" if level else "lies in no SIL band"
    yield Paragraph(
        f"Over the first {time_text(moment_of(system, None), system.traits.time_unit)}, the average probability of "
        f"failure on demand (PFDavg) is {pfd.text}{interval}. That {band}. {BAND_ALONE}"
    )


def contribution_parts(system: System) -> Iterator[Part]:
    if system.traits.parts:
        found = breakdown(system.project, system.diagram.name)
        yield Heading("By subsystem", 2)
        rows, header = found.subsystems, list(SUBSYSTEM_COLUMNS)
        yield from listing(header, (row.texts for row in rows), len(rows), header[2:])
        lines = ["Annex B is the simplified formula of IEC 61508-6:2010, and the difference is relative to the PFDavg."]
        lines += [f"{row.texts[0]}. {row.remark}" for row in rows[:-1] if row.remark]
        yield Paragraph("\n".join([*lines, DOWN_TIMES] if found.votings else lines[1:]), small=True)
        yield Heading("By cause", 2)
        yield from listing(CAUSE_COLUMNS, (row.texts for row in found.causes), len(found.causes), CAUSE_COLUMNS[1:])
        yield Paragraph(f"{BY_CAUSE_RULE} {found.causes[-1].remark}".strip(), small=True)
    yield Heading("Share of the time in each band", 2)
    shares = time_in_bands(system, np.array([moment_of(system, None)])).value
    header = list(map(sentence, shares))
    yield from listing(header, [[percent_text(float(each[0])) for each in shares.values()]], 1, header)
