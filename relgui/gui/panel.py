"""A panel that works only while it can be seen."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from relgui.gui.workbench import Workbench
from relgui.model.project import Project


class Panel(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.document = workbench.document
        self._refreshed_for: tuple[Project, str] | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh_if_outdated)
        self.document.changed.connect(self._refresh_if_outdated)
        self.document.replaced.connect(self.invalidate)

    def refresh(self) -> None:
        """Called on coming into view, and while in view after each change that results depend on."""

    def leave(self) -> None:
        """Called on going out of view: the place to cancel work and take marks off the canvas."""

    def invalidate(self) -> None:
        """Ask for a refresh although the project is the same."""
        self._refreshed_for = None
        self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh_if_outdated()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        # A minimised window still counts as visible, and goes on working.
        if not event.spontaneous():
            self._refreshed_for = None
            self.leave()

    def _refresh_if_outdated(self) -> None:
        if not self.isVisible():
            return
        bare_project, name, last = self.document.bare_project, self.document.diagram.name, self._refreshed_for
        if last is None or last[0] is not bare_project or last[1] != name:
            self._refreshed_for = bare_project, name
            self.refresh()
