"""What the panels for choosing have in common."""

from collections.abc import Callable

from PySide6.QtWidgets import QSpinBox

from relgui.core.display import number_text
from relgui.core.quantities import ANY, Domain
from relgui.gui.widgets.quantity_field import QuantityField
from relgui.gui.workbench import Workbench


def small_field(
    workbench: Workbench, name: str, changed: Callable[[], None], domain: Domain = ANY, width: int = 96
) -> QuantityField:
    field = QuantityField(workbench, name, domain)
    field.setFixedWidth(width)
    field.committed.connect(lambda _: changed())
    return field


def count_box(name: str, least: int, most: int, value: int, changed: Callable[[], None]) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, value=value)
    box.setAccessibleName(name)
    box.setKeyboardTracking(False)
    box.valueChanged.connect(lambda _: changed())
    return box


def show_default(field: QuantityField, value: float | None) -> None:
    """The value that was taken while the field is empty."""
    field.placeholder = "" if value is None else number_text(value)
    field.entry.setPlaceholderText(field.placeholder)
