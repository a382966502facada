"""A Markov graph's states, and its transitions, as editable lists."""

from msgspec.structs import replace

from relgui.core.problems import InputError, shortened
from relgui.core.quantities import ANY, PROBABILITY
from relgui.core.typed import typed_quantity
from relgui.edits.items import rename_vertex
from relgui.gui.markov.matrix.graph_table import GraphTable
from relgui.gui.widgets.quantity_cell import quantity_cell
from relgui.gui.widgets.table_model import Cell, CellEdit, Column
from relgui.gui.workbench import Workbench
from relgui.kinds.markov.edits import with_reward
from relgui.kinds.markov.values import transition_key
from relgui.model.diagram import keyed
from relgui.model.markov import MarkovGraph

_IS_UP = dict.fromkeys(("up", "u", "yes", "true", "1"), True) | dict.fromkeys(("down", "d", "no", "false", "0"), False)
_STATE_COLUMNS = (
    Column("State", editable=True),
    Column("Up or down", "Type up or down.", editable=True),
    Column("Initial", "The probability of starting here.", numeric=True, editable=True),
)
_MOST_RENAMED = 200


class StatesTable(GraphTable):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "States")
        self.empty_text = "No states yet."
        self._rewards: list[str] = []
        self.rows_chosen.connect(self._select)

    def fill(self) -> None:
        self._rewards = self.graph.reward_names
        rewards = (Column(name, "A reward. Empty means 0.", numeric=True, editable=True) for name in self._rewards)
        self.set_cells([*_STATE_COLUMNS, *rewards], len(self.graph.states), self._cell, keep_order=self.editing)

    def with_edits(self, graph: MarkovGraph, edits: list[CellEdit]) -> MarkovGraph:
        states = list(graph.states)
        for row, column, text in edits:
            if column == 1:
                if (up := _IS_UP.get(text.strip().casefold())) is None:
                    raise InputError(f"A state is up or down, not '{shortened(text)}'.")
                states[row] = replace(states[row], up=up)
            elif column == 2:
                states[row] = replace(states[row], initial=typed_quantity(text) or 0)
            elif column:
                reward = self._rewards[column - len(_STATE_COLUMNS)]
                states[row] = with_reward(states[row], reward, typed_quantity(text))
        graph = replace(graph, states=tuple(states))
        names = {states[row].id: text for row, column, text in edits if not column and text != states[row].name}
        if len(names) > _MOST_RENAMED:
            raise InputError(f"At most {_MOST_RENAMED} states are renamed at once.")
        for state_id, name in names.items():
            graph = rename_vertex(graph, state_id, name)[0]
        return graph

    def show_selection(self) -> None:
        selection = self.document.selection
        self.choose_rows([row for row, state in enumerate(self.graph.states) if state.id in selection])

    def _cell(self, row: int, column: int) -> Cell:
        state = self.graph.states[row]
        if column < 2:
            return Cell(("up" if state.up else "down") if column else state.name)
        if column == 2:
            return quantity_cell(state.initial, self.scope, PROBABILITY)
        return quantity_cell(state.rewards.get(self._rewards[column - len(_STATE_COLUMNS)]), self.scope, ANY)

    def _select(self, rows: list[int]) -> None:
        if rows:
            self.document.select((self.graph.states[row].id for row in rows), reveal=len(rows) == 1)


class TransitionsTable(GraphTable):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Transitions")
        self.empty_text = "No transitions yet."
        self._names: dict[str, str] = {}
        self.rows_chosen.connect(self._select)

    def fill(self) -> None:
        self._names = {state.id: state.name for state in self.graph.states}
        unit = self.weight_domain.unit(self.scope.time_unit)
        weight = Column(f"Rate ({unit})" if unit else "Probability", numeric=True, editable=True)
        count = len(self.graph.transitions)
        self.set_cells([Column("From"), Column("To"), weight], count, self._cell, keep_order=self.editing)

    def with_edits(self, graph: MarkovGraph, edits: list[CellEdit]) -> MarkovGraph:
        arrows = list(graph.transitions)
        for row, _, text in edits:
            arrows[row] = replace(arrows[row], **{graph.weight_key: typed_quantity(text)})
        return replace(graph, transitions=tuple(arrows))

    def show_selection(self) -> None:
        wanted = {key for key in self.document.selection if isinstance(key, tuple)}
        self.choose_rows(
            [row for row, key in enumerate(keyed(self.graph.transitions) if wanted else ()) if key in wanted]
        )

    def _cell(self, row: int, column: int) -> Cell:
        arrow = self.graph.transitions[row]
        if column < 2:
            return Cell(self._names[arrow.target if column else arrow.source])
        return quantity_cell(getattr(arrow, self.graph.weight_key), self.scope, self.weight_domain)

    def _select(self, rows: list[int]) -> None:
        if len(rows) == 1:
            self.document.select([transition_key(self.graph, rows[0])], reveal=True)
        elif rows:
            keys = list(keyed(self.graph.transitions))
            self.document.select(keys[row] for row in rows)
