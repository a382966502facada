"""Setting the mission time, and showing each block's or state's value at it."""

from msgspec.structs import replace
from PySide6.QtCore import QObject

from relgui.analysis.overview.items import ItemValues
from relgui.core.expressions import Quantity
from relgui.gui.results.live import LiveResults
from relgui.gui.workbench import Workbench


def set_mission_time(workbench: Workbench, time: Quantity | None) -> None:
    if isinstance(time, float) and time.is_integer() and time < 1e15:
        time = int(time)
    workbench.document.apply("Set the mission time", replace(workbench.document.diagram, mission_time=time))


class CanvasValues(QObject):
    def __init__(self, workbench: Workbench, live: LiveResults) -> None:
        super().__init__(workbench)
        self._overlay, self._live = workbench.overlay, live
        live.changed.connect(self._follow)

    def _follow(self, topics: set[str]) -> None:
        if "items" in topics:
            values = self._live.value("items") or ItemValues({}, {})
            stale = bool(values.texts) and not self._live.is_current("items")
            self._overlay.update(values=values.texts, shades=values.shades, stale=stale)
