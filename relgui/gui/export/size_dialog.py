"""Asks how many pixels a PNG picture is to have."""

from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QSpinBox, QWidget

from relgui.core.problems import InputError
from relgui.gui.widgets.caption import Caption
from relgui.gui.widgets.controls import DialogButtons
from relgui.render.picture import LONGEST_SIDE, SHORTEST_SIDE
from relgui.report.writers.pictures import check_pixels

_PRINTED_DOTS_PER_CM = 300 / 2.54


class SizeDialog(QDialog):
    def __init__(self, parent: QWidget, usual: QSize) -> None:
        super().__init__(parent)
        self.setWindowTitle("Size of the picture")
        self._shape = usual.height() / usual.width()
        self.across, self.down = _side(usual.width()), _side(usual.height())
        self.keep_shape = QCheckBox("&Keep the proportions")
        self.keep_shape.setChecked(True)
        self._caption = Caption()
        self._buttons = DialogButtons(self)
        form = QFormLayout(self)
        form.addRow("&Width", self.across)
        form.addRow("&Height", self.down)
        for widget in (self.keep_shape, self._caption, self._buttons):
            form.addRow(widget)
        self.setMinimumWidth(320)
        self.across.valueChanged.connect(lambda value: self._follow(self.down, value * self._shape))
        self.down.valueChanged.connect(lambda value: self._follow(self.across, value / self._shape))
        self._describe()
        self.across.setFocus()
        self.across.selectAll()

    def pixels(self) -> QSize:
        return QSize(self.across.value(), self.down.value())

    def _follow(self, other: QSpinBox, value: float) -> None:
        if self.keep_shape.isChecked():
            with QSignalBlocker(other):
                other.setValue(round(value))
        self._describe()

    def _describe(self) -> None:
        width, height = self.across.value(), self.down.value()
        try:
            check_pixels(width, height)
            sides = f"{width / _PRINTED_DOTS_PER_CM:.1f} × {height / _PRINTED_DOTS_PER_CM:.1f}"
            self._caption.say(f"Sharp in print up to {sides} cm (300 dpi).")
        except InputError as error:
            self._caption.say(str(error), "error")
        self._buttons.ok.setEnabled(self._caption.tone != "error")


def _side(pixels: int) -> QSpinBox:
    box = QSpinBox(minimum=SHORTEST_SIDE, maximum=LONGEST_SIDE, suffix=" pixels", singleStep=100)
    box.setValue(pixels)
    return box
