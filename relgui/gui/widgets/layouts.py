"""Layouts that several panels share."""

from PySide6.QtWidgets import QVBoxLayout, QWidget


def column(parent: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    return layout
