"""Garbage collection between events, on the interface thread alone."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

MILLISECONDS_BETWEEN_LOOKS = 100
YOUNG_OBJECTS = 10_000
YOUNG_COLLECTIONS_PER_FULL_ONE = 300
MODULES_OF_A_LIBRARY = 30


class Collector(QObject):
    """Left to Python, it could free a Qt object from another thread or inside an event, and stall a large model."""

    _modules_frozen = 0

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._timer = QTimer(self, interval=MILLISECONDS_BETWEEN_LOOKS)
        self._timer.timeout.connect(self._collect_if_due)
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        gc.enable()

    def _collect_if_due(self) -> None:
        young, _, collections = gc.get_count()
        if young > YOUNG_OBJECTS:
            gc.collect(2 if collections >= YOUNG_COLLECTIONS_PER_FULL_ONE else 1)
        if len(sys.modules) > Collector._modules_frozen + MODULES_OF_A_LIBRARY:
            # A library's objects stay for good, and looking through them all would take 100 ms.
            Collector._modules_frozen = len(sys.modules)
            gc.freeze()
