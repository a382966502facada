"""The view of the table of blocks, and where cells that are pasted into it go."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QStyledItemDelegate, QWidget

from relgui.core.deferred import Deferred
from relgui.core.problems import MOST_NAMES_LISTED, InputError, shortened
from relgui.core.typed import is_plain_number
from relgui.edits.projects import with_diagram
from relgui.gui import dialogs
from relgui.gui.widgets.table import Table
from relgui.gui.widgets.table_model import Cell, CellEdit
from relgui.model.diagram import Diagram

_MOST_NAMES_TOLD = 3
_SPREADSHEET_ROUNDING = 1e-5
_changes_between = Deferred("files.foreign.parts.update:changes_between")
_paste_parts_list = Deferred("gui.importing.import_dialog:paste_parts_list")


class BlocksTable(Table):
    """Rows that begin with names go to the blocks of those names, in whatever order they come."""

    names: Sequence[str] = ()
    word = "block"
    outcome_of: Callable[[list[CellEdit]], Diagram]
    """The diagram as these edits would leave it."""

    def paste_rows(self, rows: list[list[str]]) -> None:
        filled = [row for row in rows if any(row)]
        titles = {column.title.casefold(): place for place, column in enumerate(self.contents.columns)}
        header = [titles.get(text.casefold()) for text in filled[0]]
        if self.names and header[0] == 0 and None not in header and len(header) > 1:
            self._paste_by_name(filled[1:], [place or 0 for place in header])
        elif (
            self.word == "block"
            and min(len(filled), len(header)) > 1
            and _paste_parts_list(self.workbench, rows, self.names)
        ):
            return
        elif self.currentIndex().column() <= 0 and len(header) > 1 and self._knows_any(filled):
            if len(header) > len(titles):
                raise InputError(f"The rows have {len(header):,} cells, but the table has {len(titles)} columns.")
            self._paste_by_name(filled, range(len(header)))
        else:
            super().paste_rows(rows)

    def as_typed(self, pasted: list[CellEdit], *, by_name: bool = False) -> list[CellEdit]:
        """An empty cell leaves the block's value alone. A link to a parameter goes only if the user agrees."""
        typed = super().as_typed([edit for edit in pasted if edit.text])
        typed = [edit for edit in typed if not (by_name and _says_the_same(edit.text, self.contents.given(*edit[:2])))]
        if not self._may_replace_parameters(typed):
            raise InputError(f"The {self.word}s keep their parameters.")
        return typed

    def _may_replace_parameters(self, edits: list[CellEdit]) -> bool:
        project = self.workbench.document.project
        if not (edits and project.parameters):
            return True
        changes = _changes_between(project, with_diagram(project, self.outcome_of(edits)))
        lines = [str(change) for change in changes if change.is_linked]
        if len(lines) > MOST_NAMES_LISTED:
            lines[MOST_NAMES_LISTED:] = [f"and {len(lines) - MOST_NAMES_LISTED:,} more"]
        question = "The pasted cells replace figures that follow parameters."
        return not lines or dialogs.ask(self, question, ["Replace", dialogs.CANCEL], "\n".join(lines)) != dialogs.CANCEL

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        """Enter goes on to the next block, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QStyledItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def _knows_any(self, rows: list[list[str]]) -> bool:
        return not {name.casefold() for name in self.names}.isdisjoint(row[0].casefold() for row in rows)

    def _paste_by_name(self, rows: list[list[str]], columns: Sequence[int]) -> None:
        places: dict[str, list[int]] = defaultdict(list)
        for place, name in enumerate(self.names):
            places[name.casefold()].append(place)
        given: dict[str, list[list[str]]] = defaultdict(list)
        for row in rows:
            given[self.unguarded(row[0]).casefold()].append(row)
        edits = []
        for name in filter(places.__contains__, given):
            namesakes = given[name] * len(places[name]) if len(given[name]) == 1 else given[name]
            if len(namesakes) != len(places[name]):
                raise InputError(f"The name '{shortened(given[name][0][0])}' comes in several rows.")
            edits += [
                CellEdit(place, column, text)
                for place, row in zip(places[name], namesakes, strict=True)
                for column, text in zip(columns, row, strict=True)
                if column and self.contents.columns[column].editable
            ]
        typed = self.as_typed(edits, by_name=True)
        strangers = [row[0] for name in given if name not in places for row in given[name]]
        self.workbench.notify(_outcome(len(rows), strangers, self.word))
        self.edited.emit(typed)


def _says_the_same(text: str, cell: Cell) -> bool:
    """A table back from a spreadsheet holds both a rate and its mean: only the one that was changed counts."""
    if cell.tone == "muted" and is_plain_number(text):
        return math.isclose(float(text), cell.value, rel_tol=_SPREADSHEET_ROUNDING)
    return text == cell.source


def _outcome(count: int, strangers: list[str], word: str) -> str:
    names = ", ".join(f"'{shortened(name, 30)}'" for name in strangers[:_MOST_NAMES_TOLD])
    more = f" and {len(strangers) - _MOST_NAMES_TOLD:,} more" if len(strangers) > _MOST_NAMES_TOLD else ""
    matched = f"{count - len(strangers):,} of {count:,} rows were matched to {word}s by name."
    return f"{matched} No {word} is named {names}{more}." if strangers else matched
