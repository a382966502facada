"""The contents of a table: cells made on demand, and sorted by their true values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from relgui.core.display import natural_order, number_text
from relgui.core.problems import shortened
from relgui.gui.theme import colours
from relgui.gui.widgets.caption import Tone, plain_tip

Index: TypeAlias = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
MOST_SHOWN = 400
"""Characters of a cell that are drawn."""
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Column:
    title: str
    tip: str = ""
    numeric: bool = False
    editable: bool = False
    stretch: bool = False


class Cell(NamedTuple):
    """`value` is sorted and exported, `text` is shown, and `source` is edited and copied. Both default to the value."""

    value: Any
    text: str | None = None
    source: str | None = None
    tip: str = ""
    tone: Tone | None = None
    locked: bool = False
    digits: int = 6

    @property
    def shown(self) -> str:
        if self.text is not None:
            return self.text
        if isinstance(self.value, Real) and not isinstance(self.value, Integral):
            return number_text(float(self.value), self.digits)
        return "" if self.value is None else str(self.value)


class CellEdit(NamedTuple):
    """`row` counts the rows as they were given, however they are sorted."""

    row: int
    column: int
    text: str


CellMaker: TypeAlias = Callable[[int, int], object]


class TableModel(QAbstractTableModel):
    edited = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.row_titles: Sequence[str] = ()
        self.order: Sequence[int] = ()
        """The given rows, from the top down."""
        self.stale = self.draggable = False
        self._make: CellMaker = lambda row, column: None
        self._made: dict[tuple[int, int], Cell] = {}
        self._sorted_by = (-1, Qt.SortOrder.AscendingOrder)

    def fill(
        self, columns: Sequence[Column], count: int, make: CellMaker, row_titles: Sequence[str], keep_order: bool
    ) -> None:
        """A table of the same shape keeps its selection, scroll position and open editor."""
        reshaped = (len(columns), count) != (len(self.columns), len(self.order))
        if reshaped:
            self.beginResetModel()
        self.columns, self._make, self._made, self.row_titles = columns, make, {}, row_titles
        if reshaped or not keep_order:
            self.order = self._sorted(count)
        if reshaped:
            self.endResetModel()
        elif columns:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
            if count:
                self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, count - 1)
                self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(columns) - 1))

    def cell(self, row: int, column: int) -> Cell:
        """By the row's place on screen."""
        place = (self.order[row], column)
        if place not in self._made:
            self._made[place] = self.given(*place)
        return self._made[place]

    def exported(self) -> list[list[object]]:
        """The header and the true values, in the order on screen."""
        rows: list[list[object]] = [[column.title for column in self.columns]]
        rows += [[self.given(row, column).value for column in range(len(self.columns))] for row in self.order]
        return self.with_row_titles(rows)

    def with_row_titles(self, rows: list[list[Any]], written: Callable[[str], str] = str) -> list[list[Any]]:
        """The header and all rows, each led by its title if rows have titles."""
        if not self.row_titles:
            return rows
        titles = ["", *(self.row_titles[row] for row in self.order)]
        return [[written(title), *cells] for title, cells in zip(titles, rows, strict=True)]

    def is_editable(self, row: int, column: int) -> bool:
        return self.columns[column].editable and not self.cell(row, column).locked

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = _EDITABLE if index.isValid() and self.columns[index.column()].editable else _READ_ONLY
        return flags | Qt.ItemFlag.ItemIsDragEnabled if self.draggable else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _CELL_ROLES or not index.isValid():
            return None
        if role == Role.TextAlignmentRole:
            return _RIGHT if self.columns[index.column()].numeric else _LEFT
        cell = self.cell(index.row(), index.column())
        if role == Role.ForegroundRole and self.stale:
            return QColor(colours().border)
        if role == Role.ForegroundRole:
            return QColor(getattr(colours(), cell.tone)) if cell.tone else None
        if role == Role.ToolTipRole:
            return plain_tip(shortened(cell.tip or (cell.shown if len(cell.shown) > 20 else ""), 2000))
        if role == Role.EditRole:
            return cell.source if cell.source is not None else "" if cell.value is None else str(cell.value)
        return shortened(cell.shown, MOST_SHOWN)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.edited.emit([CellEdit(self.order[index.row()], index.column(), value)])
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            titled = role == Role.DisplayRole and section < len(self.row_titles)
            return self.row_titles[self.order[section]] if titled else None
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            return _RIGHT if column.numeric else _LEFT
        if role == Role.ToolTipRole:
            return plain_tip(column.tip)
        # The arrow of the sorted column is drawn over the end of its title.
        room = "   " if section == self._sorted_by[0] else " "
        return f" {column.title}{room}" if role == Role.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorted_by = (column, order)
        self.order = self._sorted(len(self.order))
        self.endResetModel()

    def given(self, row: int, column: int) -> Cell:
        """By the row's number as it was given."""
        made = self._make(row, column)
        return made if isinstance(made, Cell) else Cell(made)

    def _sorted(self, count: int) -> Sequence[int]:
        """Cells without a value come last either way."""
        column, order = self._sorted_by
        if not 0 <= column < len(self.columns):
            return range(count)
        keys = [sort_key(self.given(row, column).value) for row in range(count)]
        filled = [row for row in range(count) if keys[row]]
        filled.sort(key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
        return filled + [row for row in range(count) if not keys[row]]


def sort_key(value: object) -> tuple[Any, ...]:
    """Numbers before text, and B2 before B10."""
    if isinstance(value, Real):
        return () if not isinstance(value, Integral) and math.isnan(value) else (0, value)
    if value is None or value == "":
        return ()
    return (1, natural_order(str(value)))


_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CELL_ROLES = {Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.ForegroundRole, Role.TextAlignmentRole}
