"""The ranked fits of a data set, with the bounds and the plots of the chosen one."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QTabWidget, QWidget

from relgui.analysis.life_data.plots import Study
from relgui.analysis.life_data.summary import BOUND_LEVELS, ESTIMATE_HEADER, estimate_rows, uptime_of, values_text
from relgui.core.display import number_text
from relgui.core.problems import InputError
from relgui.core.typed import sentence
from relgui.gui.plots.widget import PlotWidget
from relgui.gui.widgets.caption import Caption, paragraph
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.layouts import boxed, hbox, vbox
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, Column
from relgui.gui.workbench import Workbench
from relgui.laws.table import LAWS
from relgui.model.life_data import FITTED_KEYS, FittedKind, LifeData

_FITS = (Column("Law"), Column("Fit", stretch=True), Column("AIC", "Lower is better.", numeric=True))
_ESTIMATES = [Column(title, numeric=bool(place), stretch=not place) for place, title in enumerate(ESTIMATE_HEADER)]
_EMPTY = (
    "Copy times to failure from a spreadsheet, and press Ctrl+V.\n\n"
    "Mark units that are still running with S in a second column, or write 120+."
)


class Offer(NamedTuple):
    """A row of the list: a law, and the confidence if its rate is an upper bound."""

    law: FittedKind | None
    confidence: float | None = None


class FitsView(QWidget):
    chosen = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.offer: Offer | None = None
        """The chosen row, if it can be used."""
        self._study: Study | None = None
        self._offers: list[Offer] = []
        self._data, self._others = LifeData(), dict[str, LifeData]()
        self.fits, self.estimates = Table(workbench, "Fits", sortable=False), Table(workbench, "Bounds", sortable=False)
        self.fits.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.fits.setSelectionMode(Table.SelectionMode.SingleSelection)
        for table in (self.fits, self.estimates):
            table.setFixedHeight((len(FITTED_KEYS) + 1) * table.verticalHeader().defaultSectionSize() + 6)
        self.fits.rows_chosen.connect(self._choose)
        self.caption = Caption()
        self.probability, self.survival = PlotWidget(workbench, "Probability plot"), PlotWidget(workbench, "Survival")
        self.repairs, self.working = Choice("Repair times", fitted=True), paragraph()
        self.repairs.chosen.connect(self._show_working)
        self.tabs = QTabWidget(documentMode=True)
        for plot in (self.probability, self.survival):
            self.tabs.addTab(plot, plot.name)
        pairing = hbox(QLabel("With the repair times of"), self.repairs, None)
        self._uptime = self.tabs.addTab(boxed(vbox(pairing, self.working, None, margins=None)), "MTBF and MTTR")
        vbox(hbox((self.fits, 1), (self.estimates, 1)), self.caption, (self.tabs, 1), on=self)

    def show_others(self, name: str, data: LifeData, others: Mapping[str, LifeData]) -> None:
        """The data sets that could hold the repair times for these lives."""
        self._data, self._others = data, dict(others)
        before = self.repairs.value
        self.repairs.set_options({each: each for each in others})
        self.repairs.show_choice(before if before in others else f"{name} repairs")
        self.tabs.setTabVisible(self._uptime, bool(others and data.rows))
        self._show_working()

    def wait(self) -> None:
        self.offer = None
        for view in (self.fits, self.estimates, self.probability, self.survival):
            view.set_stale(True)
        self.chosen.emit()

    def show_study(self, study: Study | None, wanted: Offer | None, *, insist: bool = False) -> None:
        """The `wanted` row is chosen if it can be used, and with `insist` even if not. Otherwise the best is."""
        self._study, self._offers = study, []
        rows: list[list[object]] = []
        if study is not None and not study.fits.failures and study.fits.total_time > 1e-100:
            fits = study.fits
            for level in sorted({*BOUND_LEVELS, *filter(None, [wanted and wanted.confidence])}, reverse=True):
                self._offers.append(Offer("exponential", level))
                text = values_text("exponential", {"rate": fits.rate_bound(level)}, fits.time_unit)
                rows.append([f"Upper bound, {number_text(100 * level)} %", text, None])
        elif study is not None:
            for fit in study.fits.fits:
                self._offers.append(Offer(fit.kind))
                text = values_text(fit.kind, fit.values, study.fits.time_unit)
                rows.append([LAWS[fit.kind].title, text, Cell(fit.aic, f"{fit.aic:.1f}")])
            for kind, reason in study.fits.refused.items():
                self._offers.append(Offer(kind))
                rows.append([Cell(LAWS[kind].title, tone="muted"), Cell("no fit", tip=reason, tone="muted"), None])
        self.fits.empty_text = "The laws are ranked here."
        self.fits.set_rows(_FITS, rows)
        is_refused = study and wanted and wanted.law in study.fits.refused and not wanted.confidence
        place = self._offers.index(wanted) if wanted in self._offers and (insist or not is_refused) else 0
        self.fits.choose_rows([place] if rows else [])
        for table in (self.fits, self.estimates):
            table.set_stale(False)
        self._choose([place] if rows else [])

    def _choose(self, rows: list[int]) -> None:
        if self.fits.stale:
            return
        study, offer = self._study, self._offers[rows[0]] if rows else None
        fit = next((each for each in study.fits.fits if offer and each.kind == offer.law), None) if study else None
        self.offer = offer if fit or (offer and offer.confidence) else None
        text = "Choose a law in the list." if study else _EMPTY
        if study and offer and offer.confidence:
            text = f"Nothing has failed, so no law can be fitted.\n\n{study.fits.bound_text(offer.confidence)}"
        elif study and offer and offer.law in study.fits.refused:
            text = f"No {LAWS[offer.law].title} fit. {sentence(study.fits.refused[offer.law])}"
        self.probability.show_chart(study.probability[fit.kind] if study and fit else None, text)
        self.survival.show_chart(study.survival[fit.kind] if study and fit else None, text)
        self.estimates.empty_text = "A fitted law shows its bounds here."
        self.estimates.set_rows(_ESTIMATES, estimate_rows(fit, study.fits.time_unit) if study and fit else ())
        self.caption.say(" ".join(study.fits.cautions()) if study else "")
        self.chosen.emit()

    def _show_working(self) -> None:
        text = "Choose the data set that holds the repair times."
        if self.repairs.value in self._others:
            try:
                text = "\n\n".join(
                    uptime_of(self._data, self._others[self.repairs.value]).working(self._data.time_unit)
                )
            except InputError as error:
                text = str(error)
        self.working.setText(text)
