"""A quantity as a table's cell."""

from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.core.quantities import Domain, NoValueError, Scope
from relgui.core.typed import is_plain_number, sentence, typed_text, value_as_read
from relgui.gui.widgets.table_model import Cell


def quantity_cell(quantity: Quantity | None, scope: Scope, domain: Domain) -> Cell:
    """Shown and edited as typed; sorted and exported by its value. A fault is marked, and explained on hover."""
    if quantity is None:
        return Cell(None)
    text = typed_text(quantity)
    try:
        value = scope.value(quantity, domain)
    except NoValueError as error:
        return Cell(text, text, text, sentence(error))
    except InputError as error:
        return Cell(text, f"⚠ {text}", text, sentence(error), "error")
    return Cell(value, text, text, "" if is_plain_number(text) else f"= {value_as_read(quantity, scope, domain)}")
