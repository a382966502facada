"""Rows, columns and splitters, each made from its contents."""

from typing import TypeAlias, TypeVar

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QSplitter, QVBoxLayout, QWidget

Item: TypeAlias = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
"""A widget or layout, perhaps with its share of the spare room; a gap in pixels; or None, a gap that takes the room."""
Margins: TypeAlias = tuple[int, int, int, int] | None
"""None leaves those of the style, as does a spacing of -1."""
_Layout = TypeVar("_Layout", bound=QBoxLayout)


def vbox(*items: Item, on: QWidget | None = None, margins: Margins = (0, 0, 0, 0), spacing: int = -1) -> QVBoxLayout:
    return _filled(QVBoxLayout(on) if on else QVBoxLayout(), items, margins, spacing)


def hbox(*items: Item, on: QWidget | None = None, margins: Margins = (0, 0, 0, 0), spacing: int = -1) -> QHBoxLayout:
    return _filled(QHBoxLayout(on) if on else QHBoxLayout(), items, margins, spacing)


def boxed(layout: QLayout) -> QWidget:
    box = QWidget()
    box.setLayout(layout)
    return box


def split(first: QWidget, second: QWidget, *sizes: int) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setSizes(sizes)
    return splitter


def _filled(layout: _Layout, items: tuple[Item, ...], margins: Margins, spacing: int) -> _Layout:
    if margins:
        layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for item in items:
        content, share = item if isinstance(item, tuple) else (item, 0)
        if isinstance(content, QWidget):
            layout.addWidget(content, share)
        elif isinstance(content, QLayout):
            layout.addLayout(content, share)
        elif content is None:
            layout.addStretch(1)
        else:
            layout.addSpacing(content)
    return layout
