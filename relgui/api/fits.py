"""Fits as a script sees them: in a line, in a notebook and in pandas."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from relgui.analysis.life_data import summary
from relgui.analysis.life_data.plots import study_of
from relgui.analysis.life_data.summary import ESTIMATE_HEADER, estimate_rows, values_text
from relgui.api.frames import frame_of
from relgui.api.notebook import Shown, remarks
from relgui.laws.table import LAWS
from relgui.report.parts import Heading, Listing, Paragraph, Part


class Fits(summary.Fits, Shown):
    """The laws fitted to life data, the best first. A notebook shows them as tables and a probability plot."""

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each law: its AIC, its log-likelihood, and its parameters and B10 with bounds.

        Raises:
            InputError: pandas is not installed.

        >>> relgui.fit([100, 300], "exponential").to_pandas()["rate"].round(6).to_dict()
        {'exponential': 0.005}
        """
        rows = [{"aic": fit.aic, "log_likelihood": fit.log_likelihood} for fit in self.fits]
        for row, fit in zip(rows, self.fits, strict=True):
            figures = {"b10": fit.b_life(), **{key: (value, *fit.bounds[key]) for key, value in fit.values.items()}}
            for key, (value, low, high) in figures.items():
                row |= {key: value, f"{key}, lower 95 % limit": low, f"{key}, upper 95 % limit": high}
        columns = {key: [row.get(key, np.nan) for row in rows] for keys in rows for key in keys}
        return frame_of(columns, [fit.kind for fit in self.fits], "law", time_unit=self.time_unit)

    def __repr__(self) -> str:
        best = (f"{LAWS[fit.kind].title} {values_text(fit.kind, fit.values, self.time_unit)}" for fit in self.fits)
        return f"<Fits of {self.counts_text()}: {next(best, 'no law fits')}>"

    def _parts(self) -> Iterator[Part]:
        yield Heading(self.counts_text())
        yield from remarks(self.notes)
        if self.uptime:
            yield Paragraph("\n".join(self.uptime.working(self.time_unit)))
        best, unit = self.best, self.time_unit
        rows = [[LAWS[fit.kind].title, values_text(fit.kind, fit.values, unit), f"{fit.aic:.1f}"] for fit in self.fits]
        if len(rows) > 1:
            yield Listing(["Law, the best first", "Parameters", "AIC"], rows, ["AIC"])
        yield Listing([rows[0][0], *ESTIMATE_HEADER[1:]], estimate_rows(best, unit), ESTIMATE_HEADER[1:])
        yield from remarks([*self.cautions(), *(f"No {kind} fit: {reason}" for kind, reason in self.refused.items())])
        if self.lives is not None:
            yield replace(study_of(self.lives).probability[best.kind], title=f"{rows[0][0]} probability plot")
