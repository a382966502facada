"""A widget that shows a typeset formula."""

import math
import threading
import time
from collections.abc import Mapping
from functools import cache, partial

from PySide6.QtCore import QByteArray, QEvent, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from relgui.render.formulas.boxes import SIZE, Box, outline, svg_of
from relgui.render.formulas.layout import OutOfTimeError, lay_out

_SLICE_SECONDS = 0.02
_MILLISECONDS_BETWEEN_TRIES = 4
_MARGIN = 4
_LARGER_THAN_TEXT = 1.35


@cache
def _font_loader() -> threading.Thread:
    """Loading ziamath and its font takes longer than the window may stand still."""
    thread = threading.Thread(target=outline, args=("x",))
    thread.start()
    return thread


class FormulaView(QWidget):
    """A formula, broken to the widget's width. A long one is set a little at a time, between other events."""

    ready = Signal()
    _resting_until = 0.0
    """All views rest after any has worked, so that a page of them cannot keep input waiting either."""

    def __init__(self, latex: str = "", copies: Mapping[str, str] | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._box: Box | None = None
        self._renderer: QSvgRenderer | None = None
        self._timer = QTimer(self, singleShot=True, interval=_MILLISECONDS_BETWEEN_TRIES)
        self._timer.timeout.connect(self._lay_out)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.set_latex(latex, copies)

    def set_latex(self, latex: str, copies: Mapping[str, str] | None = None) -> None:
        """`copies` are further forms to offer beside LaTeX, by name: {"Python": ..., "text": ...}."""
        self.latex = latex
        self.copies = {"LaTeX": latex, **(copies or {})}
        self.setAccessibleName(self.copies.get("text", latex))
        self._box = self._renderer = None
        self._timer.start()
        self.update()

    @property
    def is_ready(self) -> bool:
        return self._box is not None and not self._timer.isActive()

    def copy(self, form: str = "LaTeX") -> None:
        QGuiApplication.clipboard().setText(self.copies[form])

    def copy_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for form in self.copies:
            menu.addAction(f"Copy as {form}", partial(self.copy, form))
        return menu

    def sizeHint(self) -> QSize:
        box = self._box or Box("", 0, SIZE)
        return QSize(*(math.ceil(length * self._scale) + 2 * _MARGIN for length in (box.width, box.height)))

    def minimumSizeHint(self) -> QSize:
        return QSize(120, self.sizeHint().height())

    @property
    def _scale(self) -> float:
        """What cannot be broken, such as a wide matrix, is shrunk to fit."""
        room = max(self.width() - 2 * _MARGIN, 1)
        return min(self._natural_scale, room / self._box.width if self._box and self._box.width else math.inf)

    @property
    def _natural_scale(self) -> float:
        return _LARGER_THAN_TEXT * self.fontInfo().pixelSize() / SIZE

    def _lay_out(self) -> None:
        if not self.isVisible():
            return
        began = time.monotonic()
        if _font_loader().is_alive() or began < FormulaView._resting_until:
            self._timer.start()
            return
        try:
            room = (self.width() - 2 * _MARGIN) / self._natural_scale
            self._box = lay_out(self.latex, max(room, 10 * SIZE), _SLICE_SECONDS) if self.latex else Box("", 0)
        except OutOfTimeError:
            self._timer.start()
            return
        finally:
            FormulaView._resting_until = time.monotonic() + min(time.monotonic() - began, _SLICE_SECONDS) / 2
        self._renderer = None
        self.updateGeometry()
        self.update()
        self.ready.emit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange:
            self._renderer = None
        elif event.type() in (QEvent.Type.Show, QEvent.Type.FontChange):
            self._timer.start()
        elif event.type() == QEvent.Type.ShortcutOverride and _is_copy(event):
            event.accept()  # Or the window's own Copy would take the keys.
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._timer.start()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if _is_copy(event):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.copy_menu().popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._box is None:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, " …")
                return
            if self._renderer is None:
                svg = svg_of(self._box, 1, self.palette().windowText().color().name())
                self._renderer = QSvgRenderer(QByteArray(svg.encode()))
            size = self._renderer.viewBoxF().size() * self._scale
            target = QRectF(_MARGIN, (self.height() - size.height()) / 2, size.width(), size.height())
            if self.hasFocus():
                tint = self.palette().highlight().color()
                tint.setAlpha(50)
                painter.fillRect(target.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN), tint)
            self._renderer.render(painter, target)


def _is_copy(event: QEvent) -> bool:
    return isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy)
