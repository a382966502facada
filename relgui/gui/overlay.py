"""What the panels show on the canvas without changing the project."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from relgui.render.marks import Marks


class Overlay(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.marks = Marks()

    def update(self, **fields: Any) -> None:
        self._become(replace(self.marks, **fields))

    def clear(self) -> None:
        self._become(Marks())

    def _become(self, marks: Marks) -> None:
        if marks != self.marks:
            self.marks = marks
            self.changed.emit()
