"""Where the canvas and the panels lie in the window."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QSplitter, QStackedWidget, QTabWidget, QWidget

from relgui.gui.document import Document
from relgui.gui.shell.grouped_tabs import GroupedTabs, PanelGroup
from relgui.gui.widgets.caption import heading
from relgui.gui.widgets.layouts import boxed, hbox, split, vbox
from relgui.model.diagram import Diagram

Area = Literal["left", "right", "results"]
LEFT_WIDTH, RIGHT_WIDTH, SHARE_OF_RESULTS = 180, 320, 0.36
LEAST_PANEL_HEIGHT = 110


class LazyPane(QWidget):
    """Builds its content when that is first needed, so that the window starts quickly."""

    def __init__(self, title: str, make: Callable[[], QWidget]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.column = vbox(on=self, spacing=0)
        self._make = make
        self._content: QWidget | None = None

    def content(self) -> QWidget:
        if self._content is None:
            self._content = self._make()
            self.column.addWidget(self._content, 1)
            self.setFocusProxy(self._content)
            self._content.show()
        return self._content

    def showEvent(self, event: QShowEvent) -> None:
        self.content()


class PanelEntry(NamedTuple):
    title: str
    pane: LazyPane
    area: Area
    applies: Callable[[Diagram], bool] | None


class Frame:
    def __init__(self, window: QMainWindow, document: Document) -> None:
        self._window, self._document = window, document
        self.panels: dict[str, PanelEntry] = {}
        self.canvas: QWidget | None = None
        self.left = QSplitter(Qt.Orientation.Vertical)
        self.results = GroupedTabs()
        self.tabs: dict[Area, QTabWidget] = {
            "right": _named(QTabWidget(), "Properties"),
            "results": _named(self.results, "Results"),
        }
        self._empty: set[QWidget] = set()
        self._full_rows: list[int] | None = None
        """The heights to return to, while an empty panel has given its room back."""
        self.above_canvas = hbox()
        self._middle, self._results = vbox(self.above_canvas, spacing=0), vbox((self.tabs["results"], 1), spacing=0)
        self.drawing = _split(Qt.Orientation.Horizontal, self.left, boxed(self._middle), growing=1)
        self._rows = _split(Qt.Orientation.Vertical, self.drawing, boxed(self._results), growing=0)
        self.editor = _split(Qt.Orientation.Horizontal, self._rows, self.tabs["right"], growing=0)
        self.areas: dict[Area, QWidget] = {"left": self.left, **self.tabs}
        self.pages = QStackedWidget()
        self.pages.addWidget(self.editor)
        window.setCentralWidget(self.pages)
        self.results.currentChanged.connect(self.fit_rows)
        document.changed.connect(self.offer_panels)
        document.changed.connect(self.show_editor)

    def add_panel(self, id: str, panel: PanelEntry, group: PanelGroup, rank: int) -> None:
        self.panels[id] = panel
        if panel.area == "left":
            panel.pane.column.addWidget(heading(panel.title, margin=4))
            self.left.addWidget(panel.pane)
        elif panel.area == "results":
            self.results.add(panel.pane, panel.title, group, rank)
        else:
            self.tabs[panel.area].addTab(panel.pane, panel.title)
        self.offer_panels()

    def offers(self, id: str) -> bool:
        """Whether the panel applies to the current diagram."""
        applies = self.panels[id].applies
        return applies is None or applies(self._document.diagram)

    def show_panel(self, id: str) -> None:
        _, pane, area, _ = self.panels[id]
        if self.offers(id):
            self.show_editor()
            self.show_area(area, True)
            if area != "left":
                self.tabs[area].setCurrentWidget(pane)

    def show_area(self, area: Area, shown: bool) -> None:
        if self.areas[area].isHidden() == shown:
            self.areas[area].setVisible(shown)
            if area == "results":
                self.drawing.show()
                self._share_rows(SHARE_OF_RESULTS if shown else 0)

    def set_badge(self, id: str, text: str) -> None:
        """A results panel with a badge has its tab in every group."""
        title, pane, _, _ = self.panels[id]
        self.results.setTabText(self.results.indexOf(pane), f"{title} {text}".strip())
        self.results.pin(pane, bool(text))

    def set_empty(self, id: str, empty: bool) -> None:
        """While a results panel with nothing to show is in front, the canvas has its room."""
        (self._empty.add if empty else self._empty.discard)(self.panels[id].pane)
        self.fit_rows()

    def set_canvas(self, canvas: QWidget) -> None:
        self.canvas = canvas
        self._middle.addWidget(canvas, 1)

    def set_headline(self, headline: QWidget) -> None:
        self._results.insertWidget(0, headline)

    def show_editor(self) -> None:
        if self.pages.currentWidget() is not self.editor:
            self.pages.setCurrentWidget(self.editor)
            if self.canvas is not None:
                self.canvas.setFocus()

    def reset_layout(self) -> None:
        for widget in (self.drawing, *self.areas.values()):
            widget.show()
        width = self._window.width()
        self.editor.setSizes([width - RIGHT_WIDTH, RIGHT_WIDTH])
        self.drawing.setSizes([LEFT_WIDTH, width - RIGHT_WIDTH - LEFT_WIDTH])
        self._share_rows(SHARE_OF_RESULTS)

    def save_layout(self, settings: QSettings) -> None:
        settings.setValue("layout/hidden", ",".join(area for area, widget in self.areas.items() if widget.isHidden()))
        # Splitters that were never shown have no sizes worth keeping.
        if self.pages.currentWidget() is self.editor and not self.drawing.isHidden():
            self._rows.setSizes(self._full_rows or self._rows.sizes())
            for name, splitter in self._splitters().items():
                settings.setValue(f"layout/{name}", splitter.saveState())

    def restore_layout(self, settings: QSettings) -> None:
        self.reset_layout()
        for name, splitter in self._splitters().items():
            if isinstance(state := settings.value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)
        for area, widget in self.areas.items():
            if area in str(settings.value("layout/hidden", "")):
                widget.hide()

    def _splitters(self) -> dict[str, QSplitter]:
        return {"editor": self.editor, "rows": self._rows, "drawing": self.drawing, "left": self.left}

    def _share_rows(self, share_of_results: float) -> None:
        height = self._window.height()
        self._rows.setSizes([round(height * (1 - share_of_results)), max(1, round(height * share_of_results))])
        self._full_rows = None
        self.fit_rows()

    def fit_rows(self) -> None:
        empty = self.results.currentWidget() in self._empty
        if self.results.isHidden() or not self.drawing.isVisible() or empty == (self._full_rows is not None):
            return
        sizes = self._rows.sizes()
        least = self._results.minimumSize().height()
        self._rows.setSizes(self._full_rows or [sum(sizes) - least, least])
        self._full_rows = sizes if empty else None

    def offer_panels(self) -> None:
        self.results.offer(
            {each.pane for id, each in self.panels.items() if each.area == "results" and self.offers(id)}
        )


def _named(tabs: QTabWidget, name: str) -> QTabWidget:
    tabs.setAccessibleName(name)
    tabs.tabBar().setAccessibleName(f"{name} panels")
    tabs.setDocumentMode(True)
    # A wide or tall panel must not push the window past a small screen.
    tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    tabs.setMinimumSize(240, LEAST_PANEL_HEIGHT)
    return tabs


def _split(orientation: Qt.Orientation, first: QWidget, second: QWidget, growing: int) -> QSplitter:
    splitter = split(first, second)
    splitter.setOrientation(orientation)
    splitter.setStretchFactor(growing, 1)
    return splitter
