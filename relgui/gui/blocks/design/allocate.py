"""The Allocate panel: copies of each block by cost."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout

from relgui.analysis.blocks.allocation import (
    MOST_SPARES,
    NOT_FOR_SAFETY,
    Allocation,
    Design,
    Goal,
    allocate,
    with_allocation,
)
from relgui.analysis.question import LONG_RUN, Question, yearly_unit
from relgui.core.display import count_text, number_text, probability_text
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.core.quantities import NOT_NEGATIVE, PROBABILITY, TIME, Scope
from relgui.core.typed import sentence, typed_quantity, typed_text
from relgui.edits.items import map_items
from relgui.edits.projects import free_diagram_name
from relgui.gui.choose.fields import count_box, show_default, small_field
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import Choice, csv_button
from relgui.gui.widgets.job_panel import JobPanel
from relgui.gui.widgets.layouts import hbox, vbox
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, CellEdit, Column
from relgui.gui.workbench import Workbench
from relgui.model.blocks import BlockDiagram, Node

_GOALS = {
    "reliability": {"target": "The cheapest that reaches R =", "budget": "The most reliable for a cost of"},
    "availability": {"target": "The cheapest that reaches A =", "budget": "The most available for a cost of"},
}
_COLUMNS = (
    Column("Block", stretch=True),
    Column("Cost of one", "Type or paste the cost of one copy. A block without a cost stays as drawn.", True, True),
    Column("Needed", "How many of its copies must work.", True),
    Column("Drawn", "How many copies it has now.", True),
    Column("Chosen", "How many copies it has in the design that was found.", True),
    Column("Their cost", "The cost of the chosen copies.", True),
)


class AllocatePanel(JobPanel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Searching")
        self._blocks: list[Node] = []
        self._found: Allocation | None = None
        self._question: Question = "reliability"
        self._amounts: dict[str, Quantity | None] = {"reliability": 0.99, "availability": 0.9999, "budget": None}
        """What was typed as the target of each question, and as the budget."""
        self.kind = Choice("Goal", _GOALS[self._question])
        self.kind.setMinimumContentsLength(23)
        self.kind.chosen.connect(self._follow_kind)
        self.amount = small_field(workbench, "Target or budget", self.invalidate, PROBABILITY)
        self.amount.show_quantity(self._amounts[self._question])
        self.time = small_field(workbench, "Time of the allocation", self.invalidate, TIME)
        self.spares = count_box("Most spares of a block", 1, MOST_SPARES, 4, self.invalidate)
        self.table = Table(workbench, "Allocation")
        self.table.edited.connect(self._set_costs)
        self.table.rows_chosen.connect(lambda rows: self.document.select(self._blocks[row].id for row in rows))
        self.at = QLabel(" At time")
        workbench.question_changed.connect(self.invalidate)
        self.add_row(
            self.kind, self.amount, self.at, self.time, ("Most spares a block", self.spares), None, self.job_bar,
            self.again, csv_button(self.table.export_csv),
        )  # fmt: skip
        self.column.addLayout(hbox((self.table, 3), 8, (self._verdict_column(), 2)), 1)

    def _verdict_column(self) -> QVBoxLayout:
        self.verdict = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.verdict.setStyleSheet("font-weight: 600")
        self.figures, self.note = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True), Caption()
        self.figures.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.apply, self.apply_beside = QPushButton("Apply"), QPushButton("Apply to a new variant")
        self.apply.clicked.connect(lambda: self._apply(beside=False))
        self.apply_beside.clicked.connect(lambda: self._apply(beside=True))
        return vbox(self.verdict, self.figures, self.note, None, hbox(self.apply, self.apply_beside, None))

    def refresh(self) -> None:
        diagram = self.document.diagram
        if not isinstance(diagram, BlockDiagram):
            return
        self._blocks = [node for node in diagram.nodes if node.type == "block" and node.same_as is None]
        self._amounts[self._amount_key] = self.amount.quantity()
        self._follow_question()
        amount = self._amounts[self._amount_key]
        if self.workbench.question == "safety":
            self.give_up(NOT_FOR_SAFETY)
        elif all(block.cost is None for block in self._blocks):
            self.give_up("Type the cost of one copy of each block into the table.")
        elif amount is None:
            self.give_up(f"Type the {self.kind.value} above.")
        else:
            goal = Goal(self.kind.value, amount, self.spares.value(), self.time.quantity(), self._question)
            self.run(allocate, self.document.bare_project, diagram.name, goal)

    def show_result(self, result: Allocation) -> None:
        long_run = result.time == LONG_RUN
        best = "cheapest" if self.kind.value == "target" else "most available" if long_run else "most reliable"
        limit = f"at most {count_text(self.spares.value(), 'spare')} a block"
        held = len(self._blocks) - len(result.copies)
        self._show(
            result,
            f"Proven {best}, with {limit}." if result.proven else f"The best found; not proven {best}.",
            f"Chosen: {_summary(result.best, long_run)}\nAs drawn: {_summary(result.drawn, long_run)}",
        )
        repair = "each copy is repaired by itself" if long_run else "nothing is repaired"
        notes = [f"Spares are active, and {repair}. Method: {result.method}."]
        notes += [f"Blocks left as drawn (no cost, or in a standby group): {held}."] if held else []
        self.note.say(" ".join(notes))
        show_default(self.time, result.time if self.time.quantity() is None and not long_run else None)

    def show_waiting(self) -> None:
        self._show(None, "", "…")

    def show_nothing(self, reason: str) -> None:
        self._show(None, "", reason)

    def _show(self, found: Allocation | None, verdict: str, figures: str) -> None:
        self._found = found
        self.verdict.setText(verdict)
        self.verdict.setVisible(bool(verdict))
        self.figures.setText(figures)
        self.note.say("")
        blocks, scope = self._blocks, self.document.project.scope()
        chosen = found.copies if found else {}
        differs = any(chosen[each.id] != scope.count(each.copies) for each in blocks if each.id in chosen)
        self.apply.setEnabled(differs)
        self.apply_beside.setEnabled(differs)
        self.table.set_cells(
            _COLUMNS, len(blocks), lambda row, column: _cells(blocks[row], found, scope)[column], keep_order=True
        )

    @property
    def _amount_key(self) -> str:
        return self._question if self.kind.value == "target" else "budget"

    def _follow_question(self) -> None:
        for control in (self.kind, self.amount, self.time, self.spares):
            control.setEnabled(self.workbench.question in _GOALS)
        if self._question != self.workbench.question and self.workbench.question in _GOALS:
            kind, self._question = self.kind.value, self.workbench.question
            self.kind.set_options(_GOALS[self._question])
            self.kind.show_choice(kind)
            self.amount.show_quantity(self._amounts[self._amount_key])
        for widget in (self.at, self.time):
            widget.setVisible(self._question == "reliability")

    def _follow_kind(self, kind: str) -> None:
        if kind == "budget" and self._amounts[kind] is None and self._found is not None:
            self._amounts[kind] = typed_quantity(f"{self._found.best.cost:.12g}")
        self.amount.domain = PROBABILITY if kind == "target" else NOT_NEGATIVE
        self.amount.show_quantity(self._amounts[self._amount_key])
        self.invalidate()

    def _set_costs(self, edits: list[CellEdit]) -> None:
        costs = {self._blocks[edit.row].id: typed_quantity(edit.text) for edit in edits}
        edited = map_items(
            self.document.diagram, lambda key, item: replace(item, cost=costs[key]) if key in costs else item
        )
        self.document.apply("Set cost", edited)

    def _apply(self, beside: bool) -> None:
        diagram = self.document.diagram
        if self._found is None or not isinstance(diagram, BlockDiagram):
            return
        edited = with_allocation(diagram, self._found.copies, self.document.project.scope())
        if beside:
            edited = replace(
                edited, name=free_diagram_name(self.document.project, f"{diagram.name}, allocated"), notes=()
            )
        self.document.apply("Apply the allocation", edited, show=edited.name)


def _summary(design: Design, long_run: bool) -> str:
    cost, chance = number_text(design.cost, 9), probability_text(design.reliability, design.unreliability)
    if not long_run:
        return f"cost {cost}, R = {chance}"
    unit, year = yearly_unit(design.unreliability)
    return f"cost {cost}, A = {chance}, down {number_text(design.unreliability * year, 4)} {unit} a year"


def _cells(block: Node, found: Allocation | None, scope: Scope) -> list[object]:
    text = typed_text(block.cost)
    try:
        price = None if block.cost is None else scope.value(block.cost, NOT_NEGATIVE)
        cost = Cell(price, text, text)
    except InputError as error:
        price, cost = None, Cell(text, tip=sentence(error), tone="error")
    count = found and found.copies.get(block.id, scope.count(block.copies))
    chosen = Cell(count, tone=None if found and block.id in found.copies else "muted")
    return [block.name, cost, block.need or block.copies, block.copies, chosen, count and price and count * price]
