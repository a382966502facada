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
    QWheelEvent,
)
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QMenu, QScrollBar, QSizePolicy, QWidget

from relgui.render.formulas.boxes import SIZE, Box, outline, svg_of
from relgui.render.formulas.layout import OutOfTimeError, Typesetter
from relgui.report.writers.illustrations import TypesetFormula
from relgui.report.writers.pictures import image_of

_SLICE_SECONDS = 0.02
_MILLISECONDS_BETWEEN_TRIES = 4
_MARGIN = 4
_LARGER_THAN_TEXT = 1.35
_MOST_SHRINKING = 0.7
_PICTURE_SCALE = 0.8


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
        self.scroll_bar = QScrollBar(Qt.Orientation.Horizontal, self)
        self.scroll_bar.setSingleStep(20)
        self.scroll_bar.hide()
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.set_latex(latex, copies)

    def set_latex(self, latex: str, copies: Mapping[str, str] | None = None) -> None:
        """`copies` are further forms to offer beside LaTeX, by name: {"Python": ..., "text": ...}."""
        self.latex = latex
        self.copies = {"LaTeX": latex, **(copies or {})}
        self.setAccessibleName(self.copies.get("text", latex))
        self._box = self._renderer = None
        self._typesetter, self._picture_wanted = Typesetter(latex), False
        self.scroll_bar.setValue(0)
        self._timer.start()
        self.update()

    @property
    def is_ready(self) -> bool:
        return self._box is not None and not self._timer.isActive()

    def copy(self, form: str = "LaTeX") -> None:
        QGuiApplication.clipboard().setText(self.copies[form])

    def copy_picture(self) -> None:
        """With its lines as they are shown. If it is still being set, the picture follows when it is ready."""
        self._picture_wanted = self._box is None
        if self._box is not None:
            picture = TypesetFormula(svg_of(self._box, _PICTURE_SCALE, margin=SIZE / 2))
            QGuiApplication.clipboard().setImage(image_of(picture))

    def copy_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for form in self.copies:
            menu.addAction(f"Copy as {form}", partial(self.copy, form))
        menu.addAction("Copy as picture", self.copy_picture)
        return menu

    def sizeHint(self) -> QSize:
        box = self._box or Box("", 0, SIZE)
        width, height = (math.ceil(length * self._scale) + 2 * _MARGIN for length in (box.width, box.height))
        return QSize(width, height + self._bar_height)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, self.sizeHint().height())

    @property
    def _bar_height(self) -> int:
        return 0 if self.scroll_bar.isHidden() else self.scroll_bar.sizeHint().height()

    @property
    def _scale(self) -> float:
        """What cannot be broken, such as a wide matrix, shrinks while it stays readable, and then scrolls."""
        room = max(self.width() - 2 * _MARGIN, 1)
        fitting = room / self._box.width if self._box and self._box.width else math.inf
        return min(self._natural_scale, max(fitting, _MOST_SHRINKING * self._natural_scale))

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
            self._box = self._typesetter.lay_out(max(room, 16 * SIZE), _SLICE_SECONDS)
        except OutOfTimeError:
            self._timer.start()
            return
        finally:
            FormulaView._resting_until = time.monotonic() + min(time.monotonic() - began, _SLICE_SECONDS) / 2
        self._renderer = None
        self.scroll_bar.setMaximum(max(round(self._box.width * self._scale) + 2 * _MARGIN - self.width(), 0))
        self.scroll_bar.setPageStep(self.width())
        self.scroll_bar.setVisible(self.scroll_bar.maximum() > 0)
        self._place_scroll_bar()
        self.updateGeometry()
        self.update()
        if self._picture_wanted:
            self.copy_picture()
        self.ready.emit()

    def _place_scroll_bar(self) -> None:
        """Above the formula, where it is in view even if a tall matrix is not."""
        self.scroll_bar.setGeometry(0, 0, self.width(), self._bar_height)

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
        self._place_scroll_bar()
        if event.size().width() != event.oldSize().width():
            self._timer.start()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.scroll_bar.setValue(self.scroll_bar.value() - event.angleDelta().x())
        event.setAccepted(self.scroll_bar.isVisible() and not event.angleDelta().y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if _is_copy(event):
            self.copy()
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right) and self.scroll_bar.isVisible():
            step = self.scroll_bar.singleStep()
            self.scroll_bar.setValue(self.scroll_bar.value() + (step if event.key() == Qt.Key.Key_Right else -step))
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
            top = (self.height() + self._bar_height - size.height()) / 2
            target = QRectF(_MARGIN - self.scroll_bar.value(), top, size.width(), size.height())
            if self.hasFocus():
                tint = self.palette().highlight().color()
                tint.setAlpha(50)
                painter.fillRect(target.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN), tint)
            self._renderer.render(painter, target)


def _is_copy(event: QEvent) -> bool:
    return isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy)
