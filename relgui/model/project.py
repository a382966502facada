"""A project: its parameters and its diagrams."""

from msgspec import field

from relgui.core.expressions import Quantity
from relgui.core.problems import InputError, suggestion
from relgui.core.quantities import Scope
from relgui.core.units import TimeUnit
from relgui.model.diagram import Diagram, Record


class Project(Record, frozen=True):
    title: str = ""
    time_unit: TimeUnit = "h"
    parameters: dict[str, Quantity] = field(default_factory=dict)
    diagrams: tuple[Diagram, ...] = ()

    def diagram(self, name: str | None = None) -> Diagram:
        """The diagram of that name, or the first."""
        if not self.diagrams:
            raise InputError("The project has no diagram.")
        for diagram in self.diagrams:
            if name in (None, diagram.name):
                return diagram
        names = [diagram.name for diagram in self.diagrams]
        raise InputError(f"The project has no diagram '{name}'.{suggestion(name or '', names, list_all=True)}")

    def scope(self) -> Scope:
        """Where its quantities get their values."""
        return Scope(self.parameters, self.time_unit)

    def time_unit_of(self, diagram: Diagram) -> str:
        return "steps" if diagram.discrete else self.time_unit

    def used_diagrams(self, diagram: Diagram) -> list[Diagram]:
        """The diagram, then those that its blocks stand for, however deep."""
        by_name, found = {each.name: each for each in self.diagrams}, [diagram]
        by_name.pop(diagram.name, None)
        for each in found:
            found += [by_name.pop(name) for _, name in each.uses() if name in by_name]
        return found
