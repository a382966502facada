"""The results' tabs, of which one group is on show at a time."""

from functools import partial
from typing import Literal, get_args

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QButtonGroup, QFrame, QTabWidget, QToolButton, QWidget

from relgui.gui.widgets.caption import plain_tip, scaled_font
from relgui.gui.widgets.layouts import boxed, hbox

PanelGroup = Literal["Results", "Why", "Improve", "Model"]
GROUPS: tuple[PanelGroup, ...] = get_args(PanelGroup)


class GroupedTabs(QTabWidget):
    """A button for each group stands before the tabs. A group opens at the tab at which it was left."""

    def __init__(self) -> None:
        super().__init__()
        self._groups: dict[QWidget, PanelGroup] = {}
        self._places: dict[QWidget, tuple[int, int]] = {}
        self._latest: dict[PanelGroup, QWidget] = {}
        self._offered: set[QWidget] = set()
        self._pinned: set[QWidget] = set()
        self.buttons = {group: QToolButton(autoRaise=True) for group in GROUPS}
        exclusive = QButtonGroup(self)
        for group, button in self.buttons.items():
            button.setText(group)
            button.setCheckable(True)
            scaled_font(button, 1.0, QFont.Weight.DemiBold)
            button.setFixedWidth(button.sizeHint().width())
            exclusive.addButton(button)
            button.toggled.connect(partial(self._open, group))
        line = QFrame(frameShape=QFrame.Shape.VLine, frameShadow=QFrame.Shadow.Sunken)
        row = hbox(*self.buttons.values(), 6, line, margins=(6, 0, 8, 2), spacing=2)
        self.setCornerWidget(boxed(row), Qt.Corner.TopLeftCorner)
        self.right_corner = hbox(spacing=8)
        self.setCornerWidget(boxed(self.right_corner))
        self.currentChanged.connect(self._show_group)

    def add(self, pane: QWidget, title: str, group: PanelGroup, rank: int) -> None:
        place = GROUPS.index(group), rank
        index = sum(each <= place for each in self._places.values())
        self._groups[pane], self._places[pane] = group, place
        self.insertTab(index, pane, title)

    def offer(self, panes: set[QWidget]) -> None:
        """Only these apply. If the current one does not, the first of its group, or else of all, takes its place."""
        if panes != self._offered:
            self._offered = panes
            if (current := self.currentWidget()) not in panes and panes:
                self.setCurrentWidget((self._members(self._groups[current]) or self._members(GROUPS[0]))[0])
            self._show_group()

    def pin(self, pane: QWidget, pinned: bool) -> None:
        """A pinned tab is on show in every group."""
        (self._pinned.add if pinned else self._pinned.discard)(pane)
        self._show_group()

    def _members(self, group: PanelGroup) -> list[QWidget]:
        return sorted((pane for pane in self._offered if self._groups[pane] == group), key=self.indexOf)

    def _open(self, group: PanelGroup, checked: bool) -> None:
        if checked and self._groups[self.currentWidget()] != group:
            members, latest = self._members(group), self._latest.get(group)
            self.setCurrentWidget(latest if latest is not None and latest in members else members[0])

    def _show_group(self) -> None:
        group = self._groups[current := self.currentWidget()]
        self._latest[group] = current
        # Qt goes to another tab by itself while the current one is hidden, so that comes first.
        for pane in (current, *self._groups):
            shown = pane is current or (pane in self._offered and (self._groups[pane] == group or pane in self._pinned))
            if self.isTabVisible(index := self.indexOf(pane)) != shown:
                self.tabBar().setTabVisible(index, shown)
        for each, button in self.buttons.items():
            titles = [self.tabText(self.indexOf(pane)) for pane in self._members(each)]
            scaled_font(button, 1.0, QFont.Weight.DemiBold if each == group else QFont.Weight.Normal)
            button.setVisible(bool(titles))
            button.setToolTip(plain_tip(", ".join(titles)))
        self.buttons[group].setChecked(True)
        self.tabBar().updateGeometry()
