"""A fault under a field, on one line, so that the form does not move."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from relgui.gui.widgets.caption import Caption, plain_tip
from relgui.gui.widgets.elided import ElidedLabel

_FOLLOWED = (QEvent.Type.FocusIn, QEvent.Type.FocusOut, QEvent.Type.Show, QEvent.Type.Hide, QEvent.Type.Paint)


class FaultLine(ElidedLabel):
    """While its field has the keyboard, a text that is too long is shown whole, over the rows below."""

    def __init__(self, field: QWidget) -> None:
        super().__init__(tone="error")
        self._field = field
        self._whole: Caption | None = None
        self.setIndent(0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.hide()

    def say(self, text: str) -> None:
        if text and self._whole is None:
            self._whole = Caption(tone="error")
            self._whole.setFrameShape(QFrame.Shape.Box)
            self._whole.setMargin(3)
            self._whole.setAutoFillBackground(True)
            self._whole.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            self.destroyed.connect(self._whole.deleteLater)
            for watched in (self, self._field):
                watched.installEventFilter(self)
        self.setText(text)
        self.setToolTip(plain_tip(text))
        self.setVisible(bool(text))
        self._place_whole()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _FOLLOWED:
            self._place_whole()
        return False

    def _place_whole(self) -> None:
        if (whole := self._whole) is None:
            return
        is_cut = self.fontMetrics().horizontalAdvance(self.text()) > self.width()
        if not (is_cut and self.isVisible() and self._field.hasFocus()):
            whole.hide()
            return
        window = self.window()
        if whole.parent() is not window:
            whole.setParent(window)
        whole.setText(self.text())
        corner, height = self.mapTo(window, QPoint()), whole.heightForWidth(self.width())
        whole.setGeometry(corner.x(), min(corner.y(), window.height() - height), self.width(), height)
        whole.show()
