"""The tick boxes that decide whether a panel sees into sub-diagrams."""

from PySide6.QtWidgets import QCheckBox


def summing_box() -> QCheckBox:
    box = QCheckBox("Sum by sub-diagram")
    box.setToolTip("Take each sub-diagram as one part.")
    return box


def opening_box() -> QCheckBox:
    box = QCheckBox("Open sub-diagrams")
    box.setChecked(True)
    box.setToolTip("List the blocks inside them, such as Train/Pump. Closed, each is one part, which is quicker.")
    return box
